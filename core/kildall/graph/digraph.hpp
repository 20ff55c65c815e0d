#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

namespace kildall::graph {

using PointId = std::uint32_t;
using EdgeId = std::uint32_t;
constexpr std::uint32_t none = UINT32_MAX;

/// Any graph whose points and edges are numbered from 0. Parallel edges and self-loops are allowed.
template <typename G>
concept Graph = requires(const G& graph, EdgeId edge) {
  { graph.pointCount() } -> std::convertible_to<std::size_t>;
  { graph.edgeCount() } -> std::convertible_to<std::size_t>;
  { graph.from(edge) } -> std::convertible_to<PointId>;
  { graph.to(edge) } -> std::convertible_to<PointId>;
};

struct Arc {
  PointId from;
  PointId to;
};

/// The compact form on which the algorithms work, so that they are compiled once for all graph types.
class Digraph {
public:
  Digraph() = default;
  /// Edge `i` is `arcs[i]`. Throws a usage error if an end is not a point.
  Digraph(std::size_t pointCount, std::vector<Arc> arcs);

  template <Graph G>
  static Digraph of(const G& graph) {
    std::vector<Arc> arcs(graph.edgeCount());
    for (EdgeId edge = 0; edge < arcs.size(); ++edge)
      arcs[edge] = {static_cast<PointId>(graph.from(edge)), static_cast<PointId>(graph.to(edge))};
    return {static_cast<std::size_t>(graph.pointCount()), std::move(arcs)};
  }

  std::uint32_t pointCount() const { return pointCount_; }
  std::uint32_t edgeCount() const { return static_cast<std::uint32_t>(arcs_.size()); }
  PointId from(EdgeId edge) const { return arcs_[edge].from; }
  PointId to(EdgeId edge) const { return arcs_[edge].to; }
  std::span<const EdgeId> outgoing(PointId point) const { return outgoing_.at(point); }
  std::span<const EdgeId> incoming(PointId point) const { return incoming_.at(point); }
  /// Every edge turned round, under the same number.
  Digraph reversed() const;

private:
  struct Adjacency {
    Adjacency() = default;
    Adjacency(std::size_t pointCount, const std::vector<Arc>& arcs, PointId Arc::*end);
    std::span<const EdgeId> at(PointId point) const {
      return {edges.data() + starts[point], starts[point + 1] - starts[point]};
    }
    std::vector<std::uint32_t> starts;
    std::vector<EdgeId> edges;
  };

  std::uint32_t pointCount_ = 0;
  std::vector<Arc> arcs_;
  Adjacency outgoing_;
  Adjacency incoming_;
};

} // namespace kildall::graph
