#pragma once

#include "kildall/analysis/semantics/context.hpp"

namespace kildall::analysis {

/// Appends the states that come out of the edge being followed, which is no call. A `Halt` only evaluates its status.
void transfer(const Context& context, State state, States& out);

} // namespace kildall::analysis
