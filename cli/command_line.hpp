#pragma once

#include <string>
#include <vector>

namespace kildall::cli {

/// The whole command line, natively and in WebAssembly. Returns the exit status.
int run(const std::vector<std::string>& arguments);

} // namespace kildall::cli
