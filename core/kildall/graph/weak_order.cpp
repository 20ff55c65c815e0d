#include "kildall/graph/weak_order.hpp"

#include "kildall/graph/search.hpp"
#include "kildall/support/error.hpp"

#include <algorithm>
#include <numeric>

namespace kildall::graph {
namespace {

/// Lists of edges, one for each point, threaded through one array. An edge is in at most one list.
class EdgeLists {
public:
  explicit EdgeLists(const Digraph& graph) : first_(graph.pointCount(), none), next_(graph.edgeCount(), none) {}

  void push(PointId point, EdgeId edge) { next_[edge] = std::exchange(first_[point], edge); }
  /// `none` when the list is empty.
  EdgeId pop(PointId point) {
    const EdgeId edge = first_[point];
    if (edge != none) first_[point] = next_[edge];
    return edge;
  }

private:
  std::vector<EdgeId> first_;
  std::vector<EdgeId> next_;
};

/// Finds loops from the inside out, collapsing each into its head. An edge is held back until the search reaches the
/// common ancestor of its ends, so it is looked at once even if it jumps into many loops (Ramalingam, "Identifying
/// loops in almost linear time").
class LoopForest {
public:
  LoopForest(const Digraph& graph, const DepthFirst& search)
      : parent(graph.pointCount(), none), size(graph.pointCount(), 1), height(graph.pointCount(), 0), graph_(graph),
        collapsedInto_(graph.pointCount()), entering_(graph) {
    std::iota(collapsedInto_.begin(), collapsedInto_.end(), 0);
    EdgeLists heldBack(graph);
    for (EdgeId edge = 0; edge < graph.edgeCount(); ++edge)
      if (search.commonAncestor[edge] != none) heldBack.push(search.commonAncestor[edge], edge);
    std::vector<PointId> latches;
    for (auto head = search.preorder.rbegin(); head != search.preorder.rend(); ++head) {
      for (EdgeId edge = heldBack.pop(*head); edge != none; edge = heldBack.pop(*head)) {
        if (graph.to(edge) == *head)
          latches.push_back(graph.from(edge));
        else
          entering_.push(outermost(graph.to(edge)), edge);
      }
      if (!latches.empty()) collapse(*head, latches);
    }
  }

  std::vector<PointId> parent;
  std::vector<std::uint32_t> size;
  std::vector<std::uint32_t> height;

private:
  PointId outermost(PointId point) {
    while (collapsedInto_[point] != point) point = collapsedInto_[point] = collapsedInto_[collapsedInto_[point]];
    return point;
  }

  /// Walks back from the sources of the back edges to the head, and leaves `pending` empty.
  void collapse(PointId head, std::vector<PointId>& pending) {
    height[head] = 1;
    while (!pending.empty()) {
      const PointId member = outermost(pending.back());
      pending.pop_back();
      if (member == head) continue;
      collapsedInto_[member] = parent[member] = head;
      size[head] += size[member];
      height[head] = std::max(height[head], height[member] + 1);
      for (EdgeId edge = entering_.pop(member); edge != none; edge = entering_.pop(member))
        pending.push_back(graph_.from(edge));
    }
  }

  const Digraph& graph_;
  std::vector<PointId> collapsedInto_;
  EdgeLists entering_;
};

} // namespace

WeakOrder::WeakOrder(const Digraph& graph, std::span<const PointId> roots) : positions_(graph.pointCount(), none) {
  const DepthFirst search(graph, roots);
  const LoopForest loops(graph, search);
  // Reverse postorder has each head before its members, and the members of one loop in topological order.
  elements_.resize(search.preorder.size());
  std::vector<std::uint32_t> nextInside(graph.pointCount());
  std::uint32_t nextOutside = 0;
  for (const PointId point : search.reversePostorder) {
    const PointId head = loops.parent[point];
    std::uint32_t& next = head == none ? nextOutside : nextInside[head];
    positions_[point] = next;
    nextInside[point] = next + 1;
    next += loops.size[point];
    elements_[positions_[point]] = {point, next, head == none ? none : positions_[head], loops.height[point]};
  }
}

FlowGraph::FlowGraph(Digraph edges, std::vector<PointId> entries)
    : edges(std::move(edges)), entries(std::move(entries)) {
  for (const PointId entry : this->entries)
    if (entry >= this->edges.pointCount())
      throw Error(ErrorKind::Usage, "the entry " + std::to_string(entry) + " is not a point of the graph");
  order = WeakOrder(this->edges, this->entries);
}

} // namespace kildall::graph
