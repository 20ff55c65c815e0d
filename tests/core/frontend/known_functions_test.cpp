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

} // namespace
} // namespace kildall::testing
