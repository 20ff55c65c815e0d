#pragma once

#include "kildall/analysis/engine/calls.hpp"

namespace kildall::analysis {

/// Gets each state in which a call returns, back in the caller, with the value of the callee's result if it has one.
using TakeResult = std::function<void(State&, Operand result)>;

/// Appends the states after a call of a function that has a body. `take` may be empty.
void invoke(Run& run, ir::FunctionId callee, Arguments arguments, State state, const TakeResult& take, States& out);

/// The states at the exit of the current frame's function, in which only the result is left of its locals.
States analyseAndLeave(Run& run, State entry);

} // namespace kildall::analysis
