#pragma once

#include "kildall/domain/constraint.hpp"

namespace kildall::domain {

/// Each bit of an endless two's complement is 0, 1 or unknown: tristate numbers (Vishwanathan et al., CGO 2022).
/// A negative mask leaves all high bits unknown, and so the sign.
class KnownBits {
public:
  /// The integers that agree with `bits` outside `unknown`.
  KnownBits(const Integer& bits, const Integer& unknown);
  static KnownBits top() { return {0, -1}; }
  static KnownBits bottom();
  static KnownBits fromRange(const Range& range);
  Range toRange() const;
  /// Appends what `toRange` cannot say.
  void describe(const Term& variable, Constraints& out) const;

  bool isBottom() const { return !(ones_ & unknown_).isZero(); }
  bool leq(const KnownBits& other) const;
  KnownBits join(const KnownBits& other) const;
  KnownBits meet(const KnownBits& other) const;
  KnownBits widen(const KnownBits& next, const Thresholds&) const;
  KnownBits narrow(const KnownBits& next) const { return meet(next); }

  using Pair = std::pair<KnownBits, KnownBits>;
  static KnownBits apply(Operator op, const KnownBits& left, const KnownBits& right);
  static Pair refine(Operator op, const KnownBits& result, const KnownBits& left, const KnownBits& right);
  static Pair compare(Relation relation, const KnownBits& left, const KnownBits& right);

private:
  const Integer* constant() const { return unknown_.isZero() ? &ones_ : nullptr; }
  /// The bits that are set in some member.
  Integer possible() const { return ones_ | unknown_; }
  bool isNatural() const { return possible().sign() >= 0; }
  std::optional<unsigned> exponent() const;
  KnownBits operator~() const { return {~ones_, unknown_}; }
  KnownBits without(const KnownBits& other) const;
  KnownBits within(const Range& range) const { return meet(fromRange(range)); }

  static KnownBits multiply(const KnownBits& natural, const KnownBits& other);
  static KnownBits shift(Operator op, const KnownBits& left, const KnownBits& counts);
  static KnownBits maskedInto(const KnownBits& result, const KnownBits& mask);

  Integer ones_;    // known to be set
  Integer unknown_; // shares no bit with `ones_`, except in bottom
};

} // namespace kildall::domain
