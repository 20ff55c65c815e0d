// The oracles must notice an analysis that is wrong on purpose.
#include "helpers/campaign.hpp"
#include "kildall/domain/registry.hpp"
#include "kildall/domain/value/non_relational.hpp"

#include <gtest/gtest.h>

namespace kildall::testing {
namespace {

using domain::Interval;
using domain::Range;

/// Intervals whose subtraction pairs the wrong ends.
struct BrokenInterval : Interval {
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

/// Whether there is a program on which the oracle finds a fault with the broken intervals and none with the real ones.
bool noticesBrokenDomain(std::string_view name) {
  domain::Registry registry;
  registry.add(
      {"broken", "", "", [](const auto&) { return domain::Domain::of(domain::NonRelational<BrokenInterval>()); }});
  const Oracle& oracle = oracleCalled(name);
  Tally tally;
  for (unsigned seed = 0; seed < 1000; ++seed) {
    const auto faultOf = [&](const std::string& domain) {
      return findFault(oracle.check, {oracle.sampleFor(seed), Dice(seed), tally, domain, &registry});
    };
    if (const std::string fault = faultOf("broken"); !fault.empty())
      return fault.starts_with("broken under") && faultOf("interval").empty();
  }
  return false;
}

TEST(Oracles, StatesShowABrokenTransferFunction) { EXPECT_TRUE(noticesBrokenDomain("states")); }
TEST(Oracles, PlantedFailuresShowABrokenTransferFunction) { EXPECT_TRUE(noticesBrokenDomain("engine-plants")); }

std::string faultIn(void (*check)(Trial&), const std::string& code) {
  Tally tally;
  return findFault(check, {{{{"main.c", code}}}, Dice(0), tally});
}

TEST(Oracles, AMarkedLineMustFail) {
  EXPECT_EQ(faultIn(checkMarks, "int main(void) { int x = 0; /* fails */ return 1 / x; }"), "");
  EXPECT_TRUE(
      faultIn(checkMarks, "int main(void) { int x = 1; /* fails */ return 1 / x; }").starts_with("a run passes"));
}

TEST(Oracles, TheCompilerShowsADifferentOutput) {
  const std::string fault = faultIn(checkAgainstCompiler, R"(int puts(const char *);
int main(void) {
#ifdef __KILDALL__
  puts("interpreted");
#endif
})");
  EXPECT_NE(fault.find("prints 'interpreted' and GCC's program 'end'"), std::string::npos) << fault;
}

} // namespace
} // namespace kildall::testing
