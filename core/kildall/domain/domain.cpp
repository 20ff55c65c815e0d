#include "kildall/domain/domain.hpp"

namespace kildall::domain {

template <typename Change>
void Domain::update(Change change) {
  if (!value_) return;
  if (value_.use_count() > 1) value_ = value_->clone();
  change(*value_);
  if (value_->isBottom()) value_.reset();
}

bool Domain::leq(const Domain& other) const {
  return !value_ || value_ == other.value_ || (other.value_ && value_->leq(*other.value_));
}

void Domain::join(const Domain& other) {
  if (!value_)
    value_ = other.value_;
  else if (other.value_ && other.value_ != value_)
    update([&](Interface& value) { value.join(*other.value_); });
}

void Domain::meet(const Domain& other) {
  if (!other.value_)
    value_.reset();
  else if (other.value_ != value_)
    update([&](Interface& value) { value.meet(*other.value_); });
}

void Domain::widen(const Domain& next, const Thresholds& thresholds) {
  if (!value_)
    value_ = next.value_;
  else if (next.value_ && next.value_ != value_)
    update([&](Interface& value) { value.widen(*next.value_, thresholds); });
}

void Domain::narrow(const Domain& next) {
  if (!next.value_)
    value_.reset();
  else if (next.value_ != value_)
    update([&](Interface& value) { value.narrow(*next.value_); });
}

void Domain::assign(Dim dim, const Term& term) {
  update([&](Interface& value) { value.assign(dim, term); });
}

void Domain::assignRange(Dim dim, const Range& range) {
  update([&](Interface& value) { value.assignRange(dim, range); });
}

void Domain::assume(const Constraint& constraint) {
  const Constraint normal = constraint.normalised();
  if (normal.left.constant() && normal.right.constant()) {
    const Integer difference = *normal.left.constant() - *normal.right.constant();
    if (normal.relation == Relation::NotEqual ? difference.isZero() : !normal.allowedDifference().contains(difference))
      value_.reset();
    return;
  }
  update([&](Interface& value) { value.assume(normal); });
}

void Domain::assume(const Constraints& constraints) {
  for (const Constraint& constraint : constraints) assume(constraint);
}

void Domain::confine(Dim dim, const Range& range) {
  bool isDone = true;
  update([&](Interface& value) { isDone = value.confine(dim, range); });
  if (isDone) return;
  Constraints facts;
  constrainToRange(Term::variable(dim), range, facts);
  assume(facts);
}

void Domain::forget(Dim dim) {
  update([&](Interface& value) { value.forget(dim); });
}

void Domain::rename(Dim from, Dim to) {
  if (from == to) return;
  update([&](Interface& value) {
    if (value.rename(from, to)) return;
    value.assign(to, Term::variable(from));
    if (!value.isBottom()) value.forget(from);
  });
}

void Domain::expand(Dim from, Dim to) {
  bool isDone = true;
  if (from != to) update([&](Interface& value) { isDone = value.expand(from, to); });
  if (isDone) return;
  if (traits().isSeparable) return assign(to, Term::variable(from));
  assignRange(to, rangeOf(from));
  const Dims about{from};
  Constraints facts;
  constraints(&about, facts);
  for (const Constraint& fact : facts) {
    // A domain's own variable may stand for a term over `from`, which would tie the copy to the original.
    const Dims dims = fact.dims();
    if (contains(dims, from) && !contains(dims, to) && dims.back() < Context::firstScratchDim)
      assume(fact.substitute([&](Dim dim) { return dim == from ? Term::variable(to) : Term(); }));
  }
}

void Domain::fold(Dim from, Dim into) {
  if (from == into) return;
  Domain moved = *this;
  moved.rename(from, into);
  forget(from);
  join(moved);
}

void Domain::adopt(const Domain& other, const Dims& dims) {
  if (!other.value_) value_.reset();
  update([&](Interface& value) { value.adopt(*other.value_, dims); });
}

void Domain::collapse() {
  update([](Interface& value) { value.collapse(); });
}

bool Domain::admits(const Constraint& constraint) const {
  if (!value_) return false;
  if (const auto answer = value_->admits(constraint)) return *answer;
  Domain copy = *this;
  copy.assume(constraint);
  return !copy.isBottom();
}

bool Domain::entails(const Constraint& constraint) const {
  if (constraint.relation == Relation::Congruent &&
      bounds(constraint.left - constraint.right).leq(constraint.allowedDifference()))
    return true;
  const auto opposite = constraint.negated();
  return opposite && !admits(*opposite);
}

void Domain::constraints(const Dims* about, Constraints& out) const {
  if (value_)
    value_->constraints(about, out);
  else
    out.push_back(equal(0, 1));
}

Constraints Domain::constraints() const {
  Constraints all;
  constraints(nullptr, all);
  return all;
}

std::vector<Constraints> Domain::cases() const {
  if (!value_) return {};
  if (auto cases = value_->cases()) return std::move(*cases);
  return {constraints()};
}

} // namespace kildall::domain
