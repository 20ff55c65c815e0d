#include "helpers/running.hpp"

#include <gtest/gtest.h>

// Arrays of variable length: their checks, and when their lengths are evaluated.
namespace kildall::testing {
namespace {

TEST(VariableLength, EveryLengthMustBePositive) {
  EXPECT_EQ(runMain("int n = 0;\nchar a[n];"), "[bounds 2:7]");
  EXPECT_EQ(runMain("int n = -1;\nchar a[n][n];"), "[bounds 2:10]");
  EXPECT_EQ(runMain("int n = 0;\ntypedef int row[n];"), "[bounds 2:16]");
  EXPECT_EQ(runMain("size_t n = -1;\nreturn sizeof(char[n]);"), "[bounds 2:19]");
  EXPECT_EQ(runMain("int n = 1; char a[n]; return sizeof a;"), "[exit 1]");
}

TEST(VariableLength, ASubscriptStaysInsideItsOwnDimension) {
  EXPECT_EQ(runMain("int w = 3, a[4][w]; a[0][2] = 1;\na[0][w] = 1;"), "[bounds 2:5]");
  EXPECT_EQ(runMain("int w = 3, a[4][w];\na[1][-1] = 1;"), "[bounds 2:5]");
  EXPECT_EQ(runMain("int w = 3, a[w][2][w];\na[0][2][0] = 1;"), "[bounds 2:8]");
  EXPECT_EQ(runMain("int w = 3, a[9], (*p)[w] = (void *)a; w = 9;\n(*p)[3] = 1;"), "[bounds 2:5]");
  EXPECT_EQ(runMain("int w = 3, a[4][w]; return &a[0][w] - a[0];"), "[exit 3]");
}

TEST(VariableLength, SizeofAndTypeofEvaluateSuchAnOperand) {
  EXPECT_EQ(runMain("int w = 3, r = 0, a[2][w]; int n = sizeof a[r++]; printf(\"%d %d\", n, r);"), "12 1");
  EXPECT_EQ(runMain("int w = 3, r = 0, a[2][w]; typeof(a[r++]) b; printf(\"%d %d\", (int)sizeof b, r);"), "12 1");
  EXPECT_EQ(runMain("int w = 3, r = 0, a[2][w]; sizeof a[r++][0]; __alignof__(a[r++]); return r;"), "");
  EXPECT_EQ(runMain("int w = 3, (*p)[w] = malloc(sizeof *p); return sizeof *p;"), "[exit 12]");
}

TEST(VariableLength, ALengthIsEvaluatedWhereverItStands) {
  EXPECT_EQ(runOf(frontend::loadText("int f(int n, int a[n++]) { return n; } int main(void) { return f(0, 0); }",
                                     frontend::Language::C)),
            "[exit 1]");
  EXPECT_EQ(runMain("int n = 2; return sizeof *(int (*)[n++]){0} + n * 0;"), "[exit 8]");
  EXPECT_EQ(runMain("int n = 2; __builtin_expect(1, n++); return n;"), "[exit 3]");
}

} // namespace
} // namespace kildall::testing
