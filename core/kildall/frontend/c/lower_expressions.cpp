#include "kildall/frontend/c/lowering.hpp"
#include "kildall/ir/printer.hpp"

namespace kildall::frontend::c {
namespace {

using ir::Op;
using Kind = Expr::Kind;

constexpr ir::Type intType = ir::Type::integer(32, true);

/// Whether its value is a function of the value of `left`: a long sum is a long run of these.
bool isOperator(const Expr* node) {
  return node->kind == Kind::Cast || node->kind == Kind::Unary || node->kind == Kind::Not ||
         node->kind == Kind::Binary || node->kind == Kind::Advance || node->kind == Kind::Distance;
}

/// Whether its value is best made by edges that write a variable.
bool needsEdges(const Expr* node) {
  return node->kind == Kind::Call || node->kind == Kind::Conditional || node->kind == Kind::And ||
         node->kind == Kind::Or;
}

/// Whether the operand is zero exactly when the cast is.
bool keepsTruth(const Expr* cast) {
  const Type* from = cast->left->type;
  return cast->type->kind == Type::Bool ||
         (!from->isFloat() && !cast->type->isFloat() && cast->type->lowered().bits >= from->lowered().bits);
}

/// Whether the expression takes the value of an `a && b` or the like that would otherwise need a temporary.
bool isLogical(const Expr* node) {
  return node->kind == Kind::And || node->kind == Kind::Or || node->kind == Kind::Not;
}

} // namespace

Lowering::Value Lowering::value(const Expr* node) {
  const NestingGuard guard = nest(node->place);
  if (!isOperator(node)) return code_.shallow(operand(node));
  if (!isOperator(node->left)) return code_.shallow(applyOperator(node, value(node->left)));
  std::vector<const Expr*> spine;
  for (; isOperator(node); node = node->left) spine.push_back(node);
  Value result = value(node);
  for (auto step = spine.rbegin(); step != spine.rend(); ++step) result = code_.shallow(applyOperator(*step, result));
  return result;
}

Lowering::Value Lowering::operand(const Expr* node) {
  const ir::Type type = node->type->lowered();
  switch (node->kind) {
  case Kind::Constant:
    return type.isFloat() ? builder_.real(node->real, type, node->place)
                          : builder_.constant(node->value, type, node->place);
  case Kind::AddressOf: {
    // `&s.array`, unlike `s.array`, is how a copy of the members from there on is written.
    const Value taken = takenAddress(node->left);
    return taken->extent != 0 && node->type->target->size() == taken->extent && node->type->target->isArray()
               ? unconfined(taken)
               : taken;
  }
  case Kind::Comma: return value(afterCommas(node));
  case Kind::Assign:
  case Kind::Update: return assignment(node, true);
  case Kind::Old: return old_;
  case Kind::Statements: return statementExpression(node, true);
  case Kind::VariadicStart: return builder_.variable(code_.function().variadicArguments.value_or(0), node->place);
  case Kind::VariadicNext: return nextVariadic(node);
  case Kind::Overflows: return overflows(node);
  default: return needsEdges(node) ? viaTemporary(node) : load(locate(node));
  }
}

Lowering::Value Lowering::applyOperator(const Expr* node, Value left) {
  const ir::Type type = node->type->lowered();
  switch (node->kind) {
  case Kind::Cast: {
    const bool reachesContainer = node->type->isPointer() && node->type->target->tag &&
                                  node->type->target->isAggregate() && node->left->type->isPointer() &&
                                  node->left->type->target->tag != node->type->target->tag;
    const Value converted = convert(left, node->type, node->isExplicit);
    return reachesContainer && converted->op != Op::Constant ? unconfined(converted) : converted;
  }
  case Kind::Unary: return builder_.unary(node->op, left, node->place);
  case Kind::Not: return builder_.logicalNot(left, type, node->place);
  case Kind::Advance: {
    const Value index = offset(node->right);
    return advance(left, node->op == Op::Add ? index : synthetic(Op::Negate, index, nullptr), node->type->target,
                   node->place);
  }
  case Kind::Distance: {
    const Type* element = node->left->type->target;
    const Value bytes = builder_.compute(Op::Subtract, type, left, value(node->right), node->place, true);
    if (element->sizeVariable)
      return synthetic(Op::Divide, bytes, builder_.cast(builder_.variable(variableOf(*element->sizeVariable)), type));
    return element->size() <= 1 ? bytes : synthetic(Op::Divide, bytes, builder_.constant(element->size(), type));
  }
  default: return builder_.compute(node->op, type, left, value(node->right), node->place);
  }
}

/// The same pointer, free to leave the member array that it was made from.
Lowering::Value Lowering::unconfined(Value pointer) {
  return code_.shallow(builder_.add(
      {.op = Op::Cast, .type = pointer->type, .isSynthetic = true, .place = pointer->place, .left = pointer}));
}

Lowering::Value Lowering::convert(Value value, const Type* type, bool isExplicit) {
  if (type->kind == Type::Bool && value->type.bits != 1) return truth(value, type->lowered());
  return builder_.cast(value, type->lowered(), isExplicit);
}

/// 1 if `value` is not zero, else 0.
Lowering::Value Lowering::truth(Value value, ir::Type type) {
  if (!ir::isComparison(value->op))
    return builder_.compute(Op::NotEqual, type, value, builder_.zero(value->type), value->place);
  return value->type == type ? value : builder_.compute(value->op, type, value->left, value->right, value->place);
}

Lowering::Value Lowering::synthetic(Op op, Value left, Value right) {
  return builder_.compute(op, left->type, left, right, left->place, true);
}

/// `value` in a form that is cheap to evaluate again and gives the same each time.
Lowering::Value Lowering::stable(Value value) {
  bool isVolatile = false;
  ir::forEachNode(*value, [&](const ir::Expression& node) { isVolatile = isVolatile || node.isVolatile; });
  return isVolatile || value->depth > 4 ? code_.spill(value, ir::toString(program_, *value)) : value;
}

void Lowering::assignTo(const Location& target, const Expr* source, Place place) {
  if (target.variable && !target.variable->isVolatile && needsEdges(source))
    computeInto(target.variable->id, source, place);
  else
    store(target, value(source), place);
}

/// `target` has the type of `node`, and is written last.
void Lowering::computeInto(ir::VariableId target, const Expr* node, Place place) {
  const NestingGuard guard = nest(node->place);
  if (node->kind == Kind::Call) {
    call(node, target, node->place);
  } else if (node->kind == Kind::Conditional) {
    choose(node, [&](const Expr* arm) { computeInto(target, arm, place); });
  } else if (needsEdges(node)) {
    code_.assignTruth(target, place, [&](PointId ifTrue, PointId ifFalse) { branch(node, ifTrue, ifFalse, place); });
  } else {
    code_.assign(target, value(node), place);
  }
}

Lowering::Value Lowering::viaTemporary(const Expr* node) {
  const Global* callee = node->kind == Kind::Call ? calleeOf(node) : nullptr;
  const ir::VariableId temporary =
      code_.addTemporary(node->type->lowered(), node->place, callee ? callee->name + "()" : "");
  computeInto(temporary, node, node->place);
  return builder_.variable(temporary, node->place);
}

/// Of a scalar.
Lowering::Value Lowering::assignment(const Expr* node, bool isUsed) {
  const Expr* left = node->left;
  // Nothing but this function's own code can change such a variable, so it can stand for the assignment's value.
  const bool isPrivate = left->kind == Kind::Object && !left->entity->global && !left->entity->escapes &&
                         !left->type->qualifiers.isVolatile;
  const Location target = locate(left);
  Value result = nullptr;
  if (node->kind == Kind::Update) {
    old_ = load(target);
    if (isUsed && node->yieldsOld) old_ = result = code_.spill(old_, "old(" + ir::toString(program_, *old_) + ")");
    if (result && isPrivate) old_ = target.variable; // `i := i + 1` is what analyses know best
  }
  if (!isUsed || result || isPrivate) {
    assignTo(target, node->right, left->place);
    return result ? result : target.variable;
  }
  result = value(node->right);
  if (result->op != Op::Constant) result = code_.spill(result, ir::toString(program_, *load(target)));
  store(target, result, left->place);
  return target.bitField ? truncatedTo(*target.bitField, result) : result;
}

Lowering::Value Lowering::statementExpression(const Expr* node, bool isUsed) {
  const Block* outer = block_;
  enterBlock(node->body->block);
  for (const Stmt* child : node->body->children) statement(*child);
  Value result = nullptr;
  if (isUsed && node->type->isRecord()) {
    result = temporaryObject(node->type, node->place);
    code_.emit(ir::Copy{result, aggregateValue(node->left), node->type->size()}, node->place);
  } else if (isUsed) {
    result = viaTemporary(node->left);
  } else if (node->left) {
    discard(node->left);
  }
  travel(outer, node->place);
  block_ = outer;
  return result;
}

/// For a struct, its address.
Lowering::Value Lowering::nextVariadic(const Expr* node) {
  const Location list = locate(node->left);
  const ir::Type type = node->type->isScalar() ? node->type->lowered() : program_.pointerType;
  const Value result = code_.spill(builder_.load(load(list), type, node->place), "va_arg()");
  store(list, builder_.element(load(list), builder_.constant(1), ir::Function::variadicSlot, node->place), node->place);
  return result;
}

Lowering::Value Lowering::overflows(const Expr* node) {
  const Value left = builder_.cast(value(node->left), {});
  const Value right = builder_.cast(value(node->right), {});
  const Value exact = code_.spill(synthetic(node->op, left, right));
  const Value wrapped = builder_.cast(exact, node->third->type->lowered());
  store(locate(node->third), wrapped, node->place);
  return builder_.compute(Op::NotEqual, node->type->lowered(), builder_.cast(wrapped, {}), exact, node->place);
}

/// Evaluates all but the last operand of a run of commas, and returns that one.
const Expr* Lowering::afterCommas(const Expr* node) {
  for (; node->kind == Kind::Comma; node = node->right) {
    std::vector<const Expr*> operands;
    const Expr* first = node->left;
    for (; first->kind == Kind::Comma; first = first->left) operands.push_back(first->right);
    discard(first);
    for (auto next = operands.rbegin(); next != operands.rend(); ++next) discard(*next);
  }
  return node;
}

/// Keeps the checks of a value that nothing uses.
void Lowering::evaluate(Value value) {
  if (value->left) code_.spill(value);
}

void Lowering::discard(const Expr* node) {
  const NestingGuard guard = nest(node->place);
  node = afterCommas(node);
  switch (node->kind) {
  case Kind::Object: break;
  case Kind::Cast: discard(node->left); break;
  case Kind::Call: call(node, std::nullopt, node->place); break;
  case Kind::Statements: statementExpression(node, false); break;
  case Kind::Conditional: choose(node, [&](const Expr* arm) { discard(arm); }); break;
  case Kind::And:
  case Kind::Or: {
    const PointId more = code_.newPoint();
    const PointId done = code_.newPoint();
    branch(node->left, node->kind == Kind::And ? more : done, node->kind == Kind::And ? done : more, node->place);
    code_.enter(more);
    discard(node->right);
    code_.enter(done);
    break;
  }
  case Kind::Assign:
  case Kind::Update:
    if (node->type->isScalar()) {
      assignment(node, false);
    } else {
      const Value source = aggregateValue(node->right);
      code_.emit(ir::Copy{address(node->left, node->left->place, true), source, node->type->size()}, node->left->place);
    }
    break;
  default: evaluate(node->type->isScalar() ? value(node) : address(node, node->place, false));
  }
}

/// Lowers a chain `a ? b : c ? d : e`, with `arm` for each of `b`, `d` and `e`.
void Lowering::choose(const Expr* node, const std::function<void(const Expr*)>& arm) {
  const PointId done = code_.newPoint();
  for (; node->kind == Kind::Conditional; node = node->third) {
    const PointId then = code_.newPoint();
    const PointId otherwise = code_.newPoint();
    branch(node->left, then, otherwise, node->place);
    code_.enter(then);
    arm(node->right);
    code_.jump(done);
    code_.enter(otherwise);
  }
  arm(node);
  code_.enter(done);
}

void Lowering::branch(const Expr* condition, PointId ifTrue, PointId ifFalse, Place place) {
  const NestingGuard guard = nest(condition->place);
  const Expr* node = afterCommas(condition);
  const bool comparesWithZero = node->kind == Kind::Binary && (node->op == Op::Equal || node->op == Op::NotEqual) &&
                                isLogical(node->left) && node->right->kind == Kind::Constant && !node->right->isTrue();
  if (node->kind == Kind::Constant) {
    code_.jump(node->isTrue() ? ifTrue : ifFalse);
  } else if (node->kind == Kind::Not || (comparesWithZero && node->op == Op::Equal)) {
    branch(node->left, ifFalse, ifTrue, place);
  } else if (comparesWithZero || (node->kind == Kind::Cast && keepsTruth(node))) {
    branch(node->left, ifTrue, ifFalse, place);
  } else if (node->kind == Kind::Conditional) {
    choose(node, [&](const Expr* arm) { branch(arm, ifTrue, ifFalse, place); });
  } else if (const Kind kind = node->kind; kind == Kind::And || kind == Kind::Or) {
    std::vector<const Expr*> operands;
    for (; node->kind == kind; node = node->left) operands.push_back(node->right);
    for (operands.push_back(node); operands.size() > 1; operands.pop_back()) {
      const PointId next = code_.newPoint();
      branch(operands.back(), kind == Kind::And ? next : ifTrue, kind == Kind::And ? ifFalse : next, place);
      code_.enter(next);
    }
    branch(operands[0], ifTrue, ifFalse, place);
  } else {
    const Value tested = value(node);
    code_.branch(tested->type.isMachineInteger() ? tested : truth(tested, intType), ifTrue, ifFalse, place);
  }
}

} // namespace kildall::frontend::c
