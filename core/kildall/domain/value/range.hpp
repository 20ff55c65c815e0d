#pragma once

#include "kildall/domain/value/congruence.hpp"
#include "kildall/domain/value/interval.hpp"

#include <string>

namespace kildall::domain {

/// An interval and a congruence, each tightened by the other. Domains tell each other about values in this form.
class Range {
public:
  Range() = default;
  Range(Interval interval) : interval_(std::move(interval)) { reduce(); }
  Range(Interval interval, Congruence congruence) : interval_(std::move(interval)), congruence_(std::move(congruence)) {
    reduce();
  }
  explicit Range(const Integer& value) : interval_(value), congruence_(value) {}
  static Range top() { return {}; }
  static Range bottom() { return Interval::bottom(); }
  static Range fromRange(const Range& range) { return range; }
  const Range& toRange() const { return *this; }

  const Interval& interval() const { return interval_; }
  const Congruence& congruence() const { return congruence_; }
  const Bound& low() const { return interval_.low(); }
  const Bound& high() const { return interval_.high(); }
  bool isBottom() const { return congruence_.isBottom(); }
  bool isTop() const { return interval_.isTop() && congruence_.isTop(); }
  const Integer* constant() const { return congruence_.constant(); }
  bool is(const Integer& value) const { return constant() && *constant() == value; }
  bool contains(const Integer& value) const { return interval_.contains(value) && congruence_.contains(value); }
  bool isWithin(const Interval& interval) const { return interval_.leq(interval); }
  /// As `7`, `[0, 9]` or `[0, 8] step 2`.
  std::string toString() const;

  bool operator==(const Range&) const = default;
  bool leq(const Range& other) const { return interval_.leq(other.interval_) && congruence_.leq(other.congruence_); }
  Range join(const Range& other) const {
    return {interval_.join(other.interval_), congruence_.join(other.congruence_)};
  }
  Range meet(const Range& other) const {
    return {interval_.meet(other.interval_), congruence_.meet(other.congruence_)};
  }
  /// Tightening a widened bound is safe here: the congruence changes finitely often, and then so do the bounds.
  Range widen(const Range& next, const Thresholds& thresholds) const {
    return {interval_.widen(next.interval_, thresholds), congruence_.join(next.congruence_)};
  }
  Range narrow(const Range& next) const { return meet(next); }

  friend Range operator+(const Range& a, const Range& b) { return apply(Operator::Add, a, b); }
  friend Range operator-(const Range& a, const Range& b) { return apply(Operator::Subtract, a, b); }
  friend Range operator*(const Range& a, const Range& b) { return apply(Operator::Multiply, a, b); }

  static Range apply(Operator op, const Range& left, const Range& right);
  static std::pair<Range, Range> refine(Operator op, const Range& result, const Range& left, const Range& right);
  static std::pair<Range, Range> compare(Relation relation, const Range& left, const Range& right);

private:
  void reduce();

  Interval interval_;
  Congruence congruence_;
};

} // namespace kildall::domain
