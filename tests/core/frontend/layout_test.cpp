#include "helpers/running.hpp"

#include <gtest/gtest.h>

// Sizes, alignments and offsets, as GCC has them on x86-64.
namespace kildall::testing {
namespace {

/// The size and alignment of the type `T`.
std::string layout(const std::string& declarations) {
  return runMain(declarations + "\nprintf(\"%zu/%zu\", sizeof(T), _Alignof(T));");
}

TEST(Layout, OfBitFields) {
  EXPECT_EQ(layout("#pragma pack(4)\ntypedef struct __attribute__((packed)) { int a : 7; char z; } T;"), "4/4");
  EXPECT_EQ(layout("typedef struct { char c; int a : 7 __attribute__((aligned(2))); } T;"), "4/4");
  EXPECT_EQ(layout("typedef int wide __attribute__((aligned(8))); typedef struct { char c; wide a : 7; } T;"), "16/8");
  EXPECT_EQ(layout("typedef struct { char c; int : 0 __attribute__((aligned(8))); char d; } T;"), "9/1");
}

} // namespace
} // namespace kildall::testing
