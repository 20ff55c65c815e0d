#pragma once

#include "kildall/domain/combinator/product.hpp"

namespace kildall::domain {

/// The reduced product: after each transfer, the parts tell each other their bounds, constants, congruences and
/// equalities until nothing is new (Granger, 1992). Mixed terms are split by fresh variables, as Nelson and Oppen do.
///
/// A join or a widening is reduced only when a transfer uses it. The value that a solver keeps at a loop head is
/// therefore never tightened, and widening ends as it does in each part.
class Reduced : public Product {
public:
  Reduced(std::vector<Domain> parts, ContextPointer context)
      : Product(std::move(parts)), context_(std::move(context)), scratch_(context_->reserveScratch()) {}

  Traits traits() const;
  bool leq(const Reduced& other) const;
  void join(const Reduced& other);
  void meet(const Reduced& other);
  void widen(const Reduced& next, const Thresholds& thresholds);
  void narrow(const Reduced& next);
  void assign(Dim dim, const Term& term);
  void assume(const Constraint& constraint);
  void forget(Dim dim);
  void collapse();
  Range bounds(const Term& term) const;
  void constraints(const Dims* about, Constraints& out) const;
  std::vector<Constraints> cases() const;

  /// Catches up on the reduction that a join or a widening put off.
  void settle();
  Reduced settled() const;
  /// Gives a variable from `fresh` to each application and each of its arguments, and returns what is left of the term.
  Term purify(const Term& term, const std::function<Dim()>& fresh);

private:
  Term purify(const Term& term, Dim& names);
  Term nameNonLinearParts(const Term& term, Dim& names);
  /// Starts from the facts about `dims`, or from all facts if that is null.
  void exchange(const Dims* dims);

  ContextPointer context_;
  Dim scratch_;
  bool isSettled_ = true;
};

} // namespace kildall::domain
