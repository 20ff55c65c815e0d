#pragma once

#include "kildall/domain/inequalities/system.hpp"
#include "kildall/domain/relational/linearise.hpp"

#include <map>

namespace kildall::domain {

/// The variables that a system has for itself, shared by all values that come from one top value.
///
/// A name stands for a quotient, remainder or masked value during one operation. A product variable always stands for
/// the product of the same two variables, so what is known of it lasts until either changes.
class OwnVariables {
public:
  static constexpr Dim maxNames = 8;

  explicit OwnVariables(Context& context) : first_(context.reserveScratch()) {}

  Dim spare() const { return first_; }
  Dim name(Dim index) const { return first_ + 1 + index; }
  Dim firstProduct() const { return name(maxNames); }
  Dim last() const { return first_ + Context::scratchDimsEach - 1; }
  bool has(Dim dim) const { return dim >= first_ && dim <= last(); }

  /// Nothing if there are too many.
  std::optional<Dim> productOf(Dim a, Dim b);
  std::pair<Dim, Dim> factorsOf(Dim product) const { return factors_[product - firstProduct()]; }
  /// The products of which the variable is a factor.
  Dims productsWith(Dim dim) const;

private:
  Dim first_;
  std::vector<std::pair<Dim, Dim>> factors_;
  std::map<Dim, std::map<Dim, Dim>> products_; // by either factor, then the other
};

/// Turns terms into linear forms over a system, to which it adds variables and facts for their non-linear parts.
class Lineariser final : Knowledge {
public:
  Lineariser(System& system, OwnVariables& own) : system_(system), own_(own) {}

  /// Whether the term is a sum of constant multiples of variables.
  static bool isLinear(const Term& term);
  Linearised operator()(const Term& term) { return linearise(isLinear(term) ? term : named(term), *this); }
  /// Eliminates the names, once the forms have been used.
  void finish();

private:
  const Integer* constantOf(Dim dim) const override { return system_.box[dim].constant(); }
  Interval boundsOf(const Linear& linear) const override;
  Range rangeOf(const Term& linearTerm) const;

  Term named(const Term& term);
  Term namedPart(const Term& term);
  Term multipliedOut(const Term& product);
  std::optional<Dim> product(Dim x, Dim y);
  void compareProducts(Dim product, Dim x, Dim y, Dim other, Dim z);
  void state(const Linear& linear, const Interval& values);

  System& system_;
  OwnVariables& own_;
  Dim names_ = 0;
};

} // namespace kildall::domain
