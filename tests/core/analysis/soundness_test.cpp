// Random programs: whatever a concrete run does, the analysis must have allowed for.
#include "helpers/soundness.hpp"

#include "helpers/concrete_terms.hpp"
#include "helpers/random_program.hpp"
#include "kildall/analysis/strategy/packs.hpp"
#include "kildall/analysis/strategy/stages.hpp"
#include "kildall/domain/value/non_relational.hpp"
#include "kildall/frontend/frontend.hpp"

#include <gtest/gtest.h>

namespace kildall::analysis {
namespace {

using frontend::Language;
using testing::Dice;

struct Sample {
  std::string text;
  ir::Program program;
};

/// While and C in turn, from scalar programs to those with every feature.
Sample sampleFor(unsigned seed) {
  testing::WhileShape rich;
  rich.pointers = rich.arrays = rich.calls = rich.uninterpreted = true;
  const Language language = seed % 5 < 2 ? Language::While : Language::C;
  std::string text = language == Language::While
                         ? testing::randomWhile(seed, seed % 5 == 0 ? testing::WhileShape() : rich)
                         : testing::randomC(seed, seed % 5 == 2 ? testing::CShape() : testing::CShape::everything());
  ir::Program program = frontend::loadText(text, language);
  return {std::move(text), std::move(program)};
}

/// Tallies, so that a test cannot pass by running out of budget or by checking nothing.
struct Campaign {
  std::uint64_t statesChecked = 0;
  unsigned analyses = 0;
  unsigned unfinished = 0;

  std::string check(const Sample& sample, Settings settings) {
    ProgramFacts facts(sample.program);
    settings.entry = *sample.program.main;
    Budget budget(400000);
    ++analyses;
    try {
      return testing::findUnsoundness(facts, settings, runEngine(facts, settings, budget), {}, statesChecked);
    } catch (const BudgetExhausted&) {
      ++unfinished;
      return "";
    } catch (const Error& error) {
      return error.what() + (" on line " + std::to_string(error.place().line));
    }
  }

  void expectThorough() const {
    EXPECT_GT(statesChecked, 20 * analyses);
    EXPECT_LE(unfinished, analyses / 10);
  }
};

Settings named(const std::string& expression, const domain::Registry& registry = {}) {
  Settings settings;
  settings.top = registry.make(expression, settings.context);
  settings.observing = Settings::Observing::AllPoints;
  return settings;
}

TEST(Soundness, OfEachDomain) {
  Campaign campaign;
  for (const std::string& name : testing::baseDomains())
    for (const unsigned seed : testing::seeds(15)) {
      const Sample sample = sampleFor(seed);
      ASSERT_EQ(campaign.check(sample, named(name)), "") << name << ", seed " << seed << "\n" << sample.text;
    }
  campaign.expectThorough();
}

TEST(Soundness, OfRandomDomainExpressionsUnderRandomSolvers) {
  Campaign campaign;
  std::vector<unsigned> seeds = testing::seeds(100);
  // On these, the order has trouble seeing that a join is above its operands.
  seeds.insert(seeds.end(), {164, 265, 200798, 200937, 201477, 411000, 1006298, 1008006, 1059786});
  for (const unsigned seed : seeds) {
    Dice dice(seed);
    const Sample sample = sampleFor(seed);
    const std::string expression = testing::randomDomain(dice);
    Settings settings = named(expression);
    settings.solver.kind = static_cast<solver::Kind>(dice.below(solver::kindNames.size()));
    settings.solver.order = static_cast<solver::WorklistOrder>(dice.below(solver::worklistOrderNames.size()));
    settings.solver.delay = dice.below(3);
    settings.solver.narrowing = dice.below(3);
    settings.solver.mopValues = 8;
    if (dice.percent(20)) settings.observing = Settings::Observing::Nothing;
    EXPECT_EQ(campaign.check(sample, settings), "")
        << expression << ", solver " << static_cast<int>(settings.solver.kind) << ", seed " << seed << "\n"
        << sample.text;
  }
  campaign.expectThorough();
}

TEST(Soundness, OfEachStageOfAuto) {
  Campaign campaign;
  Options options;
  options.effort = Effort::High;
  std::vector<Stage> stages = stagesFor(options, ProgramKind::Scalar);
  for (Stage& stage : stagesFor(options, ProgramKind::Large)) stages.push_back(std::move(stage));
  options.effort = Effort::Low;
  for (const unsigned seed : testing::seeds(150)) {
    Dice dice(seed);
    const Sample sample = sampleFor(seed);
    const Stage& stage = stages[dice.below(stages.size())];
    Settings settings = settingsOf(stage, options, *sample.program.main);
    // Without an observer, dead variables are dropped and calls are summarised on what they touch.
    if (dice.percent(60)) settings.observing = Settings::Observing::AllPoints;
    if (stage.tracksProducts) settings.multiplied = factorsIn(sample.program, *sample.program.main);
    for (std::size_t i = 0; stage.numbers == Stage::Numbers::Octagons && i < sample.program.variables.size(); ++i)
      settings.pack.push_back(dice.percent(60));
    EXPECT_EQ(campaign.check(sample, settings), "") << stage.name << ", seed " << seed << "\n" << sample.text;
  }
  campaign.expectThorough();
}

TEST(Soundness, OfTheModelsOfTheLibrary) {
  Campaign campaign;
  const std::vector<Stage> stages = stagesFor({}, ProgramKind::Small);
  for (const unsigned seed : testing::seeds(200)) {
    const std::string text = testing::randomLibraryCalls(seed);
    const Sample sample{text, frontend::loadText(text, Language::C)};
    Settings settings = seed % 4 == 3 ? named("interval") : settingsOf(stages[seed % 4], {}, *sample.program.main);
    settings.observing = Settings::Observing::AllPoints;
    EXPECT_EQ(campaign.check(sample, settings), "") << "seed " << seed << "\n" << text;
  }
  campaign.expectThorough();
}

TEST(Soundness, OnATargetOf32Bits) {
  Campaign campaign;
  const std::vector<Stage> stages = stagesFor({}, ProgramKind::Small);
  for (const unsigned seed : testing::seeds(60)) {
    const std::string text =
        seed % 2 == 0 ? testing::randomLibraryCalls(seed) : testing::randomC(seed, testing::CShape::everything());
    const Sample sample{text, frontend::loadText(text, Language::C, frontend::DataModel::Ilp32)};
    Settings settings = settingsOf(stages[seed % 3], {}, *sample.program.main);
    settings.observing = Settings::Observing::AllPoints;
    EXPECT_EQ(campaign.check(sample, settings), "") << "seed " << seed << "\n" << text;
  }
  campaign.expectThorough();
}

TEST(Soundness, OfTheVerdictsOfAuto) {
  unsigned violated = 0;
  unsigned proved = 0;
  for (const unsigned seed : testing::seeds(30)) {
    const Sample sample = sampleFor(seed);
    Options options;
    options.effort = Effort::Low;
    Budget budget;
    const Result result = analyse(sample.program, options, budget);
    EXPECT_EQ(testing::findWrongVerdict(sample.program, result, {30}), "") << "seed " << seed << "\n" << sample.text;
    for (const Check& check : result.checks)
      (check.status == Status::Violated ? violated : proved) += check.status == Status::Unknown ? 0 : 1;
  }
  EXPECT_GT(violated, 0U);
  EXPECT_GT(proved, 0U);
}

/// Intervals whose subtraction pairs the wrong ends.
struct BrokenInterval : domain::Interval {
  BrokenInterval(const Interval& interval = {}) : Interval(interval) {}
  using Pair = std::pair<BrokenInterval, BrokenInterval>;

  static BrokenInterval top() { return {}; }
  static BrokenInterval fromRange(const Range& range) { return range.interval(); }
  BrokenInterval join(const Interval& other) const { return Interval::join(other); }
  BrokenInterval meet(const Interval& other) const { return Interval::meet(other); }
  BrokenInterval widen(const Interval& next, const domain::Thresholds& thresholds) const {
    return Interval::widen(next, thresholds);
  }
  BrokenInterval narrow(const Interval& next) const { return meet(next); }
  static Pair refine(domain::Operator op, const Interval& result, const Interval& a, const Interval& b) {
    return Interval::refine(op, result, a, b);
  }
  static Pair compare(domain::Relation relation, const Interval& a, const Interval& b) {
    return Interval::compare(relation, a, b);
  }
  static BrokenInterval apply(domain::Operator op, const Interval& a, const Interval& b) {
    return op == domain::Operator::Subtract && b.isBounded() ? a - Interval(b.low().value())
                                                             : Interval::apply(op, a, b);
  }
};

TEST(Soundness, TheTestCatchesATransferFunctionBrokenOnPurpose) {
  domain::Registry registry;
  registry.add(
      {"broken", "", "", [](const auto&) { return domain::Domain::of(domain::NonRelational<BrokenInterval>()); }});
  Campaign campaign;
  bool isCaught = false;
  for (unsigned seed = 0; seed < 1000 && !isCaught; ++seed)
    isCaught = campaign.check(sampleFor(seed), named("broken", registry)).find(", not ") != std::string::npos;
  EXPECT_TRUE(isCaught);
}

} // namespace
} // namespace kildall::analysis
