// The theorems of the monotone framework, on random programs.
#include "helpers/concrete_terms.hpp"
#include "helpers/random_c.hpp"
#include "helpers/random_program.hpp"
#include "kildall/dataflow/rows.hpp"
#include "kildall/frontend/frontend.hpp"
#include "kildall/interpreter/collecting.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace kildall::dataflow {
namespace {

using frontend::Language;
using Names = std::vector<std::string>;

ir::Program mixedProgram(std::uint64_t seed) {
  if (seed % 2 == 0) return frontend::loadText(testing::randomCText(seed), Language::C);
  return frontend::loadText(testing::randomWhile(seed, {.pointers = true, .arrays = true, .calls = true}),
                            Language::While);
}

Result solved(Kind kind, const ir::Program& program, solver::Options options = {}) {
  Budget budget;
  return analyze(kind, program, program.functions[*program.main], {options}, budget);
}

/// By name, since constant propagation numbers its facts as it meets them.
std::vector<std::optional<Names>> named(const Result& result) {
  std::vector<std::optional<Names>> values;
  for (const Facts& facts : result.solution.values)
    values.push_back(facts ? std::optional(result.describe(*facts)) : std::nullopt);
  return values;
}

bool includes(const Names& all, const Names& some) {
  return std::all_of(some.begin(), some.end(),
                     [&](const auto& name) { return std::count(all.begin(), all.end(), name); });
}

TEST(Theory, EverySolverGivesTheSameLeastFixpoint) {
  using solver::WorklistOrder;
  const std::vector<solver::Options> others = {{solver::Kind::Worklist, WorklistOrder::ReversePostorder},
                                               {solver::Kind::Worklist, WorklistOrder::Fifo},
                                               {solver::Kind::Worklist, WorklistOrder::Lifo},
                                               {solver::Kind::RoundRobin},
                                               {solver::Kind::Kleene}};
  for (const unsigned seed : testing::seeds(40)) {
    const ir::Program program = mixedProgram(seed);
    for (std::size_t kind = 0; kind < kindNames.size(); ++kind) {
      const auto expected = named(solved(static_cast<Kind>(kind), program));
      for (const solver::Options& options : others)
        ASSERT_EQ(named(solved(static_cast<Kind>(kind), program, options)), expected) << kindNames[kind] << " " << seed;
    }
  }
}

TEST(Theory, MopEqualsMfpForEachDistributiveAnalysis) {
  std::size_t whollyExact = 0;
  for (const unsigned seed : testing::seeds(40)) {
    const ir::Program program = mixedProgram(seed);
    for (const Kind kind :
         {Kind::Reaching, Kind::Available, Kind::Busy, Kind::Live, Kind::Exposed, Kind::Copies, Kind::Redundancy}) {
      const Result mop = solved(kind, program, {.kind = solver::Kind::Mop, .mopValues = 128});
      ASSERT_EQ(mop.solution.values, solved(kind, program).solution.values) << seed;
      whollyExact += std::count(mop.solution.exact.begin(), mop.solution.exact.end(), false) == 0;
    }
  }
  EXPECT_GT(whollyExact, 4 * testing::seeds(40).size()) << "most runs must not fall back on the fixpoint";
}

/// The facts "x = 3" and "x = y" of a concrete state.
Names factsOf(const ir::Program& program, interpreter::View& view) {
  std::vector<std::pair<std::string, Integer>> values;
  for (ir::VariableId id = 0; id < program.variables.size(); ++id) {
    const ir::Variable& variable = program.variables[id];
    if (!variable.type || variable.isTemporary || variable.owner.value_or(*program.main) != *program.main) continue;
    if (const auto value = view.valueOf(id)) values.emplace_back(variable.name, value->integer);
  }
  Names facts;
  for (const auto& [name, value] : values) {
    facts.push_back(name + " = " + value.toString());
    for (const auto& [other, otherValue] : values)
      if (value == otherValue) facts.push_back(name + " = " + other);
  }
  return facts;
}

TEST(Theory, CollectingIsBelowMopIsBelowMfp) {
  std::size_t states = 0;
  std::size_t gaps = 0;
  for (const unsigned seed : testing::seeds(200)) {
    const ir::Program program = frontend::loadText(testing::randomWhile(seed, {.finiteState = true}), Language::While);
    const auto mfp = named(solved(Kind::Constants, program));
    const auto mop = named(solved(Kind::Constants, program, {.kind = solver::Kind::Mop, .mopValues = 128}));
    for (std::size_t point = 0; point < mfp.size(); ++point) {
      ASSERT_EQ(mop[point].has_value(), mfp[point].has_value());
      ASSERT_TRUE(!mfp[point] || includes(*mop[point], *mfp[point])) << seed;
    }
    gaps += mop != mfp;
    const auto observe = [&](interpreter::View& view) {
      ASSERT_TRUE(mop[view.point()] && includes(factsOf(program, view), *mop[view.point()])) << seed;
    };
    Budget budget;
    states += interpreter::collect(program, {{.observer = observe}}, budget).states;
  }
  EXPECT_GT(states, 1000U);
  EXPECT_GT(gaps, 0U) << "constant propagation is not distributive";
}

TEST(Theory, ConstantsHoldInRunsWithPointersAndCalls) {
  std::size_t checked = 0;
  for (const unsigned seed : testing::seeds(150)) {
    const ir::Program program = mixedProgram(seed);
    const auto constants = named(solved(Kind::Constants, program));
    const auto observe = [&](interpreter::View& view) {
      if (view.depth() > 1) return;
      ASSERT_TRUE(constants[view.point()] && includes(factsOf(program, view), *constants[view.point()])) << seed;
      checked += constants[view.point()]->size();
    };
    Budget budget(300);
    interpreter::Interpreter(program).run({.input = testing::randomInputs(seed), .observer = observe}, budget);
  }
  EXPECT_GT(checked, 1000U);
}

TEST(Theory, EachRowSatisfiesItsEquation) {
  for (const unsigned seed : testing::seeds(40)) {
    const ir::Program program = frontend::loadText(testing::randomWhile(seed, {.pointers = true}), Language::While);
    for (const Kind kind : {Kind::Reaching, Kind::Available, Kind::Copies}) {
      const Result result = solved(kind, program);
      for (const Grouping by : {Grouping::Statement, Grouping::Block})
        forEachRow(result, kind, by, [&](const Row& row) {
          ASSERT_TRUE(!row.in || *row.out == ((*row.in - row.kill) | row.gen)) << seed << " line " << row.place.line;
        });
    }
  }
}

/// Applies the insertions and deletions along random paths: a deleted computation must find its value there, and no
/// path to the exit may compute an expression more often than before.
TEST(Theory, LazyCodeMotionIsCorrectAndNeverSlower) {
  std::size_t saved = 0;
  for (const unsigned seed : testing::seeds(300)) {
    const ir::Program program =
        frontend::loadText(testing::randomWhile(seed, {.statements = 30, .variables = 2}), Language::While);
    const ir::Function& function = program.functions[*program.main];
    const Result motion = solved(Kind::Redundancy, program);
    const Result local = solved(Kind::Busy, program);
    const auto isFound = [&](Finding::Kind kind, EdgeId edge, std::uint32_t fact) {
      return std::any_of(motion.findings.begin(), motion.findings.end(), [&](const Finding& finding) {
        const bool isHere = kind == Finding::Kind::Insert
                                ? finding.edge == edge
                                : function.edges[finding.edge].from == function.edges[edge].from;
        return finding.kind == kind && isHere && finding.subject == local.names[fact];
      });
    };
    BitSet held;
    int extra = 0;
    std::uint64_t dice = seed;
    PointId point = ir::Function::entry;
    for (int step = 0; step < 200 && !function.outgoing[point].empty(); ++step) {
      dice = dice * 6364136223846793005U + 1442695040888963407U;
      const EdgeId edge = function.outgoing[point][(dice >> 40U) % function.outgoing[point].size()];
      const GenKill& effect = local.problem.effects[edge];
      for (const std::uint32_t fact : effect.gen.elements()) {
        if (!isFound(Finding::Kind::Delete, edge, fact)) continue;
        ASSERT_TRUE(held.contains(fact)) << seed;
        --extra;
      }
      held = effect.surviving(held | effect.gen);
      for (std::uint32_t fact = 0; fact < local.names.size(); ++fact) {
        if (!isFound(Finding::Kind::Insert, edge, fact)) continue;
        held.insert(fact);
        ++extra;
      }
      point = function.edges[edge].to;
    }
    ASSERT_TRUE(point != ir::Function::exit || extra <= 0) << seed;
    saved += extra < 0;
  }
  EXPECT_GT(saved, 0U);
}

} // namespace
} // namespace kildall::dataflow
