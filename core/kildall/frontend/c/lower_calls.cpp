#include "kildall/frontend/c/lowering.hpp"
#include "kildall/ir/printer.hpp"

#include <algorithm>

namespace kildall::frontend::c {
namespace {

using Kind = Expr::Kind;

constexpr ir::Type cInt = ir::Type::integer(32, true);
constexpr int abortStatus = 134; // what a shell reports after SIGABRT

bool isAny(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// Without the conversions that cannot change whether it is zero.
const Expr* asWritten(const Expr* condition) {
  while (condition->kind == Kind::Cast && !condition->isExplicit) condition = condition->left;
  return condition;
}

bool needsBranches(const Expr* condition) {
  while (condition->kind == Kind::Not || condition->kind == Kind::Cast) condition = condition->left;
  return condition->kind == Kind::And || condition->kind == Kind::Or || condition->kind == Kind::Conditional;
}

} // namespace

Global* Lowering::calleeOf(const Expr* call) {
  const Expr* callee = call->left;
  while (callee->kind == Kind::AddressOf || (callee->kind == Kind::Dereference && callee->type->isFunction()))
    callee = callee->left;
  return callee->kind == Kind::Object && callee->type->isFunction() ? callee->entity->global : nullptr;
}

/// Refuses the functions through which control goes where the graph has no edge.
void Lowering::refuseHiddenControlFlow(const Global& callee, Place place) const {
  if (callee.definition || options_.allowsHiddenControlFlow) return;
  std::string_view what;
  if (isAny(callee.name, {"longjmp", "_longjmp", "siglongjmp", "__longjmp_chk", "setcontext", "swapcontext"}))
    what = "non-local jumps";
  if (isAny(callee.name, {"pthread_create", "thrd_create", "clone", "CreateThread"})) what = "threads";
  if (isAny(callee.name, {"signal", "sigaction", "atexit", "at_quick_exit", "on_exit"}))
    what = "signal and exit handlers";
  if (!what.empty()) program_.sources.fail(place, std::string(what) + " ('" + callee.name + "') are not supported");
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
  const std::string& name = callee.name;
  const Place place = node->place;
  const std::vector<const Expr*>& arguments = node->arguments;
  if (isAny(name, {"reach_error", "__VERIFIER_error"}) ||
      (!callee.definition &&
       isAny(name, {"__assert_fail", "__assert_rtn", "__assert_func", "__builtin_unreachable"}))) {
    code_.emit(ir::Assert{builder_.constant(0, cInt)}, place);
    return true;
  }
  if (callee.definition || node->type->isRecord() ||
      !std::all_of(arguments.begin(), arguments.end(), [](const Expr* argument) { return argument->type->isScalar(); }))
    return false;
  const bool isUnary = arguments.size() == 1;
  if (isUnary && isAny(name, {"assert", "__kildall_assert", "__VERIFIER_assert"})) {
    assertion(name == "__kildall_assert" ? asWritten(arguments[0]) : arguments[0], place);
  } else if (isUnary && isAny(name, {"__VERIFIER_assume", "__builtin_assume"})) {
    const PointId next = code_.newPoint();
    branch(arguments[0], next, ir::FunctionBuilder::nowhere, place);
    code_.enter(next);
  } else if (name.starts_with("__VERIFIER_nondet_") && arguments.empty() && node->type->isScalar()) {
    code_.emit(ir::Input{result ? *result : code_.addTemporary(node->type->lowered(), place)}, place);
  } else if (isUnary && isAny(name, {"exit", "_exit", "_Exit", "quick_exit"})) {
    code_.addEdge(code_.newPoint(), ir::Halt{builder_.cast(value(arguments[0]), cInt)}, place);
    code_.stop();
  } else if (isAny(name, {"abort", "__builtin_trap"})) {
    code_.addEdge(code_.newPoint(), ir::Halt{builder_.constant(abortStatus, cInt)}, place);
    code_.stop();
  } else if (isUnary && name == "alloca" && result && node->type->isPointer()) {
    code_.emit(ir::Allocate{*result,
                            builder_.cast(value(arguments[0]), ir::Type::integer(program_.pointerType.bits, false)),
                            true},
               place);
  } else if (arguments.size() == 2 && name == "__kildall_alias") {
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
  const bool isByName = isHarmless || (callee && callee->mayBeAbsent());
  if (isByName && !isHarmless) refuseHiddenControlFlow(*callee, place);
  ir::Call operation{result, isByName ? builder_.function(statics_.idOf(*callee), place) : value(node->left)};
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
