#pragma once

#include "kildall/ir/program.hpp"

namespace kildall::frontend::json {

/// Fills an empty program from the JSON text in one of its sources. docs/json-programs.md has the format.
void read(ir::Program& program, std::uint32_t file);

} // namespace kildall::frontend::json
