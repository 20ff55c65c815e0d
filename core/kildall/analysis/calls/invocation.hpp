#pragma once

#include "kildall/analysis/calls/body.hpp"

namespace kildall::analysis {

/// Gets each state in which a call returns, back in the caller, with the value of the callee's result if it has one.
using TakeResult = std::function<void(State&, Operand result)>;

/// Appends the states after a call of a function that has a body. `take` may be empty.
void invoke(Calls& calls, ir::FunctionId callee, Arguments arguments, State state, const TakeResult& take, States& out);

} // namespace kildall::analysis
