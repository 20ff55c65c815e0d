#pragma once

#include "kildall/ir/expression.hpp"
#include "kildall/support/overloaded.hpp"

#include <optional>
#include <variant>
#include <vector>

namespace kildall::ir {

struct Skip {};

/// `target` is a Variable or a Load, and `value` has its type.
struct Assign {
  const Expression* target;
  const Expression* value;
};

/// The scalar gets any value of its type: the next input in a concrete run.
struct Input {
  VariableId target;
};

/// Only runs in which the condition is not zero (or is zero, if `holds` is false) go on. A branch is two such edges
/// that share their condition. A point with several edges that can be taken is a free choice.
struct Assume {
  const Expression* condition;
  bool holds = true;
};

/// The assert check, at the edge's place. A condition with `&&` or `||` becomes branches that end in `Assert` of 1
/// and `Assert` of 0, both at the assertion's place.
struct Assert {
  const Expression* condition;
};

/// A local's lifetime starts afresh, uninitialised. Every local is also in that state on entry to its function.
struct Declare {
  VariableId variable;
};

/// The block of a local whose address is taken ends: pointers to it dangle. Returning does this to every local.
struct Release {
  VariableId variable;
};

/// Copies `size` bytes, as in a struct assignment.
struct Copy {
  const Expression* destination;
  const Expression* source;
  std::uint64_t size;
};

/// Sets `size` bytes to zero.
struct Clear {
  const Expression* destination;
  std::uint64_t size;
};

/// Makes an object of `size` bytes, and never fails. C's malloc is a call, not this.
struct Allocate {
  VariableId target;
  const Expression* size;
  /// On the stack (a variable-length array, alloca), it is uninitialised and lives until `Deallocate`,
  /// or until the function returns.
  /// Otherwise (While's `new`) it is zeroed and lives for ever.
  bool onStack = false;
};

/// The block of a variable-length array ends. `array` is the pointer that `Allocate` set.
struct Deallocate {
  const Expression* array;
};

/// Arguments and results are scalars. A struct argument is passed as the address of a copy, and a struct result through
/// a hidden first parameter. Where a call and a definition disagree, arguments and the result are cast, and missing
/// arguments are uninitialised.
struct Call {
  std::optional<VariableId> result;
  const Expression* callee; ///< Op::Function for a direct call
  std::vector<const Expression*> arguments;
  bool discardsResult = false; ///< otherwise a C function that returns no value fails the uninit check here
};

/// The run ends with this exit status.
struct Halt {
  const Expression* status;
};

struct Print {
  const Expression* value;
};

/// Asks the pointer analyses whether two pointers are the same non-null location. It changes nothing.
struct AliasQuery {
  const Expression* left;
  const Expression* right;
};

using Operation = std::variant<Skip, Assign, Input, Assume, Assert, Declare, Release, Copy, Clear, Allocate, Call, Halt,
                               Print, AliasQuery, Deallocate>;

/// Calls `visit` on the root of each expression that the operation evaluates. Of an assignment's target, that is only
/// the address.
template <typename Visit>
void forEachOperand(const Operation& operation, Visit&& visit) {
  std::visit(Overloaded{
                 [&](const Assign& assign) {
                   visit(*assign.value);
                   if (assign.target->op == Op::Load) visit(*assign.target->left);
                 },
                 [&](const Assume& assume) { visit(*assume.condition); },
                 [&](const Assert& check) { visit(*check.condition); },
                 [&](const Copy& copy) {
                   visit(*copy.destination);
                   visit(*copy.source);
                 },
                 [&](const Clear& clear) { visit(*clear.destination); },
                 [&](const Allocate& allocate) { visit(*allocate.size); },
                 [&](const Deallocate& deallocate) { visit(*deallocate.array); },
                 [&](const Call& call) {
                   visit(*call.callee);
                   for (const Expression* argument : call.arguments) visit(*argument);
                 },
                 [&](const Halt& halt) { visit(*halt.status); },
                 [&](const Print& print) { visit(*print.value); },
                 [&](const AliasQuery& query) {
                   visit(*query.left);
                   visit(*query.right);
                 },
                 [](const auto&) {},
             },
             operation);
}

/// The scalar variable that the operation sets by name, if any.
inline std::optional<VariableId> assignedVariable(const Operation& operation) {
  if (const auto* assign = std::get_if<Assign>(&operation); assign && assign->target->op == Op::Variable)
    return assign->target->id;
  if (const auto* input = std::get_if<Input>(&operation)) return input->target;
  if (const auto* allocate = std::get_if<Allocate>(&operation)) return allocate->target;
  if (const auto* call = std::get_if<Call>(&operation)) return call->result;
  return std::nullopt;
}

} // namespace kildall::ir
