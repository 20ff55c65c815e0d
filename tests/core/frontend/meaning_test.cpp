#include "helpers/running.hpp"

#include <gtest/gtest.h>

// Corners of C whose values were confirmed with GCC.
namespace kildall::testing {
namespace {
TEST(Meaning, ALaterInitialiserReplacesAnEarlierOne) {
  for (const std::string storage : {"", "static "}) {
    EXPECT_EQ(
        runMain(storage +
                "char s[2][4] = {\"abc\", \"def\", [0] = \"a\", [1][0] = 'x'}; printf(\"%d %s\", s[0][2], s[1]);"),
        "0 xef");
    EXPECT_EQ(runMain(storage + "union { int n; char c; } u = {.n = 0x1234, .c = 1}; printf(\"%d\", u.n);"), "1");
    EXPECT_EQ(runMain(storage + "union { int n; char c[4]; } u[2] = {{-1}, [0 ... 1].c[0] = 1, [0].c[1] = 1}; "
                                "printf(\"%d %d\", u[0].n, u[1].n);"),
              "257 1");
  }
  EXPECT_EQ(runMain("int n = 0, a[] = {[0] = ++n, [0] = 7}; printf(\"%d %d\", n, a[0]);"), "0 7");
  EXPECT_EQ(runMain("struct p { int x, y; } p = {1, 2}, a[] = {p, [0].x = 3}; printf(\"%d %d\", a[0].x, a[0].y);"),
            "3 0");
}

TEST(Meaning, ARangeEvaluatesItsValueOnce) {
  EXPECT_EQ(runMain("int n = 0, a[3] = {[0 ... 2] = ++n}; printf(\"%d %d\", n, a[2]);"), "1 1");
  EXPECT_EQ(
      runMain("int n = 0; struct p { int x; } a[2] = {[0 ... 1] = (struct p){++n}}; printf(\"%d %d\", n, a[1].x);"),
      "1 1");
}

TEST(Meaning, ABitFieldWiderThanIntComputesInItsOwnWidth) {
  const std::string fields =
      "struct { unsigned long long u : 40; long long s : 40; unsigned n : 3; } v = {0xFFFFFFFFFF, 0x7FFFFFFFFF};\n";
  EXPECT_EQ(runMain(fields + "printf(\"%lx %lx %lx %lx %d\", v.u + 1, v.u + 1L, v.u << 8, -v.u, v.u == -1);"),
            "0 10000000000 ffffffff00 1 1");
  EXPECT_EQ(runMain(fields + "v.s + 1;"), "[overflow 2:5]");
  EXPECT_EQ(
      runMain(fields +
              "printf(\"%d %d %d\", ({ v.n; }) - 1 < 0, (v.n ?: -1) < 0, _Generic(v.n, unsigned: 1, default: 2));"),
      "1 1 2");
}

TEST(Meaning, ATransparentUnionHoldsItsArgument) {
  EXPECT_EQ(runOf(frontend::loadText("typedef union { int *n; char *c; } U __attribute__((transparent_union)); int f(U "
                                     "u) { return *u.n; } int main(void) { int n = 6; return f(&n); }",
                                     frontend::Language::C)),
            "[exit 6]");
}

TEST(Meaning, TypesOfConstantsAndOfCombinations) {
  EXPECT_EQ(runMain("printf(\"%d %zu\", -1 < 9223372036854775808, sizeof 9223372036854775808);"), "1 16");
  EXPECT_EQ(runMain("return _Generic(1 ? (const void *)0 : (int *)0, int *: 1, default: 2);"), "[exit 2]");
  EXPECT_EQ(runMain("return __builtin_types_compatible_p(const int[2], int[]);"), "[exit 1]");
  EXPECT_EQ(runMain("extern int (*p)[3]; extern int (*p)[]; int n = 2, (*q)[n] = 0, (*r)[] = 0; return sizeof *p + "
                    "sizeof *(n ? q : r);"),
            "[exit 20]");
}

TEST(Meaning, AConditionHasItsOwnScope) {
  EXPECT_EQ(runMain("enum { A = 1 }; { if (sizeof(enum { A = 2 })) printf(\"%d\", A); return A; }"), "2[exit 1]");
}

TEST(Meaning, OfShiftsAndWideCharactersInDirectives) {
  EXPECT_EQ(runMain("#if 4 >> -1 == 8 && -1 >> 64 == -1 && 1 << 64 == 0 && u'a' - 98 > 0\nreturn 1;\n#endif"),
            "[exit 1]");
}

} // namespace
} // namespace kildall::testing
