#include "kildall/graph/digraph.hpp"

#include "kildall/support/error.hpp"

namespace kildall::graph {

Digraph::Adjacency::Adjacency(std::size_t pointCount, const std::vector<Arc>& arcs, PointId Arc::*end)
    : starts(pointCount + 1), edges(arcs.size()) {
  for (const Arc& arc : arcs) ++starts[arc.*end];
  for (std::size_t point = 1; point <= pointCount; ++point) starts[point] += starts[point - 1];
  for (auto edge = static_cast<EdgeId>(arcs.size()); edge-- > 0;) edges[--starts[arcs[edge].*end]] = edge;
}

Digraph::Digraph(std::size_t pointCount, std::vector<Arc> arcs)
    : pointCount_(static_cast<std::uint32_t>(pointCount)), arcs_(std::move(arcs)) {
  for (EdgeId edge = 0; edge < arcs_.size(); ++edge)
    if (from(edge) >= pointCount || to(edge) >= pointCount)
      throw Error(ErrorKind::Usage, "edge " + std::to_string(edge) + " has an end that is not one of the graph's " +
                                        std::to_string(pointCount) + " points");
  outgoing_ = Adjacency(pointCount, arcs_, &Arc::from);
  incoming_ = Adjacency(pointCount, arcs_, &Arc::to);
}

Digraph Digraph::reversed() const {
  Digraph result = *this;
  for (Arc& arc : result.arcs_) std::swap(arc.from, arc.to);
  std::swap(result.outgoing_, result.incoming_);
  return result;
}

} // namespace kildall::graph
