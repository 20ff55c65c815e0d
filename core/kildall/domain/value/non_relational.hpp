#pragma once

#include "kildall/domain/domain.hpp"
#include "kildall/support/persistent_map.hpp"

namespace kildall::domain {

/// A lattice of sets of integers, with arithmetic.
///
/// - `fromRange` gives a value that holds the whole range, and `toRange` a range that holds the whole value.
/// - `apply` is forward arithmetic.
/// - `refine` is backward arithmetic: it keeps the operands that can give a result in `result`.
/// - `compare` keeps the operands that can stand in the relation, which is never Relation::Congruent.
/// - Optionally, `describe(variable, out)` appends constraints for what the value knows beyond its range.
template <typename V>
concept ValueDomain = std::copyable<V> &&
    requires(const V& value, const Range& range, Operator op, Relation relation, const Thresholds& thresholds) {
  { value.toRange() } -> std::convertible_to<Range>;
  { value.isBottom() } -> std::same_as<bool>;
  { value.leq(value) } -> std::same_as<bool>;
  { value.join(value) } -> std::same_as<V>;
  { value.meet(value) } -> std::same_as<V>;
  { value.widen(value, thresholds) } -> std::same_as<V>;
  { value.narrow(value) } -> std::same_as<V>;
  { value.fromRange(range) } -> std::same_as<V>;
  { value.apply(op, value, value) } -> std::same_as<V>;
  { value.refine(op, value, value, value) } -> std::same_as<std::pair<V, V>>;
  { value.compare(relation, value, value) } -> std::same_as<std::pair<V, V>>;
};

/// Lifts a value domain to states, with one value for each variable. A condition is evaluated bottom-up and then
/// pushed back down to its variables (HC4-revise; Benhamou et al., 1999).
/// `fromRange`, `apply`, `refine` and `compare` are called on the top value, so they may be static or use what it
/// holds.
template <ValueDomain V>
class NonRelational {
public:
  explicit NonRelational(V top = V::top()) : top_(std::move(top)) {}

  Traits traits() const { return {.isSeparable = true}; }
  bool isBottom() const { return isBottom_; }
  const PersistentMap<V>& values() const { return values_; }
  const V& operator[](Dim dim) const { return orTop(values_.find(dim)); }

  void set(Dim dim, V value) {
    if (value.isBottom())
      isBottom_ = true;
    else if (top_.leq(value))
      values_.erase(dim);
    else
      values_.set(dim, std::move(value));
  }

  bool leq(const NonRelational& other) const {
    return values_.allDifferences(
        other.values_, [&](auto, const V* mine, const V* theirs) { return !theirs || orTop(mine).leq(*theirs); });
  }
  void join(const NonRelational& other) {
    raise(other, [](const V& a, const V& b) { return a.join(b); });
  }
  void widen(const NonRelational& next, const Thresholds& thresholds) {
    raise(next, [&](const V& a, const V& b) { return a.widen(b, thresholds); });
  }
  void meet(const NonRelational& other) {
    lower(other, [](const V& a, const V& b) { return a.meet(b); });
  }
  void narrow(const NonRelational& next) {
    lower(next, [](const V& a, const V& b) { return a.narrow(b); });
  }

  void assign(Dim dim, const Term& term) { set(dim, evaluate(term)); }
  void assignRange(Dim dim, const Range& range) { set(dim, top_.fromRange(range)); }
  void forget(Dim dim) { values_.erase(dim); }
  void adopt(const NonRelational& other, const Dims& dims) {
    for (const Dim dim : dims) set(dim, other[dim]);
  }
  void confine(Dim dim, const Range& range) { tighten(dim, top_.fromRange((*this)[dim].toRange().meet(range))); }

  void assume(const Constraint& constraint) {
    if (constraint.relation == Relation::Congruent) {
      const Term difference = constraint.left - constraint.right;
      return require(difference, top_.fromRange(bounds(difference).meet(constraint.allowedDifference())));
    }
    const auto [left, right] = top_.compare(constraint.relation, evaluate(constraint.left), evaluate(constraint.right));
    require(constraint.left, left);
    require(constraint.right, right);
  }

  decltype(auto) valueRange(Dim dim) const { return (*this)[dim].toRange(); }
  Range bounds(const Term& term) const {
    return term.isVariable() ? (*this)[term.dim()].toRange() : evaluate(term).toRange();
  }

  void constraints(const Dims* about, Constraints& out) const {
    const auto describe = [&](std::uint64_t dim, const V& value) {
      const Term variable = Term::variable(static_cast<Dim>(dim));
      const Range& range = value.toRange();
      constrainToRange(variable, range, out);
      if (range.contains(0) && value.meet(top_.fromRange(Range(0))).isBottom()) out.push_back(notEqual(variable, 0));
      if constexpr (requires { value.describe(variable, out); }) value.describe(variable, out);
    };
    if (!about) return values_.forEach(describe);
    for (const Dim dim : *about)
      if (const V* value = values_.find(dim)) describe(dim, *value);
  }

  V evaluate(const Term& term) const {
    switch (term.kind()) {
    case Term::Kind::Value: return top_.fromRange(term.range());
    case Term::Kind::Variable: return (*this)[term.dim()];
    case Term::Kind::Apply: return top_;
    default: break;
    }
    const V left = evaluate(term.left());
    const V result = top_.apply(term.op(), left, evaluate(term.right()));
    const bool isSquare = term.op() == Operator::Multiply && term.left().isVariable() && term.left() == term.right();
    return isSquare ? result.meet(top_.fromRange(Interval::atLeast(0))) : result;
  }

  /// Keeps the states in which `term` can have a value in `wanted`.
  void require(const Term& term, const V& wanted) {
    if (term.isVariable()) return tighten(term.dim(), wanted);
    const V result = evaluate(term).meet(wanted);
    isBottom_ = isBottom_ || result.isBottom();
    if (isBottom_ || term.kind() != Term::Kind::Binary) return;
    const V before = evaluate(term.left());
    const auto [left, right] = top_.refine(term.op(), result, before, evaluate(term.right()));
    require(term.left(), left);
    require(term.right(), right);
  }

private:
  const V& orTop(const V* value) const { return value ? *value : top_; }

  void tighten(Dim dim, const V& wanted) {
    if (const V& value = (*this)[dim]; !value.leq(wanted)) set(dim, value.meet(wanted));
  }

  template <typename Combine>
  void raise(const NonRelational& other, Combine combine) {
    values_.forEachDifference(other.values_, [&](std::uint64_t dim, const V* mine, const V* theirs) {
      if (mine && !orTop(theirs).leq(*mine)) set(static_cast<Dim>(dim), theirs ? combine(*mine, *theirs) : top_);
    });
  }

  template <typename Combine>
  void lower(const NonRelational& other, Combine combine) {
    values_.forEachDifference(other.values_, [&](std::uint64_t dim, const V* mine, const V* theirs) {
      if (theirs && !orTop(mine).leq(*theirs)) set(static_cast<Dim>(dim), combine(orTop(mine), *theirs));
    });
  }

  PersistentMap<V> values_; // a missing variable is top
  V top_;
  bool isBottom_ = false;
};

} // namespace kildall::domain
