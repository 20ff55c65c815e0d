// What an analysis reports beside its verdicts.
#include "analysis/verdicts.hpp"

#include <set>

namespace kildall::analysis {
namespace {

using ir::CheckKind;

TEST(Reports, AnAlarmHasItsValuesAndItsCallChain) {
  const Result result = analyseText("int a[4];\nvoid set(int *p, int i) { p[i] = 0; }\nvoid both(void) { set(a, 0); "
                                    "set(a, any() ? 2 : 4); }\nint main(void) { both(); }",
                                    only({CheckKind::Bounds}, "interval"));
  ASSERT_EQ(result.checks.size(), 1U);
  const Check& check = result.checks.front();
  EXPECT_EQ(check.message, "'p[i]' may be out of bounds");
  EXPECT_EQ(check.details, (std::vector<std::string>{"the offset is in [8, 16] step 4, and 'a' has 16 bytes",
                                                     "p is &a, i is in [2, 4]"}));
  ASSERT_EQ(check.callChain.size(), 2U);
  EXPECT_EQ(check.callChain[1].callee, "set");
  EXPECT_EQ(check.callChain[1].place.line, 3U);
}

TEST(Reports, ACommentAcceptsTheAlarmsOfItsLine) {
  const ir::Program program = frontend::loadText(R"(int any(void); int main(void) {
    1 / any(); // kildall: accept
    1 / any(); /* kildall: accept bounds, division */
    1 / any(); // kildall: accept bounds
    1 / any(); "kildall: accept";
  })",
                                                 frontend::Language::C);
  Budget budget;
  const Result result = analyse(program, only({CheckKind::Division}), budget);
  std::string accepted;
  for (const Check& check : result.checks) accepted += check.isAccepted ? 'y' : 'n';
  EXPECT_EQ(accepted, "yynn");
}

TEST(Reports, DeadCodeIsNotedOnce) {
  const Result result = analyseText("x := 1\nif (x > 1) {\nx := 2\nx := 3\n}\nprint x");
  ASSERT_EQ(result.deadCode.size(), 1U);
  EXPECT_EQ(result.deadCode[0].place.line, 3U);
  EXPECT_EQ(result.deadCode[0].lastLine, 4U);
}

TEST(Reports, AStoppedAnalysisKeepsWhatItSettled) {
  const ir::Program program = load("i := 0\nj := 0\nwhile (?) { i++; j++ }\nassert i >= 0\nassert i == j");
  std::set<std::string> seen;
  for (std::uint64_t steps = 1; steps < 1000; steps += 3) {
    Budget budget(steps);
    const Result result = analyse(program, {}, budget);
    std::string statuses = result.stoppedBy ? "stopped" : "done";
    for (const Check& check : result.checks)
      statuses += " " + std::string(statusNames[static_cast<std::size_t>(check.status)]);
    seen.insert(statuses);
  }
  EXPECT_EQ(seen, (std::set<std::string>{"stopped unknown unknown", "stopped proved unknown", "done proved proved"}));
}

TEST(Reports, PassedChecksCanGoWithoutMessages) {
  Options options = assertionsWith();
  options.describesPassedChecks = false;
  const Result result = analyseText("x := 1\nassert x == 1\nassert x == 2", options);
  ASSERT_EQ(result.checks.size(), 2U);
  EXPECT_EQ(result.checks[0].message, "");
  EXPECT_EQ(result.checks[1].message, "the assertion fails");
}

} // namespace
} // namespace kildall::analysis
