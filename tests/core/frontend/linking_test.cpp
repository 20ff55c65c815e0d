#include "helpers/running.hpp"

#include <gtest/gtest.h>

// What the declarations of one symbol in several files add up to.
namespace kildall::testing {
namespace {

ir::Program linked(const std::string& first, const std::string& second) {
  return frontend::load({{"a.c", first}, {"b.c", second}});
}

} // namespace
} // namespace kildall::testing
