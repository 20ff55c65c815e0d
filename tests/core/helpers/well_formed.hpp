#pragma once

#include "kildall/ir/program.hpp"

namespace kildall::testing {

/// The first way in which the program breaks the IR's contract; empty if there is none.
std::string malformation(const ir::Program& program);

} // namespace kildall::testing
