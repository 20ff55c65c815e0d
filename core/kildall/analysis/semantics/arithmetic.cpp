#include "kildall/analysis/semantics/arithmetic.hpp"

#include "kildall/domain/products.hpp"

namespace kildall::analysis {

using ir::CheckKind;
using ir::Op;

std::optional<unsigned> choose(const Choices* choices, const Choices::Request& request) {
  if (!choices) return std::nullopt;
  for (const auto& [earlier, choice] : choices->taken)
    if (earlier == request) return choice;
  if (choices->taken.size() < Choices::maxSplits) throw Choices::Request(request);
  return std::nullopt;
}

Operand Arithmetic::end() {
  state_.setBottom();
  return {};
}

Operand Arithmetic::combine(Operator op, const Operand& left, const Operand& right) {
  Operand result{Value::integer(Range::apply(op, left.value.number, right.value.number))};
  if (result.value.isBottom()) return end();
  if ((!left.term && !right.term) || (context_.precision.isAssisted && result.value.number.constant())) return result;
  if (op == Operator::Multiply && left.term && right.term) {
    if (left.term == right.term && left.term.isDetermined())
      result.value.number = result.value.number.meet(Interval::atLeast(0));
    if (!context_.settings.multiplied.empty())
      result.term = expandProduct(left.term, right.term, context_.settings.multiplied);
  }
  if (!result.term) result.term = Term(op, left.asTerm(), right.asTerm());
  return result;
}

/// Whether the number lies within the limits. A relational domain may know better than the operands' ranges do.
bool Arithmetic::fits(Operand& operand, const Interval& limits, bool asksDomain) {
  Range& number = operand.value.number;
  if (!number.isWithin(limits) && asksDomain && operand.term && context_.precision.isRelational) {
    number = number.meet(state_.numbers.bounds(operand.term));
    if (number.isBottom()) state_.setBottom();
  }
  return number.isWithin(limits);
}

void Arithmetic::keepWithin(Operand& operand, const Interval& limits, bool tellsDomain) {
  Range& number = operand.value.number;
  if (tellsDomain && operand.term) {
    const bool saysBoth = !context_.precision.isAssisted && context_.program.pointerType.isUnbounded();
    if (saysBoth || number.low() < limits.low()) state_.numbers.assume(lessEqual(limits.low().value(), operand.term));
    if (saysBoth || number.high() > limits.high())
      state_.numbers.assume(lessEqual(operand.term, limits.high().value()));
  }
  if (!number.isWithin(limits)) number = number.meet(limits);
  if (number.isBottom() || state_.isBottom()) operand = end();
}

Operand Arithmetic::wrap(Operand operand, ir::Type type, ir::SiteId site) {
  if (type.isUnbounded()) return operand;
  const Interval limits = limitsOf(type);
  if (fits(operand, limits, true)) return operand;
  const Range number = operand.value.number;
  operand.value.number = wrapInto(number, type);
  operand.mayBeZero = true;
  operand.witness = {};
  if (!operand.term) return operand;
  const Integer& least = limits.low().value();
  const Integer modulus = Integer::powerOfTwo(type.bits);
  if (number.interval().isBounded()) {
    // Where the number of whole turns is known, wrapping is a subtraction, which keeps every relation.
    Integer turns = floorDiv(number.low().value() - least, modulus);
    const Integer spread = floorDiv(number.high().value() - least, modulus) - turns;
    const auto choice = site != 0 && spread > 0 && spread < 3
                            ? choose(choices_, {On::Turns, site, static_cast<unsigned>(spread.toInt64()) + 1, turns})
                            : std::nullopt;
    if (choice || spread.isZero()) {
      Operand shifted = combine(Operator::Subtract, {Value::integer(number), operand.term},
                                constantOperand((turns + choice.value_or(0)) * modulus));
      keepWithin(shifted, limits, true);
      return shifted;
    }
  }
  operand.term = context_.precision.isAssisted ? Term() : Term(Operator::Modulo, operand.term - least, modulus) + least;
  return operand;
}

void Arithmetic::excludeZero(const ir::Expression& division, Operand& divisor) {
  Range& number = divisor.value.number;
  const bool trustsRange = context_.precision.isAssisted || !division.type.isUnbounded() || !divisor.term;
  if (trustsRange && (!number.contains(0) || !divisor.mayBeZero)) return;
  if (state_.numbers.admits(equal(divisor.asTerm(), 0)) && !division.isSynthetic)
    context_.reporter.alarm(division.site, CheckKind::Division, state_, divisor.value);
  if (divisor.term) state_.numbers.assume(notEqual(divisor.term, 0));
  number = Range::compare(domain::Relation::NotEqual, number, Range(0)).first;
  if (number.isBottom()) state_.setBottom();
}

Operand Arithmetic::shift(const ir::Expression& expression, const Operand& left, const Operand& count) {
  const ir::Type type = expression.type;
  const auto alarm = [&](const Value& offender) {
    if (!expression.isSynthetic) context_.reporter.alarm(expression.site, CheckKind::Shift, state_, offender);
  };
  Operand distance = count;
  if (!fits(distance, type.isUnbounded() ? Interval::atLeast(0) : Interval(0, type.bits - 1), true)) {
    alarm(distance.value);
    return {Value::any(type)};
  }
  Operand result = combine(*operatorOf(expression.op), left, distance);
  if (expression.op == Op::ShiftLeft && type.isSigned() &&
      !fits(result, {0, type.max()}, context_.reporter.wants(CheckKind::Shift)))
    alarm(result.value);
  return wrap(std::move(result), type, expression.site);
}

Operand Arithmetic::splitRemainder(const ir::Expression& expression, Operand result, const Operand& dividend) {
  // A term drops neutral operands, so that of `0 + x % 2` is a remainder too.
  const bool isOwn = choices_ && result.term && dividend.term && result.term.left() == dividend.term;
  const auto modulus = isOwn ? smallModulusOf(result.term) : std::nullopt;
  const auto residue = modulus ? choose(choices_, {On::Residue, expression.site, *modulus}) : std::nullopt;
  if (!residue) return result;
  state_.numbers.assume(congruent(dividend.asTerm(), Integer(*residue), *modulus));
  const Range known = dividend.value.number.meet(domain::Congruence(*modulus, *residue).toRange());
  return combine(result.term.op(), {Value::integer(known), dividend.term},
                 {Value::integer(result.term.right().range())});
}

void Arithmetic::splitOnSign(ir::SiteId site, Operand& factor) {
  const Range& number = factor.value.number;
  if (number.low() >= 0 || number.high() <= 0) return;
  const auto sign = choose(choices_, {On::Sign, site, 3});
  if (!sign) return;
  const Range part = number.meet(*sign == 0 ? Interval::atMost(-1) : *sign == 1 ? Interval(0) : Interval::atLeast(1));
  if (part.isBottom()) return state_.setBottom();
  state_.numbers.assume(*sign == 0 ? less(factor.term, 0) : *sign == 1 ? equal(factor.term, 0) : less(0, factor.term));
  factor.value.number = part;
}

Operand Arithmetic::apply(const ir::Expression& expression, Operand left, Operand right) {
  const ir::Type type = expression.type;
  const bool isChecked = type.isSigned() && !expression.isSynthetic;
  if (expression.op == Op::Multiply && left.term && right.term) splitOnSign(expression.left->site, left);
  Operand result;
  switch (expression.op) {
  case Op::ShiftLeft:
  case Op::ShiftRight: return shift(expression, left, right);
  case Op::Negate: result = combine(Operator::Subtract, constantOperand(0), left); break;
  case Op::Complement:
    return combine(Operator::Subtract, constantOperand(type.kind == ir::Type::Kind::Unsigned ? type.max() : -1), left);
  case Op::Divide:
  case Op::Remainder:
    excludeZero(expression, right);
    if (state_.isBottom()) return {};
    if (isChecked && expression.op == Op::Remainder && right.value.number.contains(-1) &&
        left.value.number.contains(type.min()))
      context_.reporter.alarm(expression.site, CheckKind::Overflow, state_, left.value);
    [[fallthrough]];
  default: result = splitRemainder(expression, combine(*operatorOf(expression.op), left, right), left);
  }
  if (state_.isBottom()) return {};
  if (!isChecked) return wrap(std::move(result), type, expression.site);
  const Interval limits = limitsOf(type);
  const bool isWanted = context_.reporter.wants(CheckKind::Overflow);
  if (fits(result, limits, isWanted)) return result;
  context_.reporter.alarm(expression.site, CheckKind::Overflow, state_, result.value);
  keepWithin(result, limits, isWanted);
  return result;
}

} // namespace kildall::analysis
