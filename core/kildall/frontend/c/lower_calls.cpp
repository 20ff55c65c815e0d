#include "kildall/frontend/c/known_functions.hpp"
#include "kildall/frontend/c/lowering.hpp"
#include "kildall/ir/printer.hpp"

#include <algorithm>

namespace kildall::frontend::c {
namespace {

using Kind = Expr::Kind;

constexpr ir::Type cInt = ir::Type::integer(32, true);

/// Without the conversions that cannot change whether it is zero.
const Expr* asWritten(const Expr* condition) {
  while (condition->kind == Kind::Cast && !condition->isExplicit) condition = condition->left;
  return condition;
}

bool needsBranches(const Expr* condition) {
  while (condition->kind == Kind::Not || condition->kind == Kind::Cast) condition = condition->left;
  return condition->kind == Kind::And || condition->kind == Kind::Or || condition->kind == Kind::Conditional;
}

/// Whether the machine code that passes a `given` leaves a `taken` where the other side looks for one.
bool arrivesAs(const Type* given, const Type* taken) {
  if (given->isFloat() != taken->isFloat() || given->isRecord() != taken->isRecord()) return false;
  return given->isFloat() || given->isRecord() ? given->size() == taken->size() : given->size() >= taken->size();
}

/// A declaration in another file, or the lack of one, may have given the call other types than the definition has.
bool agreesWithDefinition(const Expr& call, const Global& callee, bool usesResult) {
  const Type& defined = *callee.type;
  const std::vector<Entity*>& parameters = callee.definition->parameters;
  for (std::size_t i = 0; i < std::min(call.arguments.size(), parameters.size()); ++i) {
    const Type* given = call.arguments[i]->type;
    const bool isPromoted = !defined.hasPrototype && given->isFloat() && parameters[i]->type->isFloat();
    if (!isPromoted && !arrivesAs(given, parameters[i]->type)) return false;
  }
  const bool matters = (usesResult && !defined.target->isVoid()) || call.type->isRecord() || defined.target->isRecord();
  return !matters || arrivesAs(defined.target, call.type);
}

} // namespace

Global* Lowering::calleeOf(const Expr* call) {
  const Expr* callee = call->left;
  while (callee->kind == Kind::AddressOf || (callee->kind == Kind::Dereference && callee->type->isFunction()))
    callee = callee->left;
  return callee->kind == Kind::Object && callee->type->isFunction() ? callee->entity->global : nullptr;
}

void Lowering::assertion(const Expr* condition, Place place) {
  if (needsBranches(condition)) {
    code_.assertion(cInt, place, [&](PointId holds, PointId fails) { branch(condition, holds, fails, place); });
    return;
  }
  const Value tested = value(condition);
  code_.emit(ir::Assert{tested->type.isMachineInteger() ? tested : truth(tested, cInt)}, place);
}

/// Lowers a call of a function that the IR has an operation for, if it is one.
bool Lowering::intrinsic(const Global& callee, const Expr* node, std::optional<ir::VariableId> result) {
  const Place place = node->place;
  const std::vector<const Expr*>& arguments = node->arguments;
  const Meaning meaning = meaningOf(callee);
  if (meaning == Meaning::Fails) {
    code_.emit(ir::Assert{builder_.constant(0, cInt)}, place);
    return true;
  }
  if (meaning == Meaning::None || node->type->isRecord() ||
      !std::all_of(arguments.begin(), arguments.end(), [](const Expr* argument) { return argument->type->isScalar(); }))
    return false;
  const bool isUnary = arguments.size() == 1;
  if (isUnary && meaning == Meaning::Asserts) {
    assertion(callee.name == "__kildall_assert" ? asWritten(arguments[0]) : arguments[0], place);
  } else if (isUnary && meaning == Meaning::Assumes) {
    const PointId next = code_.newPoint();
    branch(arguments[0], next, ir::FunctionBuilder::nowhere, place);
    code_.enter(next);
  } else if (meaning == Meaning::Input && arguments.empty() && node->type->isScalar()) {
    code_.emit(ir::Input{result ? *result : code_.addTemporary(node->type->lowered(), place)}, place);
  } else if (isUnary && meaning == Meaning::Exits) {
    code_.addEdge(code_.newPoint(), ir::Halt{builder_.cast(value(arguments[0]), cInt)}, place);
    code_.stop();
  } else if (meaning == Meaning::Aborts) {
    code_.addEdge(code_.newPoint(), ir::Halt{builder_.constant(abortStatus, cInt)}, place);
    code_.stop();
  } else if (isUnary && meaning == Meaning::Allocates && result && node->type->isPointer()) {
    code_.emit(ir::Allocate{*result,
                            builder_.cast(value(arguments[0]), ir::Type::integer(program_.pointerType.bits, false)),
                            true},
               place);
  } else if (arguments.size() == 2 && meaning == Meaning::AsksAlias) {
    const Value left = builder_.cast(value(arguments[0]), program_.pointerType);
    code_.emit(ir::AliasQuery{left, builder_.cast(value(arguments[1]), program_.pointerType)}, place);
  } else {
    return false;
  }
  return true;
}

Lowering::Value Lowering::call(const Expr* node, std::optional<ir::VariableId> result, Place place) {
  Global* callee = calleeOf(node);
  if (callee && intrinsic(*callee, node, result)) return nullptr;
  // Ignoring a signal, or restoring its default, installs no handler.
  const bool isHarmless =
      callee && callee->name == "signal" && node->arguments.size() == 2 && node->arguments[1]->isConstant;
  if (callee && !isHarmless) statics_.refuseHiddenControlFlow(*callee, place);
  if (callee && callee->definition && !callee->isLibrary && !agreesWithDefinition(*node, *callee, result.has_value()))
    statics_.assume(place, "a call of '" + callee->name + "' with other types than its definition has converts them");
  ir::Call operation{result, callee ? builder_.function(statics_.idOf(*callee), place) : value(node->left)};
  operation.discardsResult = !result;
  Value resultAddress = nullptr;
  if (node->type->isRecord()) {
    resultAddress = temporaryObject(node->type, place, callee ? callee->name + "()" : "");
    if (!isTakingAddress_) code_.emit(ir::Declare{resultAddress->id}, place); // the callee may return no value
    operation.arguments.push_back(resultAddress);
  }
  for (const Expr* argument : node->arguments) {
    if (argument->type->isScalar()) {
      operation.arguments.push_back(value(argument));
      continue;
    }
    const Value source = aggregateValue(argument);
    const Value copy =
        temporaryObject(argument->type, argument->place, "copy(" + ir::objectAt(program_, *source) + ")");
    code_.emit(ir::Copy{copy, source, argument->type->size()}, argument->place);
    operation.arguments.push_back(copy);
  }
  code_.emit(std::move(operation), place);
  return resultAddress;
}

} // namespace kildall::frontend::c
