#pragma once

#include "kildall/graph/digraph.hpp"

namespace kildall::graph {

/// A weak topological order (Bourdoncle, "Efficient chaotic iteration strategies with widenings"): the points that
/// the roots reach, in a row of nested components. A component is the range of positions [head, end), and an edge goes
/// forward unless it leads to the head of a component around its source. So every cycle passes through a head.
/// In an irreducible graph an edge may also enter a component past its head.
class WeakOrder {
public:
  struct Element {
    PointId point;
    std::uint32_t end;    ///< the position after the component that it heads; the next position if it is no head
    std::uint32_t parent; ///< the position of the head of the nearest component strictly around it, or `none`
    std::uint32_t height; ///< 0 if it is no head, 1 for an innermost loop, 2 for a loop around that, and so on

    bool isHead() const { return height > 0; }
  };

  WeakOrder() = default;
  /// Takes almost linear time, whatever the nesting.
  WeakOrder(const Digraph& graph, std::span<const PointId> roots);

  std::uint32_t size() const { return static_cast<std::uint32_t>(elements_.size()); }
  const Element& operator[](std::uint32_t position) const { return elements_[position]; }
  auto begin() const { return elements_.begin(); }
  auto end() const { return elements_.end(); }
  /// `none` for a point that no root reaches.
  std::uint32_t position(PointId point) const { return positions_[point]; }
  bool isHead(PointId point) const { return position(point) != none && elements_[position(point)].isHead(); }
  /// Whether `point` is `head` or lies in its component.
  bool contains(PointId head, PointId point) const {
    return position(point) >= position(head) && position(point) < elements_[position(head)].end;
  }

private:
  std::vector<Element> elements_;
  std::vector<std::uint32_t> positions_;
};

/// What a solver needs to know about a graph. Make it once and solve many problems on it.
/// Values flow along `edges`, so a backward problem has them reversed.
struct FlowGraph {
  FlowGraph(Digraph edges, std::vector<PointId> entries);

  template <Graph G>
  static FlowGraph forward(const G& graph, std::vector<PointId> entries) {
    return {Digraph::of(graph), std::move(entries)};
  }
  template <Graph G>
  static FlowGraph backward(const G& graph, std::vector<PointId> exits) {
    return {Digraph::of(graph).reversed(), std::move(exits)};
  }

  Digraph edges;
  std::vector<PointId> entries; ///< where the initial values are put
  WeakOrder order;
};

} // namespace kildall::graph
