#pragma once

#include "kildall/domain/linear.hpp"

namespace kildall::domain {

/// A term's value is `form` plus some member of `slack`.
struct Linearised {
  Linear form;
  Interval slack{Integer(0)}; ///< zero if it is a constant

  bool isExact() const { return slack.constant() != nullptr; }
};

/// What a state knows, as far as linearising needs it.
struct Knowledge {
  virtual ~Knowledge() = default;
  virtual const Integer* constantOf(Dim dim) const = 0;
  virtual Interval boundsOf(const Linear& form) const = 0;
};

/// Replaces constant variables by their values and non-linear parts by their bounds (after Miné, VMCAI 2006).
Linearised linearise(const Term& term, const Knowledge& knowledge);

/// Linear facts about `name`, which stands for `term`, a quotient or a remainder whose operands lie in the intervals.
Constraints divisionFacts(const Term& term, const Term& name, const Interval& dividend, const Interval& divisor);

} // namespace kildall::domain
