#pragma once

#include "kildall/analysis/engine/run.hpp"

namespace kildall::analysis {

/// Appends the states that come out of an edge of the current function.
void followEdge(Run& run, ir::EdgeId edge, State state, States& out);

} // namespace kildall::analysis
