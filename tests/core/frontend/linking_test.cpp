#include "helpers/running.hpp"

#include <gtest/gtest.h>

// What the declarations of one symbol in several files add up to.
namespace kildall::testing {
namespace {

ir::Program linked(const std::string& first, const std::string& second) {
  return frontend::load({{"a.c", first}, {"b.c", second}});
}

TEST(Linking, TheDefinitionSaysWhetherAnObjectIsConst) {
  const std::string writer = "extern int n; int main(void) {\nn = 5; return n; }";
  EXPECT_EQ(runOf(linked("const int n = 4;", writer)), "[bounds 2:1]");
  EXPECT_EQ(runOf(linked(writer, "const int n = 4;")), "[bounds 2:1]");
  EXPECT_EQ(runOf(linked(writer, "extern const int n;")), "[exit 5]");
  EXPECT_EQ(runOf(linked("const int n = 4;", "extern int n; int main(void) { return n; }")), "[exit 4]");
}

} // namespace
} // namespace kildall::testing
