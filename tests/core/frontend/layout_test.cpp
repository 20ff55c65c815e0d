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

TEST(Layout, FollowsAnAlignmentWhereverItIsAskedFor) {
  EXPECT_EQ(layout("typedef struct { char c; _Alignas(16) struct { char a; }; } T;"), "32/16");
  EXPECT_EQ(layout("typedef struct { char c; __attribute__((aligned(16))) struct { char a; }; } T;"), "2/1");
  EXPECT_EQ(layout("typedef struct { int n; } U; typedef struct { char c; const U; } T;"), "1/1");
  EXPECT_EQ(layout("typedef struct { char c; int *__attribute__((aligned(2))) p; } T;"), "10/2");
  EXPECT_EQ(layout("typedef struct { char c; _Atomic struct { char a[4]; } x; } T;"), "8/4");
  EXPECT_EQ(layout("typedef typeof(int __attribute__((aligned(2)))) T;"), "4/2");
  EXPECT_EQ(layout("typedef max_align_t T;"), "32/16");
  EXPECT_EQ(runMain("_Alignas(32) char c; struct __attribute__((packed)) { int n; } s; printf(\"%zu %zu\", "
                    "__alignof__(c), __alignof__(s.n));"),
            "32 1");
  EXPECT_EQ(runMain("printf(\"%u %u\", _Alignof(double), __alignof__(double));", {}, frontend::DataModel::Ilp32),
            "4 8");
}

TEST(Layout, OfEnums) {
  EXPECT_EQ(layout("typedef enum __attribute__((mode(HI))) { A } T;"), "2/2");
  EXPECT_EQ(layout("typedef const enum e T; enum e { A = 1L << 40 };"), "8/8");
  EXPECT_EQ(layout("enum { A = -1, B = 0x80000000 }; typedef typeof(B) T;"), "8/8");
}

} // namespace
} // namespace kildall::testing
