#include "helpers/running.hpp"

#include <gtest/gtest.h>

// The functions that mean something without a definition in the program.
namespace kildall::testing {
namespace {

std::string run(const std::string& source, std::vector<Integer> inputs = {}) {
  return runOf(frontend::loadText(source, frontend::Language::C), std::move(inputs));
}

TEST(KnownFunctions, AFaultInABuiltInDefinitionIsAtTheUsersCall) {
  EXPECT_EQ(runMain("char s[2] = \"ab\";\n strtok(s, \",\");"), "[bounds 2:2]");
  EXPECT_EQ(runMain("char s[2];\n strtok(s, \",\");"), "[uninit 2:2]");
  EXPECT_EQ(run("int more() { return 1; } int main() { int a[1] = {0};\n qsort(a, 2L, 4L, more); }"), "[bounds 2:2]");
  EXPECT_EQ(run("int bad(int *a) { return\n 1 / *a; } int main() { int a[2] = {0}; qsort(a, 2L, 4L, bad); }"),
            "[division 2:4]");
}

TEST(KnownFunctions, KeepTheirMeaningBehindAPointer) {
  EXPECT_EQ(run("void reach_error(void); int main() { void (*f)(void) = reach_error;\n f(); }"), "[assert 2:2]");
  EXPECT_EQ(run("void reach_error(void) {} void (*f)(void) = reach_error; int main() {\n f(); }"), "[assert 2:2]");
  EXPECT_EQ(run("void __VERIFIER_assert(long), (*f)(long) = __VERIFIER_assert; int main() { f(1L << 32);\n f(0); }"),
            "[assert 2:2]");
  EXPECT_EQ(run("void __VERIFIER_assume(int), (*f)(int) = __VERIFIER_assume; int main() { f(0); }"), "[blocked]");
  EXPECT_EQ(run("char __VERIFIER_nondet_char(), (*f)() = __VERIFIER_nondet_char; int main() { return f(); }", {261}),
            "[exit 5]");
  EXPECT_EQ(runMain("void (*f)(int) = exit; f(3); return 1;"), "[exit 3]");
  EXPECT_EQ(runMain("void (*f)(void) = abort; f();"), "[exit 134]");
  EXPECT_EQ(refusalOf("void longjmp();\nvoid (*f)() = longjmp;", frontend::Language::C),
            "2:15: non-local jumps ('longjmp') are not supported");
}

} // namespace
} // namespace kildall::testing
