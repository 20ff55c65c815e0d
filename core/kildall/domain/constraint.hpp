#pragma once

#include "kildall/domain/term.hpp"

namespace kildall::domain {

/// `left relation right`. It is both what a domain is told to assume and how it says what it knows.
struct Constraint {
  Term left;
  Relation relation;
  Term right;
  Integer modulus; ///< of Relation::Congruent

  /// The opposite. A congruence has one only if its modulus is 2.
  std::optional<Constraint> negated() const;
  /// The values of `left - right` that satisfy it; all of them for Relation::NotEqual.
  Range allowedDifference() const;
  /// The same, with tests of a remainder or of the lowest bit stated as congruences where that is exact.
  Constraint normalised() const;
  Dims dims() const;
  bool hasApplication() const { return left.hasApplication() || right.hasApplication(); }
  Constraint substitute(const std::function<Term(Dim)>& replacement) const;

  bool operator==(const Constraint&) const = default;
};

/// A conjunction.
using Constraints = std::vector<Constraint>;

inline Constraint equal(Term a, Term b) { return {std::move(a), Relation::Equal, std::move(b)}; }
inline Constraint notEqual(Term a, Term b) { return {std::move(a), Relation::NotEqual, std::move(b)}; }
inline Constraint less(Term a, Term b) { return {std::move(a), Relation::Less, std::move(b)}; }
inline Constraint lessEqual(Term a, Term b) { return {std::move(a), Relation::LessEqual, std::move(b)}; }
inline Constraint congruent(Term a, Term b, Integer modulus) {
  return {std::move(a), Relation::Congruent, std::move(b), std::move(modulus)};
}

/// Appends constraints that put `term` in `range`.
void constrainToRange(const Term& term, const Range& range, Constraints& out);

} // namespace kildall::domain
