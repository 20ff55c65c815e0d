#include "kildall/domain/value/range.hpp"

namespace kildall::domain {
namespace {

std::pair<Range, Range> zip(const std::pair<Interval, Interval>& intervals,
                            const std::pair<Congruence, Congruence>& congruences) {
  return {{intervals.first, congruences.first}, {intervals.second, congruences.second}};
}

/// Whether `field` fits in the low bits that are clear in each member of `rest`.
bool fitsBelow(const Range& field, const Range& rest) {
  const Integer step = rest.congruence().modulus() | rest.congruence().residue();
  return field.low() >= 0 && field.high().isFinite() && !step.isZero() &&
         field.high().value().bitLength() <= step.trailingZeros();
}

/// Putting bit-fields side by side is adding them, which is exact on intervals and on congruences.
Operator simplified(Operator op, const Range& left, const Range& right) {
  const bool merges = op == Operator::Or || op == Operator::Xor;
  return merges && (fitsBelow(left, right) || fitsBelow(right, left)) ? Operator::Add : op;
}

std::string toString(const Bound& bound) {
  return bound.isFinite() ? bound.value().toString() : bound.sign() < 0 ? "-∞" : "+∞";
}

} // namespace

void Range::reduce() {
  const Integer& modulus = congruence_.modulus();
  if (congruence_.isTop() && low() < high()) return;
  if (modulus > 1 && !interval_.isBottom()) {
    const Integer& residue = congruence_.residue();
    interval_ = {low().isFinite() ? low().value() + modulo(residue - low().value(), modulus) : low(),
                 high().isFinite() ? high().value() - modulo(high().value() - residue, modulus) : high()};
  } else if (modulus.isZero()) {
    interval_ = interval_.meet(Interval(congruence_.residue()));
  }
  if (interval_.isBottom() || congruence_.isBottom()) {
    interval_ = Interval::bottom();
    congruence_ = Congruence::bottom();
  } else if (const Integer* value = interval_.constant()) {
    congruence_ = Congruence(*value);
  }
}

std::string Range::toString() const {
  if (isBottom()) return "∅";
  if (constant()) return constant()->toString();
  const std::string bounds = "[" + domain::toString(low()) + ", " + domain::toString(high()) + "]";
  return congruence_.isTop() ? bounds : bounds + " step " + congruence_.modulus().toString();
}

Range Range::apply(Operator op, const Range& left, const Range& right) {
  if (left.constant() && right.constant() && isDefined(op, *right.constant()))
    if (const auto value = compute(op, *left.constant(), *right.constant())) return Range(*value);
  // On natural numbers, truncating is rounding down, about which congruences know more.
  if (op == Operator::Remainder && left.low() >= 0) op = Operator::Modulo;
  op = simplified(op, left, right);
  if (op <= Operator::Subtract && (left.congruence_.isTop() || right.congruence_.isTop()))
    return Interval::apply(op, left.interval_, right.interval_);
  return {Interval::apply(op, left.interval_, right.interval_),
          Congruence::apply(op, left.congruence_, right.congruence_)};
}

std::pair<Range, Range> Range::refine(Operator op, const Range& result, const Range& left, const Range& right) {
  op = simplified(op, left, right);
  return zip(Interval::refine(op, result.interval_, left.interval_, right.interval_),
             Congruence::refine(op, result.congruence_, left.congruence_, right.congruence_));
}

std::pair<Range, Range> Range::compare(Relation relation, const Range& left, const Range& right) {
  return zip(Interval::compare(relation, left.interval_, right.interval_),
             Congruence::compare(relation, left.congruence_, right.congruence_));
}

} // namespace kildall::domain
