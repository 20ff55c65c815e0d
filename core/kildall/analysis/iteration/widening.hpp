#pragma once

#include "kildall/analysis/iteration/procedure.hpp"

namespace kildall::analysis {

/// Widens at the loop head at `position` of the current function's order, for the `count`th time in a row.
/// `next` is above `old`.
State widenAt(const Procedure& procedure, std::uint32_t position, const State& old, const State& next, unsigned count);

} // namespace kildall::analysis
