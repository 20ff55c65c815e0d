#include "helpers/random_graph.hpp"
#include "kildall/graph/search.hpp"
#include "kildall/graph/weak_order.hpp"
#include "kildall/support/error.hpp"

#include <gtest/gtest.h>

namespace kildall::graph {
namespace {

std::vector<bool> reachedFrom(const Digraph& graph, PointId root) { return reachable(graph, {&root, 1}); }

std::string bracketed(const WeakOrder& order) {
  std::string text;
  for (std::uint32_t position = 0; position < order.size(); ++position) {
    text += (order[position].isHead() ? "(" : "") + std::to_string(order[position].point);
    for (const auto& element : order)
      if (element.isHead() && element.end == position + 1) text += ")";
  }
  return text;
}

TEST(WeakOrder, NestsLoops) {
  const Digraph graph(8, {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 4}, {5, 6}, {3, 6}, {6, 2}, {6, 7}, {1, 7}});
  EXPECT_EQ(bracketed(FlowGraph(graph, {0}).order), "01(23(45)6)7");
}

TEST(WeakOrder, OnlyEdgesToAnEnclosingHeadGoBack) {
  for (std::uint32_t seed = 0; seed < 3000; ++seed) {
    const Digraph graph = randomGraph(seed);
    const std::vector<PointId> roots{0, seed % graph.pointCount()};
    const WeakOrder order(graph, roots);
    const std::vector<bool> reached = reachable(graph, roots);
    const Components components(graph);
    for (PointId point = 0; point < graph.pointCount(); ++point)
      ASSERT_EQ(order.position(point) != none, reached[point]);
    for (EdgeId edge = 0; edge < graph.edgeCount(); ++edge) {
      const PointId from = graph.from(edge);
      const PointId to = graph.to(edge);
      if (!reached[from] || order.position(from) < order.position(to)) continue;
      ASSERT_TRUE(order.isHead(to) && order.contains(to, from)) << seed;
    }
    for (const auto& element : order) {
      if (element.parent == none) continue;
      ASSERT_LE(element.end, order[element.parent].end);
      ASSERT_EQ(components.of[element.point], components.of[order[element.parent].point]);
    }
  }
}

TEST(WeakOrder, HandlesAHundredThousandNestedLoops) {
  constexpr PointId count = 100'000;
  std::vector<Arc> arcs;
  for (PointId point = 0; point < count; ++point) arcs.insert(arcs.end(), {{point, point + 1}, {point + 1, point}});
  const FlowGraph flow(Digraph(count + 1, arcs), {0});
  EXPECT_EQ(flow.order[0].height, count);
  EXPECT_EQ(Components(flow.edges).count, 1U);
  EXPECT_EQ(Dominators(flow.edges, 0).immediate(count), count - 1);
}

TEST(Components, AreMutualReachabilityInTopologicalOrder) {
  for (std::uint32_t seed = 0; seed < 300; ++seed) {
    const Digraph graph = randomGraph(seed);
    const Components components(graph);
    for (PointId a = 0; a < graph.pointCount(); ++a)
      for (PointId b = 0; b < graph.pointCount(); ++b)
        ASSERT_EQ(components.of[a] == components.of[b], reachedFrom(graph, a)[b] && reachedFrom(graph, b)[a]);
    for (EdgeId edge = 0; edge < graph.edgeCount(); ++edge)
      ASSERT_LE(components.of[graph.from(edge)], components.of[graph.to(edge)]);
    ASSERT_EQ(reachable(graph, coveringRoots(graph, {0})), std::vector<bool>(graph.pointCount(), true));
  }
}

TEST(Dominators, AreThePointsWhoseRemovalCutsOff) {
  for (std::uint32_t seed = 0; seed < 300; ++seed) {
    const Digraph graph = randomGraph(seed);
    const Dominators dominators(graph, 0);
    const std::vector<bool> reached = reachedFrom(graph, 0);
    for (PointId removed = 1; removed < graph.pointCount(); ++removed) {
      std::vector<Arc> arcs;
      for (EdgeId edge = 0; edge < graph.edgeCount(); ++edge)
        if (graph.to(edge) != removed) arcs.push_back({graph.from(edge), graph.to(edge)});
      const std::vector<bool> stillReached = reachedFrom(Digraph(graph.pointCount(), arcs), 0);
      for (PointId point = 0; point < graph.pointCount(); ++point)
        ASSERT_EQ(dominators.dominates(removed, point), reached[point] && !stillReached[point]);
    }
  }
}

TEST(Digraph, RefusesAPointThatIsNotThere) {
  EXPECT_THROW(Digraph(2, {{0, 2}}), Error);
  EXPECT_THROW(FlowGraph(Digraph(2, {}), {2}), Error);
}

} // namespace
} // namespace kildall::graph
