#pragma once

#include "kildall/domain/constraint.hpp"

namespace kildall::domain {

/// A sum of multiples of variables, plus a constant.
struct Linear {
  struct Addend {
    Dim dim;
    Integer factor;
    bool operator==(const Addend&) const = default;
  };
  std::vector<Addend> addends; ///< by ascending variable; no factor is zero
  Integer constant;

  static Linear variable(Dim dim) { return {{{dim, 1}}, 0}; }
  /// The term in this form, if it is linear as it stands.
  static std::optional<Linear> of(const Term& term);

  Integer factorOf(Dim dim) const;
  Dims dims() const;
  /// The greatest common divisor of the factors.
  Integer content() const;
  /// This plus `factor` times `other`.
  Linear plus(const Linear& other, const Integer& factor = 1) const;
  Linear times(const Integer& factor) const { return Linear().plus(*this, factor); }
  Term toTerm() const;
  /// `*this relation 0`, with its negative parts moved to the right.
  Constraint toConstraint(Relation relation) const;

  bool operator==(const Linear&) const = default;
};

/// `form = 0` or `form ≤ 0`.
struct LinearConstraint {
  Linear form;
  bool isEquality = false;

  /// The equality or inequality in this form, tightened, if it is linear.
  static std::optional<LinearConstraint> of(const Constraint& constraint);
  /// Divides by the factors' common divisor, and rounds the constant as the integers allow.
  LinearConstraint tightened() const;
  Constraint toConstraint() const { return form.toConstraint(isEquality ? Relation::Equal : Relation::LessEqual); }

  bool operator==(const LinearConstraint&) const = default;
};

} // namespace kildall::domain
