#include "helpers/running.hpp"

#include <gtest/gtest.h>

// What counts as a read of something that was never written.
namespace kildall::testing {
namespace {

TEST(Initialisation, EachBitFieldHasItsOwn) {
  const std::string flags = "struct { unsigned a : 1, b : 3; } f; f.a = 1;\n";
  EXPECT_EQ(runMain(flags + "return f.a;"), "[exit 1]");
  EXPECT_EQ(runMain(flags + "return f.b + f.a;", {-1}), "[uninit 2:9][exit 8]");
  EXPECT_EQ(runMain(flags + "f.b = 2; typeof(f) g = f; return g.b;"), "[exit 2]");
  EXPECT_EQ(runMain(flags + "return *(char *)&f;"), "[uninit 2:8][exit 1]");
  EXPECT_EQ(runMain("struct __attribute__((packed)) { int a : 3, b : 15, c : 2; } f; f.b = -2; printf(\"%d\", "
                    "f.b);\nreturn f.c;"),
            "-2[uninit 2:9]");
}

TEST(Initialisation, ACopiedByteCarriesItAlong) {
  const std::string copy = "struct { char c; unsigned a : 1, b : 1; int n; } p, q = {0}; p.c = 1; p.a = 1; p.n = 3; "
                           "char *x = (char *)&p; unsigned char *y = (unsigned char *)&q; "
                           "for (int i = 0; i < 8; i++) { char t = *x++, u = t; *y++ = u; }\n";
  EXPECT_EQ(runMain(copy + "return q.c + q.a + q.n;"), "[exit 5]");
  EXPECT_EQ(runMain(copy + "return q.b;"), "[uninit 2:9]");
  EXPECT_EQ(runMain("char a[1], t = a[0];\nreturn t;"), "[uninit 2:8]");
  EXPECT_EQ(runMain("char a[1], t;\na[0] = t;"), "[uninit 2:8]");
  EXPECT_EQ(runMain("char a[1];\nint n = a[0];"), "[uninit 2:10]");
  EXPECT_EQ(runMain("extern char outside[1]; char t = outside[0]; return t;", {7}), "[exit 7]");
}

TEST(Initialisation, AMissingResultIsAFaultWhereItIsUsed) {
  const auto run = [](const std::string& body) {
    return runOf(frontend::loadText(
        "int f(int x) { if (x) return 1; } struct s { int n; } g(int x) { if (x) return (struct s){2}; }\n"
        "int main(void) {\n" +
            body + " }",
        frontend::Language::C));
  };
  EXPECT_EQ(run("f(0); (void)f(0); g(0); return f(0), f(1);"), "[exit 1]");
  EXPECT_EQ(run("return f(0) > 0;"), "[uninit 3:8]");
  EXPECT_EQ(run("for (int i = 1; i >= 0; i--) printf(\"%d\", g(i).n);"), "20[uninit 3:47]");
}

TEST(Initialisation, AnInitialiserSeesANewObject) {
  EXPECT_EQ(runMain("for (int i = 0; i < 2; i++) {\nint x = i ? x : 5; }"), "[uninit 2:13]");
  EXPECT_EQ(runMain("int i = 0; { again:; int x = i ? x : 5; if (!i++) goto again; return x; }"), "[exit 5]");
}

TEST(Initialisation, ACopyOfAnExternalObjectHasAValue) {
  EXPECT_EQ(
      runMain("extern struct s { char a, b; } outside; struct s copy = outside; return copy.b + outside.b;", {1, 2}),
      "[exit 4]");
}

} // namespace
} // namespace kildall::testing
