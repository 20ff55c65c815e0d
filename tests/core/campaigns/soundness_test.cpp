// Random programs: whatever a concrete run does, every answer must have allowed for.
#include "helpers/campaign.hpp"
#include "helpers/concrete_terms.hpp"
#include "helpers/random_c.hpp"

#include <gtest/gtest.h>

namespace kildall::testing {
namespace {

/// Finds no fault on `usual` seeds. Then each of `counted` has happened at least so many times in a hundred seeds.
Tally expectNoFault(std::string_view name, unsigned usual, const std::map<std::string, unsigned>& counted) {
  const Oracle& oracle = oracleCalled(name);
  Tally tally;
  const std::vector<unsigned> all = seeds(usual);
  for (const unsigned seed : all)
    EXPECT_EQ(findFault(oracle, oracle.sampleFor(seed), seed, tally), "")
        << "campaign show " << seed << " --oracle " << name;
  if (all.size() < usual) return tally; // too few to say anything about rates
  for (const auto& [what, least] : counted) EXPECT_GE(100 * tally[what], least * all.size()) << what;
  EXPECT_LE(tally["analyses unfinished"], tally["analyses"] / 5);
  return tally;
}

TEST(Soundness, OfTheStatesOfEachStageAndDomain) { expectNoFault("states", 1500, {{"states compared", 10000}}); }

TEST(Soundness, OfTheEngineOnPlantedFailures) {
  expectNoFault("engine-plants", 2500,
                {{"alarms required", 2000},
                 {"summaries reused", 20},
                 {"objects aged", 20},
                 {"edges split", 20},
                 {"tests outside a pack", 20},
                 {"recursions solved", 20}});
}

TEST(Soundness, OfAutoOnPlantedFailures) { expectNoFault("plants", 60, {{"alarms required", 2000}}); }

TEST(Soundness, OfVerdicts) {
  expectNoFault("verdicts", 100, {{"checks proved", 1000}, {"checks unreachable", 100}, {"checks violated", 20}});
}

TEST(Soundness, OfInvariants) { expectNoFault("invariants", 250, {{"invariants compared", 10000}}); }
TEST(Soundness, OfPreconditions) { expectNoFault("preconditions", 100, {{"preconditions compared", 100}}); }
TEST(Soundness, OfDataflow) { expectNoFault("dataflow", 800, {{"findings compared", 1000}}); }
TEST(Soundness, OfPointsTo) { expectNoFault("points-to", 800, {{"pointer answers compared", 10000}}); }

TEST(Soundness, OfEachDomainByItself) {
  Tally tally;
  for (const std::string& name : baseDomains())
    for (const unsigned seed : seeds(10))
      EXPECT_EQ(findFault(checkStates, {oracleCalled("states").sampleFor(seed), Dice(seed), tally, name}), "") << seed;
  EXPECT_GT(tally["states compared"], 20 * tally["analyses"]);
}

TEST(TheFrontEnd, AgreesWithGcc) { expectNoFault("compiler", 80, {{"compiled runs compared", 100}}); }

TEST(RandomPrograms, FailWhereTheyAreMarkedAndRunEverythingInTheIr) {
  constexpr unsigned usual = 3000;
  Tally tally = expectNoFault("marks", usual, {{"runs that reach their end", 400}});
  if (tally["programs"] < usual) return;
  for (std::size_t kind = 0; kind < std::variant_size_v<ir::Operation>; ++kind)
    EXPECT_TRUE(tally.operationsRun.contains(kind)) << "operation " << kind;
  for (int op = 0; op <= static_cast<int>(ir::Op::Apply); ++op)
    EXPECT_TRUE(tally.operatorsRun.contains(static_cast<ir::Op>(op))) << "operator " << op;
  for (const std::string_view kind : ir::checkKindNames)
    EXPECT_GT(tally["runs that fail " + std::string(kind)], 0U) << kind;
}

// Two subjects that mean different things by one symbol would write programs that are not C.
TEST(RandomPrograms, CanBeOnEverySubjectAtOnce) {
  Tally tally;
  for (const unsigned seed : seeds(300))
    EXPECT_EQ(findFault(checkMarks, {randomC(seed, {Grammar::subjectNames()}), Dice(seed), tally}), "") << seed;
}

} // namespace
} // namespace kildall::testing
