#pragma once

#include "kildall/domain/operator.hpp"
#include "kildall/domain/value/bound.hpp"

#include <utility>

namespace kildall::domain {

class Range;

/// The integers between two bounds (Cousot and Cousot, 1976).
class Interval {
public:
  Interval() : low_(Bound::infinity(-1)), high_(Bound::infinity()) {}
  Interval(Bound low, Bound high) : low_(std::move(low)), high_(std::move(high)) {
    if (high_ < low_) {
      low_ = 1;
      high_ = 0;
    }
  }
  explicit Interval(const Integer& value) : low_(value), high_(value) {}
  static Interval top() { return {}; }
  static Interval bottom() { return {1, 0}; }
  static Interval atLeast(Bound low) { return {std::move(low), Bound::infinity()}; }
  static Interval atMost(Bound high) { return {Bound::infinity(-1), std::move(high)}; }
  static Interval fromRange(const Range& range);
  Range toRange() const;
  const Interval& interval() const { return *this; }

  const Bound& low() const { return low_; }
  const Bound& high() const { return high_; }
  bool isBottom() const { return high_ < low_; }
  bool isTop() const { return !low_.isFinite() && !high_.isFinite(); }
  bool isBounded() const { return low_.isFinite() && high_.isFinite(); }
  const Integer* constant() const { return low_ == high_ ? &low_.value() : nullptr; }
  bool contains(const Integer& value) const { return low_ <= value && high_ >= value; }

  bool operator==(const Interval&) const = default;
  bool leq(const Interval& other) const { return (other.low_ <= low_ && high_ <= other.high_) || isBottom(); }
  Interval join(const Interval& other) const;
  Interval meet(const Interval& other) const;
  Interval widen(const Interval& next, const Thresholds& thresholds) const;
  /// Takes every improvement, since thresholds leave finite bounds to refine. Solvers bound the number of passes.
  Interval narrow(const Interval& next) const { return meet(next); }

  Interval operator-() const { return {-high_, -low_}; }
  friend Interval operator+(const Interval& a, const Interval& b) {
    const auto isPlain = [](const Interval& x) {
      return x.low_.value().isSmall() && x.high_.value().isSmall() && !x.isBottom();
    };
    return isPlain(a) && isPlain(b) ? Interval(a.low_ + b.low_, a.high_ + b.high_) : apply(Operator::Add, a, b);
  }
  friend Interval operator-(const Interval& a, const Interval& b) { return apply(Operator::Subtract, a, b); }
  friend Interval operator*(const Interval& a, const Interval& b) { return apply(Operator::Multiply, a, b); }
  /// The integers that `factor`, which is not zero, multiplies into this interval.
  Interval unscaled(const Integer& factor) const;

  static Interval apply(Operator op, const Interval& left, const Interval& right);
  static std::pair<Interval, Interval> refine(Operator op, const Interval& result, const Interval& left,
                                              const Interval& right);
  static std::pair<Interval, Interval> compare(Relation relation, const Interval& left, const Interval& right);

private:
  Bound low_;
  Bound high_;
};

} // namespace kildall::domain
