#pragma once

#include "kildall/ir/program.hpp"

namespace kildall::frontend::whilelang {

/// Fills an empty program from the While text in one of its sources. Top-level statements become `main`.
void parse(ir::Program& program, std::uint32_t file);

} // namespace kildall::frontend::whilelang
