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

} // namespace
} // namespace kildall::testing
