#include "helpers/running.hpp"

#include <gtest/gtest.h>

// Sizes, alignments and offsets, as GCC has them on x86-64.
namespace kildall::testing {
namespace {

/// The size and alignment of the type `T`.
std::string layout(const std::string& declarations) {
  return runMain(declarations + "\nprintf(\"%zu/%zu\", sizeof(T), _Alignof(T));");
}

} // namespace
} // namespace kildall::testing
