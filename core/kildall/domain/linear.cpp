#include "kildall/domain/linear.hpp"

#include <algorithm>

namespace kildall::domain {

std::optional<Linear> Linear::of(const Term& term) {
  if (term.constant()) return Linear{{}, *term.constant()};
  if (term.isVariable()) return variable(term.dim());
  if (term.kind() != Term::Kind::Binary || term.op() > Operator::Multiply) return std::nullopt;
  const auto left = of(term.left());
  const auto right = left ? of(term.right()) : std::nullopt;
  if (!right) return std::nullopt;
  if (term.op() != Operator::Multiply) return left->plus(*right, term.op() == Operator::Add ? 1 : -1);
  if (left->addends.empty()) return right->times(left->constant);
  return right->addends.empty() ? std::optional(left->times(right->constant)) : std::nullopt;
}

Integer Linear::factorOf(Dim dim) const {
  const auto addend =
      std::find_if(addends.begin(), addends.end(), [dim](const Addend& each) { return each.dim == dim; });
  return addend == addends.end() ? 0 : addend->factor;
}

Dims Linear::dims() const {
  Dims dims;
  dims.reserve(addends.size());
  for (const Addend& addend : addends) dims.push_back(addend.dim);
  return dims;
}

Integer Linear::content() const {
  Integer divisor;
  for (const Addend& addend : addends) divisor = gcd(divisor, addend.factor);
  return divisor;
}

Linear Linear::plus(const Linear& other, const Integer& factor) const {
  Linear sum{{}, constant + factor * other.constant};
  sum.addends.reserve(addends.size() + other.addends.size());
  auto mine = addends.begin();
  for (const Addend& theirs : other.addends) {
    while (mine != addends.end() && mine->dim < theirs.dim) sum.addends.push_back(*mine++);
    Integer total = factor * theirs.factor;
    if (mine != addends.end() && mine->dim == theirs.dim) total += (mine++)->factor;
    if (!total.isZero()) sum.addends.push_back({theirs.dim, std::move(total)});
  }
  sum.addends.insert(sum.addends.end(), mine, addends.end());
  return sum;
}

Term Linear::toTerm() const {
  Term sum = 0;
  for (const auto& [dim, factor] : addends)
    if (factor.sign() > 0) sum = sum + Term(factor) * Term::variable(dim);
  const bool constantLeads = sum.constant() != nullptr;
  if (constantLeads) sum = constant;
  for (const auto& [dim, factor] : addends)
    if (factor.sign() < 0) sum = sum - Term(-factor) * Term::variable(dim);
  return constantLeads ? sum : constant.sign() < 0 ? sum - Term(-constant) : sum + Term(constant);
}

Constraint Linear::toConstraint(Relation relation) const {
  Linear left;
  Linear right;
  for (const auto& [dim, factor] : addends) (factor.sign() > 0 ? left : right).addends.push_back({dim, factor.abs()});
  if (left.addends.empty())
    left.constant = constant;
  else
    right.constant = -constant;
  return {left.toTerm(), relation, right.toTerm()};
}

std::optional<LinearConstraint> LinearConstraint::of(const Constraint& constraint) {
  if (constraint.relation == Relation::NotEqual || constraint.relation == Relation::Congruent) return std::nullopt;
  auto form = Linear::of(constraint.left - constraint.right);
  if (!form) return std::nullopt;
  if (constraint.relation == Relation::Less) form->constant += 1;
  return LinearConstraint{std::move(*form), constraint.relation == Relation::Equal}.tightened();
}

LinearConstraint LinearConstraint::tightened() const {
  const Integer divisor = form.content();
  if (divisor <= 1) return *this;
  if (isEquality && !(form.constant % divisor).isZero()) return {{{}, 1}, true};
  LinearConstraint result = *this;
  for (Linear::Addend& addend : result.form.addends) addend.factor /= divisor;
  result.form.constant = ceilDiv(form.constant, divisor);
  return result;
}

} // namespace kildall::domain
