// Each technique of `auto`, on a program that is proved with it and not without it.
#include "analysis/verdicts.hpp"
#include "kildall/interpreter/interpreter.hpp"

namespace kildall::analysis {
namespace {

Status verdictOf(const std::string& source, const std::vector<Technique>& without) {
  Options options = assertionsWith();
  options.disabled.set(static_cast<std::size_t>(Technique::Counterexamples));
  for (const Technique technique : without) options.disabled.set(static_cast<std::size_t>(technique));
  const Result result = analyseText(source, options);
  return result.checks.back().status == Status::Unreachable ? Status::Proved : result.checks.back().status;
}

/// `rivals` could prove the program in the technique's place, so they are off throughout.
void expectNeeds(Technique technique, const std::string& source, std::vector<Technique> rivals = {}) {
  EXPECT_EQ(verdictOf(source, rivals), Status::Proved) << source;
  rivals.push_back(technique);
  EXPECT_EQ(verdictOf(source, rivals), Status::Unknown) << source;
}

TEST(Techniques, Unrolling) {
  expectNeeds(Technique::Unrolling, "p := 1\nfor (i := 0; i < 20; i++) p := 3 * p\nassert p == 3486784401");
}

TEST(Techniques, ExplorationOfASmallStateSpace) {
  expectNeeds(Technique::Unrolling, "s := 1\nwhile (?) s := s * 10 % 37\nassert s != 5",
              {Technique::Partitions, Technique::Backward});
}

TEST(Techniques, Relations) {
  expectNeeds(Technique::Relations,
              "sold := 0\ncash := 0\nwhile (?) { sold++; if (?) cash += 2 else cash += 5 }\nassert cash <= 5 * sold");
}

TEST(Techniques, Congruences) {
  expectNeeds(Technique::Congruences, "int main(void) { unsigned t = 5; while (any()) t += 24; assert(t % 8 == 5); }");
  expectNeeds(Technique::Congruences,
              "a := 0\nb := 0\ns := 0\nwhile (?) { a++; b++; s := s + 4 * a + b }\nassert s % 5 == 0");
}

TEST(Techniques, Thresholds) {
  expectNeeds(Technique::Thresholds, "level := 0\nwhile (?) { if (level != 5000) level++ }\nassert level <= 5000",
              {Technique::Partitions, Technique::Backward});
}

TEST(Techniques, Peeling) {
  expectNeeds(Technique::Peeling, "assume n > 0\nfor (i := 0; i < n; i++) last := i\nassert last == n - 1",
              {Technique::Partitions, Technique::Unrolling, Technique::Backward, Technique::Products});
}

const std::string correlatedBranches = "x := input()\nif (x > 0) y := 10 else y := 0\nif (x > 0) assert y == 10";

TEST(Techniques, Paths) { expectNeeds(Technique::Paths, correlatedBranches, {Technique::Backward}); }

TEST(Techniques, PathsThroughWrapAround) {
  expectNeeds(
      Technique::Paths,
      "int main(void) { unsigned a = anyUnsigned(), b = a; while (any()) { a += 3; b += 3; } assert(a == b); }");
}

TEST(Techniques, PartitionsByPhase) {
  expectNeeds(
      Technique::Partitions,
      "t := 0\nheight := 0\nwhile (t < 2000000) { if (t < 1000000) height++ else height--\nt++ }\nassert height == 0",
      {Technique::Backward});
}

TEST(Techniques, PartitionsByValue) {
  expectNeeds(Technique::Partitions,
              "assume 1 <= step && step <= 6\nx := 0\nwhile (x < 60000000) x += step\nassert x == 60000000");
}

TEST(Techniques, Products) {
  expectNeeds(Technique::Products, "i := 0\nsum := 0\nwhile (?) { sum := sum + 2 * i + 1; i++ }\nassert sum == i * i");
}

TEST(Techniques, BackwardAnalysis) { expectNeeds(Technique::Backward, correlatedBranches, {Technique::Paths}); }

TEST(Techniques, TheReportNamesWhatProvedEachCheck) {
  const Result result = analyseText("i := 0\nj := 0\nwhile (?) { i++; j++ }\nassert i >= 0\nassert i == j");
  EXPECT_EQ(result.checks[0].provedBy, "ranges");
  EXPECT_EQ(result.checks[1].provedBy, "polyhedra");
}

TEST(Techniques, TheInvariantShownIsTheOneThatProvedTheCheck) {
  Options options;
  options.wantsInvariants = true;
  const std::string source = "i := 0\nj := 0\nwhile (?) { i++; j += 2 }\nassert j == 2 * i";
  EXPECT_EQ(analyseText(source, options).points[*load(source).main][ir::Function::exit].invariant.text,
            "i ≥ 0 ∧ 2 * i = j");
}

TEST(Counterexamples, TheBackwardAnalysisLeadsThroughANarrowGate) {
  const std::string source = "a := input()\nb := input()\nc := input()\nassume 7 * a == 86415\nassume b == 3 * a + "
                             "11\nassume c == a + b\nassert c < a";
  const Check found = analyseText(source).checks.back();
  ASSERT_EQ(found.status, Status::Violated);
  EXPECT_EQ(found.inputs, (std::vector<Integer>{12345, 37046, 49391}));
  const ir::Program program = load(source);
  Budget budget;
  EXPECT_EQ(interpreter::Interpreter(program).run({.input = interpreter::replay(found.inputs)}, budget).failure.place,
            found.place);
  Options blind;
  blind.disabled.set(static_cast<std::size_t>(Technique::Backward));
  EXPECT_EQ(analyseText(source, blind).checks.back().status, Status::Unknown);
}

TEST(Counterexamples, ThePreconditionSaysWhichInputsCanFail) {
  Options options;
  options.wantsPreconditions = true;
  EXPECT_EQ(
      analyseText("n := input()\nassume n <= 50\nleft := 20 - n\nassert left >= 0", options).checks.back().precondition,
      "21 ≤ n ≤ 50");
}

} // namespace
} // namespace kildall::analysis
