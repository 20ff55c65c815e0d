#pragma once

#include "kildall/frontend/c/preprocessor.hpp"

namespace kildall::frontend::c {

/// Fills an empty program from C files, linked as one.
void compile(ir::Program& program, const std::vector<Unit>& units, Files& files, const Options& options);

/// The files in a compilation database (compile_commands.json) called `path`, each with its -I, -D, -U and -include.
std::vector<Unit> readCompilationDatabase(const std::string& path, std::string_view text);

} // namespace kildall::frontend::c
