#include "helpers/running.hpp"

#include <gtest/gtest.h>

// Corners of C whose values were confirmed with GCC.
namespace kildall::testing {
namespace {} // namespace
} // namespace kildall::testing
