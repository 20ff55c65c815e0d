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

TEST(Linking, TheStrongestDefinitionCounts) {
  const std::string weak = "int n; __attribute__((weak)) int n = 5; int n; int main(void) { return n + 1; }";
  EXPECT_EQ(runOf(linked(weak, "")), "[exit 6]");
  EXPECT_EQ(runOf(linked(weak, "int n;")), "[exit 1]");
  EXPECT_EQ(runOf(linked("int n;", weak)), "[exit 1]");
  EXPECT_EQ(runOf(linked("int f(void) __attribute__((weak)); int f(void) { return 1; } int main(void) { return f(); }",
                         "int f(void) { return 2; }")),
            "[exit 2]");
  EXPECT_EQ(runOf(linked("inline int f(void) { return 1; } int main(void) { return f(); }",
                         "__attribute__((weak)) int f(void) { return 2; }")),
            "[exit 2]");
}

TEST(Linking, AnAssemblyLabelNamesTheSymbol) {
  const std::string user =
      "extern int other asm(\"n\"); int g(void) asm(\"f\"); int main(void) { other = 4; return g(); }";
  EXPECT_EQ(runOf(linked("int n = 1; int f(void) { return n; }", user)), "[exit 4]");
  EXPECT_EQ(runOf(linked("int n asm(\"m\") = 1; int f(void) { return n; }", user)), "[exit 1]");
  EXPECT_EQ(runMain("static int a asm(\"s\"); extern int b asm(\"s\"); b = 3; return a;"), "[exit 3]");
  EXPECT_EQ(runMain("void die(int) asm(\"exit\"); die(3);"), "[exit 3]");
  EXPECT_EQ(
      runOf(linked("int abs(int); int abs(int) asm(\"__isoc99_\" \"abs\"); int main(void) { return abs(-2); }", "")),
      "[exit 2]");
  EXPECT_EQ(runOf(linked("int real(int) asm(\"abs\"); extern inline __attribute__((gnu_inline)) int abs(int n) { "
                         "return real(n); } int main(void) { return abs(-2); }",
                         "")),
            "[exit 2]");
  EXPECT_EQ(refusalOf("void jump() asm(\"longjmp\"); void f() {\njump(); }", frontend::Language::C),
            "2:1: non-local jumps ('longjmp') are not supported");
}

TEST(Linking, ACallThatDisagreesWithTheDefinitionIsAnAssumption) {
  const std::string definitions =
      "double half(double x) { return x / 2; } int old(c, f) char c; float f; { return c; }";
  EXPECT_EQ(linked(definitions, "int main(void) { half(1.0); return old('a', 1.0f); }").assumptions,
            std::vector<std::string>());
  for (const std::string call : {"half(1)", "return half(1.0)"})
    EXPECT_EQ(
        linked(definitions, "int main(void) { " + call + "; }").assumptions,
        std::vector<std::string>{"a call of 'half' with other types than its definition has converts them (b.c:1)"});
}

} // namespace
} // namespace kildall::testing
