#pragma once

#include "kildall/analysis/results/verdicts.hpp"

namespace kildall::analysis {

/// By variable, whether it may bear on an open check: those that the checks read, and then, nearest first and up to a
/// limit for each check, those that are assigned to them, passed to them or compared with them.
std::vector<bool> packFor(const ir::Program& program, const std::vector<CheckSite>& open);

/// The entry function's variables whose products are worth tracking: those multiplied with a variable or summed in
/// a loop. It is empty if there are none, or too many. With a `pack`, only its members count.
domain::Dims factorsIn(const ir::Program& program, ir::FunctionId entry, const std::vector<bool>& pack = {});

} // namespace kildall::analysis
