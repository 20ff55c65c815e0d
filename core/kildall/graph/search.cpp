#include "kildall/graph/search.hpp"

#include <algorithm>
#include <numeric>

namespace kildall::graph {

DepthFirst::DepthFirst(const Digraph& graph, std::span<const PointId> roots)
    : preorderNumber(graph.pointCount(), none), commonAncestor(graph.edgeCount(), none) {
  struct Frame {
    PointId point;
    std::size_t edgesLeft;
  };
  std::vector<Frame> path;
  const auto enter = [&](PointId point) {
    preorderNumber[point] = static_cast<std::uint32_t>(preorder.size());
    preorder.push_back(point);
    path.push_back({point, graph.outgoing(point).size()});
  };
  for (const PointId root : roots) {
    if (!reaches(root)) enter(root);
    while (!path.empty()) {
      Frame& top = path.back();
      if (top.edgesLeft == 0) {
        reversePostorder.push_back(top.point);
        path.pop_back();
        continue;
      }
      const EdgeId edge = graph.outgoing(top.point)[--top.edgesLeft];
      const PointId target = graph.to(edge);
      // The common ancestor is the last point on the path that was entered no later than the target.
      const auto later = std::partition_point(path.begin(), path.end(), [&](const Frame& frame) {
        return preorderNumber[frame.point] <= preorderNumber[target];
      });
      if (later != path.begin()) commonAncestor[edge] = std::prev(later)->point;
      if (!reaches(target)) enter(target);
    }
  }
  std::reverse(reversePostorder.begin(), reversePostorder.end());
}

namespace {

void markReachable(const Digraph& graph, PointId root, std::vector<bool>& marks) {
  std::vector<PointId> pending{root};
  while (!pending.empty()) {
    const PointId point = pending.back();
    pending.pop_back();
    if (marks[point]) continue;
    marks[point] = true;
    for (const EdgeId edge : graph.outgoing(point)) pending.push_back(graph.to(edge));
  }
}

/// Its first point in each component comes before those of the components that it leads to.
std::vector<PointId> reversePostorderOfAll(const Digraph& graph) {
  std::vector<PointId> all(graph.pointCount());
  std::iota(all.begin(), all.end(), 0);
  return DepthFirst(graph, all).reversePostorder;
}

} // namespace

std::vector<bool> reachable(const Digraph& graph, std::span<const PointId> roots) {
  std::vector<bool> marks(graph.pointCount());
  for (const PointId root : roots) markReachable(graph, root, marks);
  return marks;
}

// Kosaraju's algorithm.
Components::Components(const Digraph& graph) : of(graph.pointCount(), none) {
  std::vector<PointId> pending;
  for (const PointId first : reversePostorderOfAll(graph)) {
    if (of[first] != none) continue;
    pending.push_back(first);
    while (!pending.empty()) {
      const PointId point = pending.back();
      pending.pop_back();
      if (of[point] != none) continue;
      of[point] = count;
      for (const EdgeId edge : graph.incoming(point)) pending.push_back(graph.from(edge));
    }
    ++count;
  }
}

std::vector<PointId> coveringRoots(const Digraph& graph, std::vector<PointId> roots) {
  std::vector<bool> covered = reachable(graph, roots);
  if (std::find(covered.begin(), covered.end(), false) == covered.end()) return roots;
  for (const PointId point : reversePostorderOfAll(graph)) {
    if (covered[point]) continue;
    roots.push_back(point);
    markReachable(graph, point, covered);
  }
  return roots;
}

Dominators::Dominators(const Digraph& graph, PointId root)
    : root_(root), parent_(graph.pointCount(), none), rank_(graph.pointCount(), none) {
  const std::vector<PointId> order = DepthFirst(graph, {&root, 1}).reversePostorder;
  for (std::uint32_t rank = 0; rank < order.size(); ++rank) rank_[order[rank]] = rank;
  parent_[root] = root;
  for (bool changed = true; changed;) {
    changed = false;
    for (const PointId point : order) {
      if (point == root) continue;
      PointId parent = none;
      for (const EdgeId edge : graph.incoming(point))
        if (const PointId source = graph.from(edge); parent_[source] != none)
          parent = parent == none ? source : commonDominator(parent, source);
      changed |= parent != parent_[point];
      parent_[point] = parent;
    }
  }
}

PointId Dominators::commonDominator(PointId a, PointId b) const {
  while (a != b) {
    while (rank_[a] > rank_[b]) a = parent_[a];
    while (rank_[b] > rank_[a]) b = parent_[b];
  }
  return a;
}

bool Dominators::dominates(PointId dominator, PointId point) const {
  return parent_[dominator] != none && parent_[point] != none && commonDominator(dominator, point) == dominator;
}

} // namespace kildall::graph
