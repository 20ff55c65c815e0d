#include "kildall/domain/builtin.hpp"

#include <algorithm>

namespace kildall::domain {
namespace {

/// Disjunctive completion: up to `width` values of a base domain, none inside another. It falls back to the base
/// domain at loop heads, so that domain's widening is all that it needs.
class Disjunction {
public:
  Disjunction(Domain base, unsigned width) : cases_{std::move(base)}, width_(width) {}

  Traits traits() const {
    return {.isRelational = true, .isSymbolic = !cases_.empty() && cases_.front().traits().isSymbolic};
  }
  bool isBottom() const { return cases_.empty(); }

  bool leq(const Disjunction& other) const {
    return std::all_of(cases_.begin(), cases_.end(), [&](const Domain& each) { return other.covers(each); });
  }
  void join(const Disjunction& other) {
    for (const Domain& each : other.cases_) add(each);
  }
  void meet(const Disjunction& other) {
    for (const Domain& mine : std::exchange(cases_, {}))
      for (Domain both : other.cases_) {
        both.meet(mine);
        add(both);
      }
  }
  void widen(const Disjunction& next, const Thresholds& thresholds) {
    Domain old = hull();
    Domain above = next.hull();
    if (!old.leq(above)) above.join(old);
    old.widen(above, thresholds);
    cases_ = {old};
  }
  /// Narrowing case by case could drop below the fixpoint, so `next` is taken whole.
  void narrow(const Disjunction& next) { cases_ = next.cases_; }
  void collapse() {
    cases_ = {hull()};
    cases_.front().collapse();
  }

  void assign(Dim dim, const Term& term) {
    updateEach([&](Domain& each) { each.assign(dim, term); });
  }
  void forget(Dim dim) {
    updateEach([&](Domain& each) { each.forget(dim); });
  }
  void assume(const Constraint& constraint) {
    updateEach([&](Domain& each) {
      each.assume(constraint);
      if (constraint.relation != Relation::NotEqual || !each.admits(equal(constraint.left, constraint.right))) return;
      Domain below = each;
      below.assume(less(constraint.left, constraint.right));
      add(below);
      each.assume(less(constraint.right, constraint.left));
    });
  }

  Range bounds(const Term& term) const {
    Range range = Range::bottom();
    for (const Domain& each : cases_) range = range.join(each.bounds(term));
    return range;
  }
  void constraints(const Dims* about, Constraints& out) const { hull().constraints(about, out); }
  std::vector<Constraints> cases() const {
    std::vector<Constraints> all;
    for (const Domain& each : cases_)
      for (Constraints& conjunction : each.cases()) all.push_back(std::move(conjunction));
    return all;
  }

private:
  bool covers(const Domain& value) const {
    return std::any_of(cases_.begin(), cases_.end(), [&](const Domain& each) { return value.leq(each); });
  }

  Domain hull() const {
    Domain all;
    for (const Domain& each : cases_) all.join(each);
    return all;
  }

  void add(Domain value) {
    if (value.isBottom() || covers(value)) return;
    std::erase_if(cases_, [&](const Domain& each) { return each.leq(value); });
    if (cases_.size() < width_) return cases_.push_back(std::move(value));
    value.join(cases_.back());
    cases_.pop_back();
    add(std::move(value));
  }

  template <typename Change>
  void updateEach(Change change) {
    for (Domain& each : std::exchange(cases_, {})) {
      change(each);
      add(std::move(each));
    }
  }

  std::vector<Domain> cases_;
  unsigned width_;
};

} // namespace

Domain makeDisjunction(Domain base, unsigned width) { return Domain::of(Disjunction(std::move(base), width)); }

} // namespace kildall::domain
