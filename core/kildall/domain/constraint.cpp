#include "kildall/domain/constraint.hpp"

namespace kildall::domain {

std::optional<Constraint> Constraint::negated() const {
  switch (relation) {
  case Relation::Equal: return notEqual(left, right);
  case Relation::NotEqual: return equal(left, right);
  case Relation::Less: return lessEqual(right, left);
  case Relation::LessEqual: return less(right, left);
  default: return modulus == 2 ? std::optional(congruent(left, right + 1, 2)) : std::nullopt;
  }
}

Range Constraint::allowedDifference() const {
  switch (relation) {
  case Relation::Equal: return Range(0);
  case Relation::NotEqual: return Range::top();
  case Relation::Less: return Interval::atMost(-1);
  case Relation::LessEqual: return Interval::atMost(0);
  default: return Congruence(modulus, 0).toRange();
  }
}

Constraint Constraint::normalised() const {
  if (relation > Relation::NotEqual) return *this;
  const Term& test = left.constant() ? right : left;
  const Integer* value = left.constant() ? left.constant() : right.constant();
  if (!value || test.kind() != Term::Kind::Binary || !test.right().constant()) return *this;
  const bool isSigned = test.op() == Operator::Remainder;
  const bool isLowestBit = test.op() == Operator::And && *test.right().constant() == 1;
  if (!isSigned && !isLowestBit && test.op() != Operator::Modulo) return *this;
  const Integer divisor = isLowestBit ? 2 : test.right().constant()->abs();
  // A truncated remainder other than 0 also says something of the dividend's sign.
  if (value->sign() < 0 || *value >= divisor || (isSigned && !value->isZero())) return *this;
  if (relation == Relation::Equal) return congruent(test.left(), *value, divisor);
  return divisor == 2 ? congruent(test.left(), 1 - *value, 2) : *this;
}

Dims Constraint::dims() const {
  Dims dims;
  left.collectDims(dims);
  right.collectDims(dims);
  return dims;
}

Constraint Constraint::substitute(const std::function<Term(Dim)>& replacement) const {
  return {left.substitute(replacement), relation, right.substitute(replacement), modulus};
}

void constrainToRange(const Term& term, const Range& range, Constraints& out) {
  if (const Integer* value = range.constant()) return out.push_back(equal(term, *value));
  if (range.low().isFinite()) out.push_back(lessEqual(range.low().value(), term));
  if (range.high().isFinite()) out.push_back(lessEqual(term, range.high().value()));
  if (const Congruence& congruence = range.congruence(); congruence.modulus() > 1)
    out.push_back(congruent(term, congruence.residue(), congruence.modulus()));
}

} // namespace kildall::domain
