#include "helpers/running.hpp"

#include <gtest/gtest.h>

// Attributes, pragmas and assembly: each is modelled, harmless, refused, or listed as an assumption.
namespace kildall::testing {
namespace {} // namespace
} // namespace kildall::testing
