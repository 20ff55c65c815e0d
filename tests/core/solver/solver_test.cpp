#include "helpers/random_graph.hpp"
#include "kildall/solver/solve.hpp"
#include "kildall/support/bit_set.hpp"

#include <gtest/gtest.h>

namespace kildall::solver {
namespace {

using graph::Digraph;
using graph::FlowGraph;

std::vector<Options> fixpointSolvers() {
  return {{Kind::Wto},
          {Kind::Worklist, WorklistOrder::ReversePostorder},
          {Kind::Worklist, WorklistOrder::Fifo},
          {Kind::Worklist, WorklistOrder::Lifo},
          {Kind::RoundRobin},
          {Kind::Kleene}};
}

template <typename P>
Solution<typename P::Value> solved(const FlowGraph& graph, P& problem, const Options& options) {
  Budget budget(5'000'000);
  auto solution = solve(graph, problem, options, budget);
  EXPECT_FALSE(recheck(graph, problem, solution));
  return solution;
}

struct RandomGenKill {
  using Value = BitSet;
  std::uint32_t seed;
  static BitSet bottom() { return {}; }
  static BitSet initial(PointId) { return {0}; }
  BitSet transfer(EdgeId edge, const BitSet& facts) const {
    return (facts - BitSet{(edge * 5 + seed) % 7}) | BitSet{(edge * 3 + seed / 7) % 7};
  }
  static bool leq(const BitSet& a, const BitSet& b) { return a.isSubsetOf(b); }
  static BitSet join(const BitSet& a, const BitSet& b) { return a | b; }
};

/// The upper bound of one counter, which each edge caps and then raises. -1 is bottom.
struct Counter {
  using Value = long;
  static constexpr long infinity = 1L << 30;
  struct Effect {
    long cap = infinity;
    long increment = 0;
  };
  std::vector<Effect> effects;

  static long bottom() { return -1; }
  static bool isBottom(long value) { return value < 0; }
  static long initial(PointId) { return 0; }
  long transfer(EdgeId edge, long value) const {
    return std::min(infinity, std::min(value, effects[edge].cap) + effects[edge].increment);
  }
  static bool leq(long a, long b) { return a <= b; }
  static long join(long a, long b) { return std::max(a, b); }
  static long widen(PointId, long, long) { return infinity; }
};

const FlowGraph countingLoop(Digraph(4, {{0, 1}, {1, 2}, {2, 1}, {1, 3}}), {0});

TEST(Solver, AllFindTheSameLeastFixpointAndItEqualsMop) {
  for (std::uint32_t seed = 0; seed < 300; ++seed) {
    const FlowGraph graph(graph::randomGraph(seed), {0});
    RandomGenKill problem{seed};
    const auto mop = solved(graph, problem, {Kind::Mop});
    for (const Options& options : fixpointSolvers()) ASSERT_EQ(solved(graph, problem, options).values, mop.values);
    ASSERT_EQ(solved(graph, problem, {.kind = Kind::Mop, .mopValues = 2}).values, mop.values);
  }
}

TEST(Solver, WidensAndNarrows) {
  Counter problem{{{}, {99, 0}, {Counter::infinity, 1}, {}}};
  for (Options options : fixpointSolvers()) {
    EXPECT_EQ(solved(countingLoop, problem, options).values, (std::vector<long>{0, 100, 99, 100}));
    options.narrowing = 0;
    EXPECT_EQ(solved(countingLoop, problem, options).values[1], Counter::infinity);
    options.delay = 100;
    EXPECT_EQ(solved(countingLoop, problem, options).statistics.widenings, 0U);
  }
}

TEST(Solver, TheBudgetStopsAnEndlessChain) {
  Counter problem{{{}, {}, {Counter::infinity, 1}, {}}};
  for (Options options : fixpointSolvers()) {
    options.widening = false;
    Budget budget(1000);
    EXPECT_THROW(solve(countingLoop, problem, options, budget), BudgetExhausted);
  }
}

/// Widening that is not monotone, and a transfer function that is not either.
struct Erratic : Counter {
  long transfer(EdgeId edge, long value) const { return value % 5 == 3 ? 40 : Counter::transfer(edge, value); }
  static long widen(PointId, long, long next) { return next % 2 == 0 && next < 60 ? next + 7 : infinity; }
};

TEST(Solver, EndsInAPostFixpointOnAnyGraphEvenIfNotMonotone) {
  for (std::uint32_t seed = 0; seed < 1500; ++seed) {
    const FlowGraph graph(graph::randomGraph(seed), {0});
    std::mt19937 random(seed);
    Erratic erratic;
    for (EdgeId edge = 0; edge < graph.edges.edgeCount(); ++edge)
      erratic.effects.push_back({random() % 2 ? Counter::infinity : long(random() % 50), long(random() % 3)});
    Counter monotone = erratic;
    auto solvers = fixpointSolvers();
    solvers.push_back({.kind = Kind::Mop, .mopValues = 4});
    for (Options options : solvers) {
      options.narrowing = seed % 4;
      options.restartHeight = seed % 5;
      SCOPED_TRACE(seed);
      solved(graph, monotone, options);
      solved(graph, erratic, options);
    }
  }
}

TEST(Solver, MopMarksWhereItIsExactAndKnowsItsPaths) {
  Counter problem{{{}, {9, 0}, {Counter::infinity, 1}, {}}};
  const auto whole = solved(countingLoop, problem, {Kind::Mop});
  EXPECT_EQ(whole.exact, std::vector<bool>(4, true));
  EXPECT_EQ(whole.pathValues[1].size(), 11U);
  EXPECT_EQ(whole.path(countingLoop.edges, 1, 2), (std::vector<EdgeId>{0, 1, 2, 1, 2}));
  const auto cut = solved(countingLoop, problem, {.kind = Kind::Mop, .mopValues = 5});
  EXPECT_EQ(cut.exact, (std::vector<bool>{true, false, false, false}));
  EXPECT_EQ(cut.values, whole.values);
}

TEST(Solver, ReplayingTheTraceGivesTheSolution) {
  for (std::uint32_t seed = 0; seed < 100; ++seed) {
    const FlowGraph graph(graph::randomGraph(seed), {0});
    Counter problem{std::vector<Counter::Effect>(graph.edges.edgeCount(), {20, 1})};
    for (const Kind kind : {Kind::Wto, Kind::Worklist, Kind::Kleene, Kind::Mop}) {
      std::vector<long> replayed(graph.edges.pointCount(), -1);
      Budget budget;
      const auto solution = solve(graph, problem, {.kind = kind, .mopValues = 6}, budget, [&](const Step<long>& step) {
        EXPECT_EQ(step.before, replayed[step.point]);
        replayed[step.point] = step.after;
      });
      ASSERT_EQ(replayed, solution.values);
    }
  }
}

TEST(Solver, RecheckFindsABrokenSolution) {
  Counter problem{{{}, {99, 0}, {Counter::infinity, 1}, {}}};
  auto solution = solved(countingLoop, problem, {});
  solution.values[1] = 99;
  const auto violation = recheck(countingLoop, problem, solution);
  ASSERT_TRUE(violation);
  EXPECT_EQ(violation->edge, 2U);
}

TEST(Solver, RecheckFindsAPathValueThatWasDropped) {
  const FlowGraph diamond(Digraph(3, {{0, 1}, {0, 1}, {1, 2}}), {0});
  Counter problem{{{Counter::infinity, 1}, {Counter::infinity, 2}, {}}};
  auto solution = solved(diamond, problem, {Kind::Mop});
  ASSERT_EQ(solution.pathValues[1].size(), 2U);
  solution.pathValues[1].pop_back();
  const auto violation = recheck(diamond, problem, solution);
  ASSERT_TRUE(violation);
  EXPECT_EQ(violation->edge, 1U);
}

/// Sets of bits, where the order sees only equal sets and the full one. The way back to the head is dead.
struct ShortSighted {
  using Value = unsigned;
  static constexpr bool hasIncompleteOrder = true;
  static constexpr unsigned all = 15;
  static unsigned bottom() { return 0; }
  static bool isBottom(unsigned value) { return value == 0; }
  static unsigned initial(PointId) { return 1; }
  static bool leq(unsigned a, unsigned b) { return a == 0 || a == b || b == all; }
  static unsigned join(unsigned a, unsigned b) { return a | b; }
  static unsigned transfer(EdgeId edge, unsigned value) { return edge == 1 ? 0 : value; }
  static unsigned atWideningPoint(PointId, unsigned value) { return value | 2U; }
  static unsigned widen(PointId, unsigned, unsigned) { return all; }
};

TEST(Solver, AHeadRisesUntilAnIncompleteOrderSeesThatItIsStable) {
  for (Options options : fixpointSolvers()) {
    options.narrowing = 0;
    options.delay = 3;
    ShortSighted problem;
    EXPECT_EQ(solved(countingLoop, problem, options).values[1], ShortSighted::all);
  }
}

TEST(Solver, EvaluatesEachEdgeOfAnAcyclicGraphOnce) {
  const FlowGraph graph(Digraph(5, {{0, 1}, {0, 2}, {1, 3}, {2, 3}, {3, 4}, {0, 4}}), {0});
  Counter problem{std::vector<Counter::Effect>(6, {Counter::infinity, 1})};
  EXPECT_EQ(solved(graph, problem, {}).statistics.transfers, 6U);
}

TEST(Solver, DeepNestingIsNotExponential) {
  constexpr PointId depth = 200;
  std::vector<graph::Arc> arcs;
  for (PointId point = 0; point < depth; ++point) arcs.insert(arcs.end(), {{point, point + 1}, {point + 1, point}});
  const FlowGraph graph(Digraph(depth + 1, arcs), {0});
  Counter problem{std::vector<Counter::Effect>(arcs.size(), {1000, 1})};
  EXPECT_LT(solved(graph, problem, {}).statistics.steps, 1'000'000U);
}

} // namespace
} // namespace kildall::solver
