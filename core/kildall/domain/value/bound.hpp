#pragma once

#include "kildall/support/integer.hpp"

#include <vector>

namespace kildall::domain {

/// An integer, or an infinity.
class Bound {
public:
  Bound(Integer value) : value_(std::move(value)) {}
  Bound(int value) : value_(value) {}
  static Bound infinity(int sign = 1) { return {Integer(sign), true}; }

  bool isFinite() const { return !isInfinite_; }
  /// Of a finite bound.
  const Integer& value() const { return value_; }
  int sign() const { return value_.sign(); }

  Bound operator-() const { return {-value_, isInfinite_}; }
  /// The operands are never opposite infinities: lower bounds are added to lower bounds.
  friend Bound operator+(const Bound& a, const Bound& b) {
    return a.isInfinite_ ? a : b.isInfinite_ ? b : Bound(a.value_ + b.value_);
  }
  friend Bound operator-(const Bound& a, const Bound& b) { return a + -b; }
  friend Bound operator*(const Bound& a, const Bound& b) {
    if (a.isFinite() && b.isFinite()) return a.value_ * b.value_;
    return a.sign() * b.sign() == 0 ? Bound(0) : infinity(a.sign() * b.sign());
  }

  bool operator==(const Bound&) const = default;
  friend std::strong_ordering operator<=>(const Bound& a, const Bound& b) {
    if (a.isFinite() && b.isFinite()) return a.value_ <=> b.value_;
    return (a.isInfinite_ ? a.sign() : 0) <=> (b.isInfinite_ ? b.sign() : 0);
  }

private:
  Bound(Integer value, bool isInfinite) : value_(std::move(value)), isInfinite_(isInfinite) {}

  Integer value_; // the sign of an infinity
  bool isInfinite_ = false;
};

/// The numbers, in ascending order, at which widening stops a growing bound before it gives up.
using Thresholds = std::vector<Integer>;

} // namespace kildall::domain
