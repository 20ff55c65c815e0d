#pragma once

#include "kildall/domain/value/range.hpp"
#include "kildall/ir/expression.hpp"

namespace kildall::memory {

/// The floating-point values between two ends, infinities included, and perhaps NaN. The two zeros count as one.
///
/// Rounding to nearest is monotone, so for float and double the rounded ends bound every rounded result. A long double
/// has more digits than the ends do, so its ends are moved outward by one step after each operation.
struct FloatRange {
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  double low = infinity;
  double high = -infinity;
  bool mayBeNan = false;

  static FloatRange any() { return {-infinity, infinity, true}; }
  static FloatRange of(double value, ir::Type type);
  static FloatRange fromInteger(const domain::Range& range, ir::Type type);
  static FloatRange fromBits(const domain::Range& unsignedBits, ir::Type type);

  bool hasNumbers() const { return low <= high; }
  bool isEmpty() const { return !hasNumbers() && !mayBeNan; }
  bool contains(double value) const { return low <= value && value <= high; }
  /// The whole parts; every integer if one of the values has none.
  domain::Range truncated() const;
  domain::Range toBits(ir::Type type) const;
  FloatRange roundedTo(ir::Type type) const;
  std::string toString() const;

  bool leq(const FloatRange& other) const;
  FloatRange join(const FloatRange& other) const;
  FloatRange meet(const FloatRange& other) const;
  FloatRange widen(const FloatRange& next) const;

  FloatRange operator-() const { return {-high, -low, mayBeNan}; }
  FloatRange absolute() const;
  /// Add, Subtract, Multiply or Divide.
  static FloatRange apply(ir::Op op, ir::Type type, const FloatRange& left, const FloatRange& right);
  /// The values of `left` for which `left op right` can come out as `holds`.
  static FloatRange compare(ir::Op op, bool holds, ir::Type type, const FloatRange& left, const FloatRange& right);
};

/// The comparison with its operands exchanged.
ir::Op mirrored(ir::Op op);

} // namespace kildall::memory
