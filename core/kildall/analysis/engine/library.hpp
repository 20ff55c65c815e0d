#pragma once

#include "kildall/analysis/engine/calls.hpp"

namespace kildall::analysis {

/// Whether a function of this name that has no body is taken for the C library's.
bool isModelled(std::string_view name);
/// The checks that a call of the library function has.
CheckSet checksOfModel(std::string_view name);
/// Applies the model, if there is one for this name and these arguments.
bool callModel(Run& run, std::string_view name, const Arguments& arguments, std::optional<ir::VariableId> target,
               State& state);

} // namespace kildall::analysis
