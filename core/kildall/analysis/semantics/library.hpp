#pragma once

#include "kildall/analysis/semantics/context.hpp"

namespace kildall::analysis {

/// Whether a call of a function of this name that has no body is taken for one of the C library's.
bool isModelled(const ir::Program& program, std::string_view name, std::size_t argumentCount);
/// The checks that a call of the library function has.
CheckSet checksOfModel(std::string_view name);
/// Appends the states after a call that `isModelled`.
void callModel(const Context& context, std::string_view name, const Arguments& arguments,
               std::optional<ir::VariableId> target, State state, States& out);

} // namespace kildall::analysis
