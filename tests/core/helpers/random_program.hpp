#pragma once

#include "kildall/interpreter/interpreter.hpp"

#include <string>

// Seeded random programs, the same on every platform. Each statement has a line of its own. Their checks may fail, and
// their loops need not end, so run them under a budget.
namespace kildall::testing {

struct WhileShape {
  unsigned statements = 14;
  unsigned variables = 4;
  bool loops = true; ///< without loops, the graph is acyclic: gotos only go forward, and calls do not recurse
  bool gotos = true; ///< into and out of loops, which makes irreducible graphs
  bool asserts = true;
  /// Every variable starts small and stays so, there is no input, and `new` is never repeated.
  bool finiteState = false;
  bool pointers = false; ///< with `new`, fields and alias queries
  bool arrays = false;
  bool calls = false;
  bool uninterpreted = false;
};

std::string randomWhile(std::uint64_t seed, const WhileShape& shape = {});
/// A C program of calls on strings, blocks and streams.
std::string randomLibraryCalls(std::uint64_t seed);

/// Mostly small values, and now and then the ends of the type's range.
interpreter::InputSource randomInputs(std::uint64_t seed);

} // namespace kildall::testing
