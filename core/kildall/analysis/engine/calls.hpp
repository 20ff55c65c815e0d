#pragma once

#include "kildall/analysis/engine/evaluator.hpp"

namespace kildall::analysis {

struct Argument {
  Operand operand;
  ir::Type type;
};
using Arguments = std::vector<Argument>;

/// Appends the states after a call, which is the edge being followed.
void followCall(Run& run, const ir::Call& call, State state, States& out);

/// Analyses the entry function, with unknown arguments, and then whatever was registered to run at exit.
void callEntry(Run& run, State state);

/// The states at the exit of the current frame's function.
States analyseBody(Run& run, State entry);

} // namespace kildall::analysis
