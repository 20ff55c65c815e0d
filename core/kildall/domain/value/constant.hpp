#pragma once

#include "kildall/domain/value/range.hpp"

namespace kildall::domain {

/// Kildall's constant propagation (1973): the flat lattice of the integers.
class Constant {
public:
  static Constant top() { return {}; }
  static Constant bottom() { return fromRange(Range::bottom()); }
  static Constant fromRange(const Range& range) {
    Constant result;
    if (range.constant() || range.isBottom()) result.value_ = range;
    return result;
  }
  const Range& toRange() const { return value_; }
  const Interval& interval() const { return value_.interval(); }

  bool isBottom() const { return value_.isBottom(); }
  bool leq(const Constant& other) const { return value_.leq(other.value_); }
  Constant join(const Constant& other) const { return fromRange(value_.join(other.value_)); }
  Constant meet(const Constant& other) const { return fromRange(value_.meet(other.value_)); }
  Constant widen(const Constant& next, const Thresholds&) const { return join(next); }
  Constant narrow(const Constant& next) const { return meet(next); }

  static Constant apply(Operator op, const Constant& left, const Constant& right) {
    return fromRange(Range::apply(op, left.value_, right.value_));
  }
  static std::pair<Constant, Constant> refine(Operator op, const Constant& result, const Constant& left,
                                              const Constant& right) {
    return fromRanges(Range::refine(op, result.value_, left.value_, right.value_));
  }
  static std::pair<Constant, Constant> compare(Relation relation, const Constant& left, const Constant& right) {
    return fromRanges(Range::compare(relation, left.value_, right.value_));
  }

private:
  static std::pair<Constant, Constant> fromRanges(const std::pair<Range, Range>& ranges) {
    return {fromRange(ranges.first), fromRange(ranges.second)};
  }

  Range value_; // nothing, one integer, or all of them
};

} // namespace kildall::domain
