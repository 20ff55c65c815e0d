#pragma once

#include "kildall/graph/digraph.hpp"

#include <random>

namespace kildall::graph {

/// A small graph of any shape: irreducible loops, self-loops, parallel edges and unreachable points all occur.
inline Digraph randomGraph(std::uint32_t seed) {
  std::mt19937 random(seed);
  const auto below = [&](std::uint32_t limit) { return static_cast<std::uint32_t>(random() % limit); };
  const std::uint32_t points = 1 + below(12);
  std::vector<Arc> arcs(below(points * 3));
  for (Arc& arc : arcs) arc = {below(points), below(points)};
  return {points, arcs};
}

} // namespace kildall::graph
