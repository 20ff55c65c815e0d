#pragma once

#include "kildall/domain/value/interval.hpp"

#include <algorithm>

namespace kildall::domain {

using Wide = __int128_t;

/// An interval in two double words, which hold the limits of every 64-bit type without allocating. An end beyond
/// `limit` is moved outward, so that an end times a factor of 31 bits, and a sum of many such, cannot overflow.
struct Span {
  static constexpr Wide limit = Wide{1} << 66;
  static constexpr Wide infinity = Wide{1} << 88;

  Wide low = -infinity;
  Wide high = infinity;

  static Span between(Wide low, Wide high) {
    return {low < -limit ? -infinity : std::min(low, limit), high > limit ? infinity : std::max(high, -limit)};
  }
  static Span atMost(Wide high) { return between(-infinity, high); }
  static Span of(const Interval& interval) { return {endOf(interval.low(), -1), endOf(interval.high(), 1)}; }
  Interval toInterval() const { return isEmpty() ? Interval::bottom() : Interval(boundOf(low), boundOf(high)); }

  /// Whether an end is of the size of a type's limit. Those are everywhere, and seldom what a program relies on.
  static bool isHuge(Wide end) { return end >= Wide{1} << 30 || end <= -(Wide{1} << 30); }
  Span withoutHugeEnds() const { return {isHuge(low) ? -infinity : low, isHuge(high) ? infinity : high}; }

  bool isEmpty() const { return high < low; }
  bool isPoint() const { return low == high; }
  bool isTop() const { return low == -infinity && high == infinity; }
  bool leq(const Span& other) const { return other.low <= low && high <= other.high; }
  Span meet(const Span& other) const { return {std::max(low, other.low), std::min(high, other.high)}; }
  /// Only the ends that are tighter than those of `known`.
  Span beyond(const Span& known) const {
    return {low > known.low ? low : -infinity, high < known.high ? high : infinity};
  }
  bool operator==(const Span&) const = default;

  Span operator-() const { return {-high, -low}; }
  /// This plus `factor` times `other`. The factor has at most 31 bits.
  Span plus(const Span& other, std::int64_t factor = 1) const {
    if (factor <= 0) return factor == 0 ? *this : plus(-other, -factor);
    return between(low == -infinity || other.low == -infinity ? -infinity : low + other.low * factor,
                   high == infinity || other.high == infinity ? infinity : high + other.high * factor);
  }
  Span times(std::int64_t factor) const { return Span{0, 0}.plus(*this, factor); }
  /// The integers that `factor`, which is not zero, multiplies into this span.
  Span unscaled(std::int64_t factor) const {
    if (factor < 0) return (-*this).unscaled(-factor);
    return {low == -infinity ? low : -roundedDown(-low, factor), high == infinity ? high : roundedDown(high, factor)};
  }
  /// The quotient by a positive divisor.
  static Wide roundedDown(Wide value, std::int64_t divisor) {
    return divisor == 1 ? value : (value < 0 ? value - (divisor - 1) : value) / divisor;
  }

private:
  static Wide endOf(const Bound& bound, int outward) {
    if (!bound.isFinite()) return outward * infinity;
    const Integer& value = bound.value();
    if (value.isSmall()) return value.toInt64();
    if (value.bitLength() <= 64) return Wide{value.lowBits()} - (value.sign() < 0 ? Wide{1} << 64 : 0);
    return value.sign() == outward ? outward * infinity : value.sign() * (Wide{1} << 64);
  }
  static Bound boundOf(Wide end) {
    if (end == infinity || end == -infinity) return Bound::infinity(end < 0 ? -1 : 1);
    if (end == static_cast<std::int64_t>(end)) return Integer(static_cast<std::int64_t>(end));
    return Integer::fromHalves(static_cast<std::int64_t>(end >> 64), static_cast<std::uint64_t>(end));
  }
};

} // namespace kildall::domain
