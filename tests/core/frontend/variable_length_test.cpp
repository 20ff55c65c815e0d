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

} // namespace
} // namespace kildall::testing
