#pragma once

#include <string>
#include <vector>

namespace kildall::cli {

/// What the arguments ask for.
struct Invocation {
  std::string help;    ///< if not empty, this is to be printed and nothing run
  std::string request; ///< for `api::execute`
  bool wantsJson = false;
  double timeout = 0; ///< in seconds; 0 for none
  std::string color = "auto";
};

/// Throws a usage error. `outputHasColor` is what `--color auto` means.
Invocation parseArguments(const std::vector<std::string>& arguments, bool outputHasColor);

} // namespace kildall::cli
