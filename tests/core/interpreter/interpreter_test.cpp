#include "helpers/concrete_terms.hpp"
#include "helpers/random_c.hpp"
#include "helpers/random_program.hpp"
#include "helpers/running.hpp"
#include "kildall/interpreter/collecting.hpp"
#include "kildall/interpreter/states.hpp"

#include <gtest/gtest.h>

#include <set>

namespace kildall::testing {
namespace {

using frontend::Language;
using namespace interpreter;

TEST(Interpreter, StopsAtUndefinedBehaviour) {
  EXPECT_EQ(runMain("int x = 2147483647;\nx++;"), "[overflow 2:2]");
  EXPECT_EQ(runMain("int x = -2147483647 - 1, y = -1;\nx % y;"), "[overflow 2:3]");
  EXPECT_EQ(runMain("int *p = 0;\n*p = 1;"), "[null 2:1]");
  EXPECT_EQ(runMain("struct { int a[2], b; } s; int i = 2;\ns.a[i] = 1;"), "[bounds 2:4]");
  EXPECT_EQ(runMain("int a, b, *p = &a;\np[&b - &a] = 1;"), "[bounds 2:2]");
  EXPECT_EQ(runMain("char *s = \"fixed\";\n*s = 0;"), "[bounds 2:1]");
  EXPECT_EQ(runMain("char s[2];\nstrcpy(s, \"ab\");"), "[bounds 2:1]");
  EXPECT_EQ(runMain("int *p = malloc(4); free(p); malloc(4);\n*p = 1;"), "[free 2:1]");
  EXPECT_EQ(runMain("int *p = malloc(4); free(p);\nfree(p);"), "[free 2:1]");
  EXPECT_EQ(runMain("int x;\nfree(&x);"), "[free 2:1]");
  EXPECT_EQ(runMain("int *p; for (;;) { int x = 1; p = &x; break; }\nreturn *p;"), "[free 2:8]");
  EXPECT_EQ(runMain("int (*f)(void) = 0;\nf();"), "[null 2:1]");
  EXPECT_EQ(runMain("int x = 1;\nassert(x > 0 && x > 1);"), "[assert 2:1]");
  EXPECT_EQ(runMain("int n = -1;\nint a[n];"), "[bounds 2:6]");
}

TEST(Interpreter, UninitialisedReadsAndBadShiftsDoNotEndARun) {
  EXPECT_EQ(runMain("int x, a[2];\nprintf(\"%d\", x + x + a[1]);", {20, 2}), "42[uninit 2:14][uninit 2:23]");
  EXPECT_EQ(runMain("int x = 1;\nprintf(\"%d\", x << 31);"), "-2147483648[shift 2:16]");
  EXPECT_EQ(runMain("struct { int a, b; } s, t; s.a = 1; t = s;\nreturn t.a;"), "[exit 1]");
}

TEST(Interpreter, TellsItsEndingsApart) {
  EXPECT_EQ(runWhile("x := input(); assume x > 0; print x", {0}), "[blocked]");
  EXPECT_EQ(runWhile("while (?) print input()", {1, 5, 1}), "5[input]");
  EXPECT_EQ(runWhile("while (true) skip"), "[limit]");
  EXPECT_EQ(runWhile("x := 2; while (true) x := x * x"), "[limit]");
  EXPECT_EQ(runWhile("fun f() { f() } f()"), "[limit]");
  EXPECT_EQ(runMain("int x; fill(&x);"), "[unsupported]");
  EXPECT_EQ(runMain("fopen(\"notes.txt\", \"r\");"), "[unsupported]");
  EXPECT_EQ(runMain("unsigned char sensor(void); int n; scanf(\"%d\", &n); printf(\"%d %d\", sensor(), n); abort();",
                    {-4, 257}),
            "1 -4[exit 134]");
}

TEST(Interpreter, ThrowsOnWhenAnOuterBudgetRunsOut) {
  const ir::Program program = frontend::loadText("while (true) skip", Language::While);
  Budget outer(100);
  Budget inner(outer, 1000);
  EXPECT_THROW(Interpreter(program).run({}, inner), BudgetExhausted);
}

std::string summary(const Outcome& outcome) {
  return std::to_string(static_cast<int>(outcome.kind)) + " " + std::to_string(outcome.failure.place.line) + " " +
         outcome.failure.message + " " + std::to_string(outcome.inputs.size());
}

TEST(Interpreter, TheInputsOfARunReplayItOnAFreshInterpreter) {
  for (const unsigned seed : seeds(100)) {
    const ir::Program program = frontend::loadText(randomCText(seed), Language::C);
    Interpreter reused(program);
    for (unsigned round = 0; round < 3; ++round) {
      Budget first(2000);
      Budget second(2000);
      const Outcome outcome = reused.run({.input = randomInputs(seed + round)}, first);
      ASSERT_EQ(summary(Interpreter(program).run({.input = replay(outcome.inputs)}, second)), summary(outcome)) << seed;
    }
  }
}

/// The states at main's exit, or with `anywhere` at all its points.
class StateSet {
public:
  StateSet(const ir::Program& program, bool anywhere) : program_(program), anywhere_(anywhere) {}

  void operator()(View& view) {
    if (view.depth() > 1 || (!anywhere_ && view.point() != ir::Function::exit)) return;
    std::string state = anywhere_ ? std::to_string(view.point()) + ":" : "";
    for (const ir::VariableId id : program_.functions[view.function()].locals)
      if (const auto value = view.valueOf(id); value && !program_.variables[id].isTemporary)
        state += toString(program_, *value, {}) + " ";
    states.insert(state);
  }

  std::set<std::string> states;

private:
  const ir::Program& program_;
  bool anywhere_;
};

std::string finalStates(const std::string& source, Language language = Language::While,
                        std::optional<std::pair<Integer, Integer>> range = {}) {
  const ir::Program program = frontend::loadText(source, language);
  StateSet set(program, false);
  Budget budget;
  const Collected collected = collect(program, {{.observer = std::ref(set)}, std::move(range), 5000}, budget);
  std::string text;
  for (const std::string& state : set.states) text += state + "| ";
  return text + std::to_string(collected.failures.size()) + (collected.isExact ? " failing" : " failing, inexact");
}

TEST(Collecting, FindsExactlyTheReachableStates) {
  EXPECT_EQ(finalStates("x := 0; y := 1; while (?) { x := (x + 2) % 6; y := -y } assert x != 2"),
            "0 -1 | 0 1 | 4 -1 | 4 1 | 1 failing");
  EXPECT_EQ(finalStates("x := input(); y := x * x", Language::While, {{-1, 1}}), "-1 1 | 0 0 | 1 1 | 0 failing");
  EXPECT_EQ(finalStates("int main() { _Bool b; char c = __VERIFIER_nondet_char(); if (c < 127) exit(0); }", Language::C,
                        {{126, 127}}),
            "127 | 0 failing");
}

TEST(Collecting, ALoopOfCallsHasFinitelyManyStates) {
  EXPECT_EQ(finalStates("fun flip(v) { p := &v; return 1 - *p } x := 0; while (?) x := flip(x)"), "0 | 1 | 0 failing");
}

TEST(Collecting, SaysWhenItCannotBeExact) {
  EXPECT_EQ(finalStates("x := input(); y := x + 1; z := 3"), "3 | 0 failing");
  EXPECT_EQ(finalStates("x := input(); if (x > 0) z := 1 else z := 2"), "1 | 2 | 0 failing, inexact");
  EXPECT_EQ(finalStates("x := input(); assert x > 0; y := 1 / x; z := 1"), "1 | 2 failing, inexact");
  EXPECT_THROW(finalStates("x := 0; while (?) x++"), Error);
  EXPECT_THROW(finalStates("int main() { int x; return x; }", Language::C), Error);
}

TEST(Collecting, HoldsEveryStateOfEveryRun) {
  for (const unsigned seed : seeds(60)) {
    const ir::Program program = frontend::loadText(
        randomWhile(seed, {.variables = 3, .finiteState = true, .calls = seed % 2 == 0}), Language::While);
    StateSet all(program, true);
    StateSet seen(program, true);
    Budget budget;
    collect(program, {{.observer = std::ref(all)}}, budget);
    for (unsigned round = 0; round < 5; ++round) {
      Budget share(300);
      Interpreter(program).run({.input = randomInputs(round), .observer = std::ref(seen)}, share);
    }
    ASSERT_TRUE(std::includes(all.states.begin(), all.states.end(), seen.states.begin(), seen.states.end())) << seed;
  }
}

} // namespace
} // namespace kildall::testing
