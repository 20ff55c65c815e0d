// What the outcome of a test says about the state.
#include "kildall/analysis/engine/evaluator.hpp"
#include "kildall/analysis/engine/products.hpp"
#include "kildall/ir/arithmetic.hpp"

#include <algorithm>

namespace kildall::analysis {

using ir::Op;

namespace {

constexpr domain::Dim firstCellDim = 1U << 29;

/// Whether it may be an address that the analysis cannot tell from any object's.
bool isUncertain(const Value& value) {
  const Targets& targets = value.targets;
  return targets.has(Targets::Dangling) ||
         ((targets.has(Targets::Number) || targets.has(Targets::NearNull)) && !value.number.isWithin(nullPage()));
}

bool isTruthValue(const ir::Expression& expression) {
  constexpr unsigned maxDepth = 8; // each level evaluates its operands again
  const bool isConnective = (expression.op == Op::And || expression.op == Op::Or) && expression.depth <= maxDepth;
  return ir::isComparison(expression.op) ||
         (isConnective && isTruthValue(*expression.left) && isTruthValue(*expression.right));
}

} // namespace

Term Evaluator::bindCell(const Location& location, ir::Type type, const Range& range) {
  const auto known = std::find_if(boundCells_.begin(), boundCells_.end(), [&](const BoundCell& cell) {
    return cell.type == type && cell.location.offsets == location.offsets &&
           cell.location.targets.leq(location.targets);
  });
  const auto dim = firstCellDim + static_cast<domain::Dim>(known - boundCells_.begin());
  if (known == boundCells_.end()) {
    boundCells_.push_back({location, type});
    state_.numbers.assign(dim, Term(range));
  }
  return Term::variable(dim);
}

void Evaluator::writeBackCells() {
  domain::Dim dim = firstCellDim;
  for (const BoundCell& cell : std::exchange(boundCells_, {})) {
    const Range range = state_.numbers.rangeOf(dim);
    state_.numbers.forget(dim++);
    if (state_.isBottom()) return;
    Operand held = memory.load(cell.location, cell.type);
    if (held.value.number.leq(range)) continue;
    held.value.number = held.value.number.meet(range);
    memory.store(cell.location, cell.type, std::move(held));
  }
}

void Evaluator::refine(const ir::Expression* source, const std::function<void(Value&)>& change) {
  // Widening a float changes no value.
  while (source && source->op == Op::Cast && source->left->type.kind == source->type.kind &&
         source->left->type.bits <= source->type.bits)
    source = source->left;
  if (!source || source->isVolatile || state_.isBottom()) return;
  Location location;
  if (source->op == Op::Variable) {
    location = {run_.objects[source->id].pointer, Range(0)};
  } else if (source->op == Op::Load) {
    Value address;
    run_.isolate([&] { address = Evaluator(run_, state_).evaluate(*source->left).value; });
    location = {address.targets, address.number};
  }
  if (state_.isBottom() || !memory.isExact(location)) return;
  const ObjectId object = location.targets.objects().front();
  const ir::Type type = storedType(source->type);
  Operand held = memory.load(location, type);
  change(held.value);
  if (source->type.isFloat()) held.value.real = held.value.real.roundedTo(source->type);
  if (!run_.objects.isScalarVariable(object))
    memory.store(location, type, std::move(held));
  else if (run_.objects.typeOf(object) == type)
    state_.setScalar(object, {held.value.targets, held.value.real, held.value.mayBeUninitialised()});
}

/// `(a < b) & (c < d)` says what `&&` would, except that both sides are always evaluated.
bool Evaluator::assumeBitwiseLogic(const ir::Expression& condition, bool holds) {
  if ((condition.op != Op::And && condition.op != Op::Or) || !isTruthValue(condition)) return false;
  evaluate(condition);
  State otherwise = (condition.op == Op::And) == holds ? State() : state_;
  assume(*condition.left, holds);
  if ((condition.op == Op::And) == holds)
    assume(*condition.right, holds);
  else
    Evaluator(run_, otherwise).assume(*condition.right, holds);
  state_.join(otherwise);
  return true;
}

void Evaluator::assume(const ir::Expression& condition, bool holds) {
  if (const auto known = run_.isAssisted ? knownWord(condition) : std::nullopt)
    return (*known != 0) == holds ? void() : state_.setBottom();
  if (boundCells_.empty() && assumeBitwiseLogic(condition, holds)) return;
  const bool isComparison = ir::isComparison(condition.op);
  const ir::Expression& leftSource = isComparison ? *condition.left : condition;
  const ir::Expression* rightSource = isComparison ? condition.right : nullptr;
  const ir::Op stated = isComparison ? condition.op : Op::NotEqual;
  bindsCells_ = true;
  const Operand left = operandOf(leftSource);
  const Operand right = rightSource ? operandOf(*rightSource) : Operand{Value::zero(leftSource.type)};
  bindsCells_ = false;
  if (state_.isBottom() || left.value.isBottom() || right.value.isBottom()) return state_.setBottom();
  const ir::Op op = holds ? stated : ir::negated(stated);
  const std::optional<Fault> survived = std::exchange(run_.fault, std::nullopt);
  if (leftSource.type.isFloat())
    assumeFloats(stated, holds, &leftSource, left, rightSource, right);
  else if (leftSource.type.isPointer() || !left.value.targets.isPlain() || !right.value.targets.isPlain())
    assumePointers(op, &leftSource, left, rightSource, right);
  else
    assumeIntegers(sideOf(condition, op, left, right), left, right);
  if (op == Op::NotEqual && right.value.isZero()) noteNonZero(left);
  if (!boundCells_.empty()) writeBackCells();
  run_.fault = state_.isBottom() ? std::nullopt : survived;
}

/// Where edges are followed case by case, `a != b` becomes `a < b` or `a > b`, each of which is convex.
Op Evaluator::sideOf(const ir::Expression& condition, Op op, const Operand& left, const Operand& right) {
  const Range& a = left.value.number;
  const Range& b = right.value.number;
  // A result that is tested at once and then dies, as that of `unknown()` does, is not worth two states.
  const bool isFleeting = condition.op == Op::Variable && run_.program.variables[condition.id].isTemporary;
  if (op != Op::NotEqual || isFleeting || !choices_ || !boundCells_.empty() || a.low() >= b.high() ||
      a.high() <= b.low())
    return op;
  const auto side = choose({On::Side, condition.site, 2});
  return !side ? op : *side == 0 ? Op::Less : Op::Greater;
}

/// Only the analyses on ranges keep this: a named domain runs unhelped, and the relational ones split on the sign.
void Evaluator::noteNonZero(const Operand& tested) {
  const bool leavesHole =
      tested.value.targets.isPlain() && tested.value.number.low() < 0 && tested.value.number.high() > 0;
  if (!run_.isAssisted || run_.traits.isRelational || !leavesHole || state_.isBottom()) return;
  if (!tested.term || !tested.term.isVariable() || !run_.objects.isScalarVariable(tested.term.dim())) return;
  Scalar scalar = state_.scalar(tested.term.dim());
  scalar.mayBeZero = false;
  state_.setScalar(tested.term.dim(), std::move(scalar));
}

void Evaluator::assumeIntegers(Op op, const Operand& left, const Operand& right) {
  if (run_.isAssisted || (!left.term && !right.term)) {
    const auto isPossible = [&](Op each) {
      const Range& a = left.value.number;
      const Range& b = right.value.number;
      switch (each) {
      case Op::Equal: return a.constant() ? b.contains(*a.constant()) : !a.meet(b).isBottom();
      case Op::NotEqual: return !a.constant() || a != b;
      case Op::Less: return a.low() < b.high();
      case Op::LessEqual: return a.low() <= b.high();
      case Op::Greater: return a.high() > b.low();
      default: return a.high() >= b.low();
      }
    };
    if (!isPossible(op)) return state_.setBottom();
    if (!isPossible(ir::negated(op)) || (!left.term && !right.term)) return;
  }
  const domain::Constraint constraint = constraintOf(op, left.asTerm(), right.asTerm());
  const std::vector<bool>& pack = run_.settings.pack;
  const auto isOutsidePack = [&](const Term& part) {
    return part.isVariable() && part.dim() < pack.size() && !pack[part.dim()];
  };
  if (left.term.anyPart(isOutsidePack) || right.term.anyPart(isOutsidePack)) {
    ++run_.outcome.usage.testsOutsidePack;
    state_.numbers.assume(constraintOf(op, left.asTerm(), Term(right.value.number)));
    return state_.numbers.assume(constraintOf(op, Term(left.value.number), right.asTerm()));
  }
  state_.numbers.assume(constraint);
  if (!run_.settings.multiplied.empty()) multiplyEqualities(state_.numbers, run_.settings.multiplied);
}

void Evaluator::assumePointers(Op op, const ir::Expression* leftSource, const Operand& left,
                               const ir::Expression* rightSource, const Operand& right) {
  const Targets& a = left.value.targets;
  const Targets& b = right.value.targets;
  const bool isEquality = op == Op::Equal || op == Op::NotEqual;
  if (isEquality && left.value.isZero() && !right.value.isZero())
    return assumePointers(op, rightSource, right, leftSource, left);
  if (haveComparableOffsets(leftSource->type, left.value, right.value)) return assumeIntegers(op, left, right);
  const auto mayHaveWrapped = [&](const Value& value) {
    return leftSource->type.isMachineInteger() && !value.targets.isPlain() && !memory.isNearObject(value);
  };
  if (!isEquality || mayHaveWrapped(left.value) || mayHaveWrapped(right.value)) return;

  if (right.value.isZero()) {
    const unsigned zeroFlags = Targets::Null | (left.value.number.is(0) ? Targets::Number | Targets::NearNull : 0);
    const bool mayBeZero = (a.flags() & (Targets::Null | Targets::Number | Targets::NearNull)) != 0;
    const Targets kept = op == Op::NotEqual ? a.withFlags(a.flags() & ~zeroFlags)
                         : !mayBeZero       ? Targets()
                                            : Value::zero(leftSource->type).targets;
    if (kept.isEmpty()) return state_.setBottom();
    if (op == Op::Equal || a.isPlain()) assumeIntegers(op, left, right);
    if (op == Op::Equal && !left.value.number.contains(0)) return state_.setBottom();
    return refine(leftSource, [&](Value& value) {
      value.targets = kept;
      if (op == Op::Equal) value.number = Range(0);
    });
  }
  if (op == Op::NotEqual) return;
  if (isUncertain(left.value) || isUncertain(right.value)) {
    run_.expose(a);
    return run_.expose(b);
  }
  if (memory.mayShareStorage(a, b)) return;
  constexpr unsigned baseless = Targets::Number | Targets::Null | Targets::NearNull;
  const auto matching = [](const Targets& mine, const Targets& theirs) {
    return mine.meet(theirs.withFlags((theirs.flags() & baseless) != 0 ? baseless : 0));
  };
  if (matching(a, b).isEmpty()) return state_.setBottom();
  assumeIntegers(op, left, right);
  refine(leftSource, [&](Value& value) { value.targets = matching(a, b); });
  refine(rightSource, [&](Value& value) { value.targets = matching(b, a); });
}

void Evaluator::assumeFloats(Op op, bool holds, const ir::Expression* leftSource, const Operand& left,
                             const ir::Expression* rightSource, const Operand& right) {
  const FloatRange a = FloatRange::compare(op, holds, leftSource->type, left.value.real, right.value.real);
  const FloatRange b = FloatRange::compare(mirrored(op), holds, leftSource->type, right.value.real, left.value.real);
  if (a.isEmpty() || b.isEmpty()) return state_.setBottom();
  if (!left.value.real.leq(a)) refine(leftSource, [&](Value& value) { value.real = a; });
  if (!right.value.real.leq(b)) refine(rightSource, [&](Value& value) { value.real = b; });
}

Operand Evaluator::truthOf(const ir::Expression& comparison) {
  const auto after = [&](bool holds) {
    State copy = state_;
    Evaluator inner(run_, copy, choices_);
    // Its scratch variables come after those in use here.
    inner.boundCells_ = boundCells_;
    inner.assume(comparison, holds);
    return copy;
  };
  const State ifTrue = after(true);
  const State ifFalse = after(false);
  if (ifTrue.isBottom() && ifFalse.isBottom()) return end();
  if (ifTrue.isBottom() || ifFalse.isBottom()) return constantOperand(ifFalse.isBottom() ? 1 : 0);
  const auto choice = boundCells_.empty() ? choose({On::Truth, comparison.site, 2}) : std::nullopt;
  if (!choice) return {Value::integer(Interval(0, 1))};
  state_ = *choice == 1 ? ifTrue : ifFalse;
  return constantOperand(*choice);
}

} // namespace kildall::analysis
