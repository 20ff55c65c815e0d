#pragma once

#include "kildall/frontend/c/ast.hpp"
#include "kildall/ir/builder.hpp"

// The functions whose names say what they do.
namespace kildall::frontend::c {

enum class Meaning : std::uint8_t { None, Fails, Asserts, Assumes, Input, Exits, Aborts, Allocates, AsksAlias };

/// What a shell reports after SIGABRT.
constexpr int abortStatus = 134;

/// What the IR has for a call of `function`, in place of a `Call`.
Meaning meaningOf(const Global& function);
/// The kind of control flow without an edge in the graph that `function` brings, in the plural; empty if none.
std::string_view hiddenControlFlowOf(const Global& function);
/// Adds a function that does what a direct call of `function` means, for pointers to lead to.
ir::FunctionId addStandIn(ir::ProgramBuilder& builder, const Global& function, Place place);

} // namespace kildall::frontend::c
