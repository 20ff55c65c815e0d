#pragma once

#include "kildall/graph/digraph.hpp"

namespace kildall::graph {

/// A depth-first search from each root in turn. It takes a point's last edge first, so that reverse postorder lists
/// the branches of a program in source order.
struct DepthFirst {
  DepthFirst(const Digraph& graph, std::span<const PointId> roots);

  bool reaches(PointId point) const { return preorderNumber[point] != none; }

  std::vector<PointId> preorder;
  std::vector<PointId> reversePostorder;
  std::vector<std::uint32_t> preorderNumber; ///< by point; `none` if it was not reached
  /// By edge: the lowest common ancestor of its ends in the search tree, or `none`. For a back edge it is the target.
  std::vector<PointId> commonAncestor;
};

/// By point: whether some path from a root leads to it.
std::vector<bool> reachable(const Digraph& graph, std::span<const PointId> roots);

/// The strongly connected components, numbered in topological order: no edge leads to a smaller number.
struct Components {
  explicit Components(const Digraph& graph);

  std::uint32_t count = 0;
  std::vector<std::uint32_t> of; ///< by point
};

/// `roots`, and the fewest further points from which all the others are reached. A backward analysis starts from
/// these, so that it also covers endless loops and calls that never return.
std::vector<PointId> coveringRoots(const Digraph& graph, std::vector<PointId> roots);

/// The dominator tree (Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm").
/// On the reversed graph it gives post-dominators.
class Dominators {
public:
  Dominators(const Digraph& graph, PointId root);

  /// `none` for the root and for points that it does not reach.
  PointId immediate(PointId point) const { return point == root_ ? none : parent_[point]; }
  /// Whether `point` is reached, and only through `dominator`. A point dominates itself.
  bool dominates(PointId dominator, PointId point) const;

private:
  PointId commonDominator(PointId a, PointId b) const;

  PointId root_;
  std::vector<PointId> parent_;
  std::vector<std::uint32_t> rank_; // in reverse postorder
};

} // namespace kildall::graph
