#pragma once

#include "helpers/grammar.hpp"
#include "helpers/sample.hpp"

namespace kildall::testing {

struct CPlan {
  /// Files of helpers/subjects. If there are none, one to three are drawn.
  std::vector<std::string> subjects;
  Purpose purpose = Purpose::Analysed;
  unsigned statements = 9; ///< at most, at the top of the entry function
  bool variesFlags = true; ///< whether it may be for `--entry` or `--data-model ilp32`
};

/// The same on every platform. Each statement has a line of its own. Its checks may fail, and its loops need not end.
Sample randomC(std::uint64_t seed, const CPlan& plan = {});
/// A program in one file, on most subjects at once.
std::string randomCText(std::uint64_t seed);

} // namespace kildall::testing
