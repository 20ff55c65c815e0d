#pragma once

#include "kildall/analysis/calls/calls.hpp"

/// What code outside the program may do.
namespace kildall::analysis {

Arguments unknownArguments(const ir::Program& program, const ir::Function& function);

/// A call of a function without a body or a model. `function` is null if even the callee is unknown.
void callOutside(Calls& calls, const ir::Function* function, const Arguments& arguments,
                 std::optional<ir::VariableId> target, State& state);

/// Code outside may have asked for any function that it was given to be called when the program ends.
void runExitHandlers(Calls& calls, State& state);

/// The caller of a library function may hold any address that it can name, or that the library could have handed out.
void exposeToCaller(Calls& calls);

} // namespace kildall::analysis
