#pragma once

#include "kildall/graph/search.hpp"
#include "kildall/graph/weak_order.hpp"
#include "kildall/ir/program.hpp"

namespace kildall::ir {

/// A function as a `graph::Graph`, with the same point and edge numbers.
struct FunctionGraph {
  const Function& function;

  std::size_t pointCount() const { return function.pointCount; }
  std::size_t edgeCount() const { return function.edges.size(); }
  PointId from(EdgeId edge) const { return function.edges[edge].from; }
  PointId to(EdgeId edge) const { return function.edges[edge].to; }
};

inline graph::FlowGraph forwardFlow(const Function& function) {
  return graph::FlowGraph::forward(FunctionGraph{function}, {Function::entry});
}

/// Starts at the exit, at every other dead end, and at one point of each loop that has no way out.
inline graph::FlowGraph backwardFlow(const Function& function) {
  graph::Digraph edges = graph::Digraph::of(FunctionGraph{function}).reversed();
  std::vector<PointId> entries = graph::coveringRoots(edges, {Function::exit});
  return {std::move(edges), std::move(entries)};
}

} // namespace kildall::ir
