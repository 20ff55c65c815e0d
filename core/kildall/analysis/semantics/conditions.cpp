#include "kildall/analysis/semantics/conditions.hpp"

#include "kildall/domain/products.hpp"
#include "kildall/ir/arithmetic.hpp"

#include <algorithm>

namespace kildall::analysis {

using ir::Op;

namespace {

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

/// Passes on what the test has shown of each scalar that it read: to its cell, and to what its witness stands for.
void Conditions::settleReads() {
  for (const TestedRead& read : std::exchange(reads_, {})) {
    const Range range = state_.numbers.bounds(read.value);
    if (read.value.dim() >= Evaluator::firstTestedDim) state_.numbers.forget(read.value.dim());
    if (read.witness && (range.is(0) || !range.contains(0)))
      memory::assumeWitness(state_.numbers, read.witness, range.is(0));
    if (state_.isBottom() || !read.cell) continue;
    Value held = evaluator_.access.load(*read.cell, read.type).value;
    if (held.number.leq(range)) continue;
    held.number = held.number.meet(range);
    evaluator_.access.memory.narrow(*read.cell, read.type, held);
  }
}

/// `(a < b) & (c < d)` says what `&&` would, except that both sides are always evaluated.
bool Conditions::assumeBitwiseLogic(const ir::Expression& condition, bool holds) {
  if ((condition.op != Op::And && condition.op != Op::Or) || !isTruthValue(condition)) return false;
  evaluator_.evaluate(condition);
  State otherwise = (condition.op == Op::And) == holds ? State() : state_;
  assume(*condition.left, holds);
  if ((condition.op == Op::And) == holds)
    assume(*condition.right, holds);
  else
    Conditions(context_, otherwise).assume(*condition.right, holds);
  state_.join(otherwise);
  return true;
}

void Conditions::assume(const ir::Expression& condition, bool holds) {
  if (const auto known = context_.precision.isAssisted ? evaluator_.knownWord(condition) : std::nullopt)
    return (*known != 0) == holds ? void() : state_.setBottom();
  if (reads_.empty() && assumeBitwiseLogic(condition, holds)) return;
  const bool isComparison = ir::isComparison(condition.op);
  const ir::Expression& leftSource = isComparison ? *condition.left : condition;
  const ir::Expression* rightSource = isComparison ? condition.right : nullptr;
  const ir::Op stated = isComparison ? condition.op : Op::NotEqual;
  const Operand left = evaluator_.evaluateTested(leftSource, reads_);
  const Operand right =
      rightSource ? evaluator_.evaluateTested(*rightSource, reads_) : Operand{Value::zero(leftSource.type)};
  if (state_.isBottom() || left.value.isBottom() || right.value.isBottom()) return state_.setBottom();
  const ir::Op op = holds ? stated : ir::negated(stated);
  const std::optional<Fault> survived = std::exchange(context_.reporter.fault, std::nullopt);
  if (leftSource.type.isFloat())
    assumeFloats(stated, holds, &leftSource, left, rightSource, right);
  else if (leftSource.type.isPointer() || !left.value.targets.isPlain() || !right.value.targets.isPlain())
    assumePointers(op, &leftSource, left, rightSource, right);
  else
    assumeIntegers(sideOf(condition, op, left, right), left, right);
  if (op == Op::NotEqual && right.value.isZero()) noteNonZero(left);
  if (op == Op::Equal && right.value.isZero() && left.isNeverZero()) state_.setBottom();
  if (!reads_.empty()) settleReads();
  context_.reporter.fault = state_.isBottom() ? std::nullopt : survived;
}

/// Where edges are followed case by case, `a != b` becomes `a < b` or `a > b`, each of which is convex.
Op Conditions::sideOf(const ir::Expression& condition, Op op, const Operand& left, const Operand& right) {
  const Range& a = left.value.number;
  const Range& b = right.value.number;
  // A result that is tested at once and then dies, as that of `unknown()` does, is not worth two states.
  const bool isFleeting = condition.op == Op::Variable && context_.program.variables[condition.id].isTemporary;
  if (op != Op::NotEqual || isFleeting || !choices_ || !reads_.empty() || a.low() >= b.high() || a.high() <= b.low())
    return op;
  const auto side = choose(choices_, {On::Side, condition.site, 2});
  return !side ? op : *side == 0 ? Op::Less : Op::Greater;
}

/// A named domain runs unhelped, and an analysis that splits on the sign has no need of the hole.
void Conditions::noteNonZero(const Operand& tested) {
  if (tested.witness) memory::assumeWitness(state_.numbers, tested.witness, false);
  const bool leavesHole =
      tested.value.targets.isPlain() && tested.value.number.low() < 0 && tested.value.number.high() > 0;
  if (!context_.precision.isAssisted || choices_ || !leavesHole || state_.isBottom()) return;
  if (!tested.term || !tested.term.isVariable() || tested.term.dim() >= context_.program.variables.size()) return;
  memory::Scalar scalar = state_.scalar(tested.term.dim());
  scalar.mayBeZero = false;
  state_.setScalar(tested.term.dim(), std::move(scalar));
}

void Conditions::assumeIntegers(Op op, const Operand& left, const Operand& right) {
  if (context_.precision.isAssisted || (!left.term && !right.term)) {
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
  const auto isOutsidePack = [&](const Term& part) {
    return part.isVariable() && !context_.precision.isInPack(part.dim());
  };
  if (left.term.anyPart(isOutsidePack) || right.term.anyPart(isOutsidePack)) {
    ++context_.reporter.outcome.usage.testsOutsidePack;
    state_.numbers.assume(constraintOf(op, left.asTerm(), Term(right.value.number)));
    return state_.numbers.assume(constraintOf(op, Term(left.value.number), right.asTerm()));
  }
  state_.numbers.assume(constraint);
  if (!context_.settings.multiplied.empty()) multiplyEqualities(state_.numbers, context_.settings.multiplied);
}

void Conditions::assumePointers(Op op, const ir::Expression* leftSource, const Operand& left,
                                const ir::Expression* rightSource, const Operand& right) {
  const Targets& a = left.value.targets;
  const Targets& b = right.value.targets;
  const bool isEquality = op == Op::Equal || op == Op::NotEqual;
  if (isEquality && left.value.isZero() && !right.value.isZero())
    return assumePointers(op, rightSource, right, leftSource, left);
  if (Addresses(context_, state_).haveComparableOffsets(leftSource->type, left.value, right.value))
    return assumeIntegers(op, left, right);
  const auto mayHaveWrapped = [&](const Value& value) {
    return leftSource->type.isMachineInteger() && !value.targets.isPlain() && !evaluator_.access.isNearObject(value);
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
    return evaluator_.refine(leftSource, [&](Value& value) {
      value.targets = kept;
      if (op == Op::Equal) value.number = Range(0);
    });
  }
  if (op == Op::NotEqual) return;
  if (isUncertain(left.value) || isUncertain(right.value)) {
    context_.exposure.add(a);
    return context_.exposure.add(b);
  }
  if (evaluator_.access.mayShareStorage(a, b)) return;
  constexpr unsigned baseless = Targets::Number | Targets::Null | Targets::NearNull;
  const auto matching = [](const Targets& mine, const Targets& theirs) {
    return mine.meet(theirs.withFlags((theirs.flags() & baseless) != 0 ? baseless : 0));
  };
  if (matching(a, b).isEmpty()) return state_.setBottom();
  assumeIntegers(op, left, right);
  evaluator_.refine(leftSource, [&](Value& value) { value.targets = matching(a, b); });
  evaluator_.refine(rightSource, [&](Value& value) { value.targets = matching(b, a); });
}

void Conditions::assumeFloats(Op op, bool holds, const ir::Expression* leftSource, const Operand& left,
                              const ir::Expression* rightSource, const Operand& right) {
  const FloatRange a = FloatRange::compare(op, holds, leftSource->type, left.value.real, right.value.real);
  const FloatRange b =
      FloatRange::compare(memory::mirrored(op), holds, leftSource->type, right.value.real, left.value.real);
  if (a.isEmpty() || b.isEmpty()) return state_.setBottom();
  if (!left.value.real.leq(a)) evaluator_.refine(leftSource, [&](Value& value) { value.real = a; });
  if (!right.value.real.leq(b)) evaluator_.refine(rightSource, [&](Value& value) { value.real = b; });
}

/// A term that is positive just where the comparison holds, if there is one.
Term Conditions::witnessOf(const ir::Expression& comparison) {
  if (!context_.precision.keepsWitnesses || comparison.left->type.isFloat() || comparison.left->depth > 4) return {};
  const Operand left = evaluator_.evaluate(*comparison.left);
  const Operand right = evaluator_.evaluate(*comparison.right);
  const bool areNumbers =
      !comparison.left->type.isPointer() && left.value.targets.isPlain() && right.value.targets.isPlain();
  if (state_.isBottom() ||
      !(areNumbers ||
        Addresses(context_, state_).haveComparableOffsets(comparison.left->type, left.value, right.value)))
    return {};
  const Term rise = right.asTerm() - left.asTerm();
  switch (comparison.op) {
  case Op::Less: return rise;
  case Op::LessEqual: return rise + 1;
  case Op::Greater: return 0 - rise;
  case Op::GreaterEqual: return 1 - rise;
  default: break;
  }
  if (!left.witness || !right.value.isZero()) return {};
  return comparison.op == Op::NotEqual ? left.witness : 1 - left.witness;
}

Operand Conditions::truthOf(const ir::Expression& comparison) {
  const auto after = [&](bool holds) {
    State copy = state_;
    Conditions(context_, copy, choices_, &reads_).assume(comparison, holds);
    return copy;
  };
  const State ifTrue = after(true);
  const State ifFalse = after(false);
  if (ifTrue.isBottom() && ifFalse.isBottom()) state_.setBottom();
  if (state_.isBottom()) return {};
  if (ifTrue.isBottom() || ifFalse.isBottom()) return constantOperand(ifFalse.isBottom() ? 1 : 0);
  const auto choice = reads_.empty() ? choose(choices_, {On::Truth, comparison.site, 2}) : std::nullopt;
  if (!choice) return {Value::integer(Interval(0, 1)), {}, true, witnessOf(comparison)};
  state_ = *choice == 1 ? ifTrue : ifFalse;
  return constantOperand(*choice);
}

} // namespace kildall::analysis
