#include "kildall/memory/float_range.hpp"

#include "kildall/ir/arithmetic.hpp"
#include "kildall/ir/printer.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace kildall::memory {

using domain::Bound;
using domain::Interval;
using domain::Range;

namespace {

constexpr double infinity = FloatRange::infinity;

bool isLongDouble(ir::Type type) { return type.bits > 64; }

FloatRange outward(const FloatRange& range) {
  return range.hasNumbers()
             ? FloatRange{std::nextafter(range.low, -infinity), std::nextafter(range.high, infinity), range.mayBeNan}
             : range;
}

/// The next value of the type towards `direction`.
double step(double value, double direction, ir::Type type) {
  if (isLongDouble(type)) return value;
  return type.bits == 32 ? std::nextafter(static_cast<float>(value), static_cast<float>(direction))
                         : std::nextafter(value, direction);
}

Integer bitsOf(double magnitude, ir::Type type) {
  const auto single = static_cast<float>(magnitude);
  std::uint32_t narrow = 0;
  std::uint64_t wide = 0;
  std::memcpy(&narrow, &single, sizeof narrow);
  std::memcpy(&wide, &magnitude, sizeof wide);
  return type.bits == 32 ? narrow : wide;
}

double magnitudeOf(const Integer& bits, ir::Type type) {
  const std::uint64_t wide = bits.lowBits();
  const auto narrow = static_cast<std::uint32_t>(wide);
  float single = 0;
  double value = 0;
  std::memcpy(&single, &narrow, sizeof single);
  std::memcpy(&value, &wide, sizeof value);
  return type.bits == 32 ? single : value;
}

} // namespace

ir::Op mirrored(ir::Op op) {
  switch (op) {
  case ir::Op::Less: return ir::Op::Greater;
  case ir::Op::LessEqual: return ir::Op::GreaterEqual;
  case ir::Op::Greater: return ir::Op::Less;
  case ir::Op::GreaterEqual: return ir::Op::LessEqual;
  default: return op;
  }
}

FloatRange FloatRange::of(double value, ir::Type type) {
  if (std::isnan(value)) return {infinity, -infinity, true};
  const bool isExact = !isLongDouble(type) || (value == std::floor(value) && std::fabs(value) < 1e9);
  return isExact ? FloatRange{value, value} : outward({value, value});
}

FloatRange FloatRange::fromInteger(const Range& range, ir::Type type) {
  if (range.isBottom()) return {};
  const auto convert = [&](const Bound& bound) {
    return bound.isFinite() ? ir::toFloat(bound.value(), type) : bound.sign() * infinity;
  };
  const FloatRange result{convert(range.low()), convert(range.high())};
  return isLongDouble(type) && result.absolute().high >= 0x1p53 ? outward(result) : result;
}

// Within one sign, the order of the bit patterns is the order of the magnitudes.
FloatRange FloatRange::fromBits(const Range& unsignedBits, ir::Type type) {
  if (isLongDouble(type)) return unsignedBits.is(0) ? FloatRange{0, 0} : any();
  const auto magnitudes = [&](const Range& bits) {
    const Integer largest = bitsOf(infinity, type);
    const Range numbers = bits.meet(Interval(0, largest));
    const bool mayBeNan = !bits.meet(Interval(largest + 1, Integer::powerOfTwo(type.bits - 1U) - 1)).isBottom();
    if (numbers.isBottom()) return FloatRange{infinity, -infinity, mayBeNan};
    return FloatRange{magnitudeOf(numbers.low().value(), type), magnitudeOf(numbers.high().value(), type), mayBeNan};
  };
  return magnitudes(unsignedBits).join(-magnitudes(unsignedBits - Range(Integer::powerOfTwo(type.bits - 1U))));
}

Range FloatRange::toBits(ir::Type type) const {
  if (mayBeNan || isLongDouble(type)) return Interval(0, Integer::powerOfTwo(type.bits) - 1);
  const auto magnitudes = [&](const FloatRange& range) {
    return range.high < 0 ? Range::bottom()
                          : Interval(bitsOf(range.low > 0 ? range.low : 0, type), bitsOf(std::fabs(range.high), type));
  };
  return magnitudes(*this).join(magnitudes(-*this) + Range(Integer::powerOfTwo(type.bits - 1U)));
}

Range FloatRange::truncated() const {
  if (mayBeNan || std::isinf(low) || std::isinf(high)) return Range::top();
  return Interval(Integer::fromDouble(low), Integer::fromDouble(high));
}

FloatRange FloatRange::roundedTo(ir::Type type) const {
  return hasNumbers() ? FloatRange{ir::roundTo(low, type), ir::roundTo(high, type), mayBeNan} : *this;
}

std::string FloatRange::toString() const {
  if (!hasNumbers()) return "NaN";
  const auto end = [](double value) { return std::isinf(value) ? (value < 0 ? "-∞" : "+∞") : ir::formatReal(value); };
  return (low == high ? end(low) : "[" + end(low) + ", " + end(high) + "]") + (mayBeNan ? " or NaN" : "");
}

bool FloatRange::leq(const FloatRange& other) const {
  return (!mayBeNan || other.mayBeNan) && (!hasNumbers() || (other.low <= low && high <= other.high));
}

FloatRange FloatRange::join(const FloatRange& other) const {
  return {std::min(low, other.low), std::max(high, other.high), mayBeNan || other.mayBeNan};
}

FloatRange FloatRange::meet(const FloatRange& other) const {
  const FloatRange both{std::max(low, other.low), std::min(high, other.high), mayBeNan && other.mayBeNan};
  return both.hasNumbers() ? both : FloatRange{infinity, -infinity, both.mayBeNan};
}

FloatRange FloatRange::widen(const FloatRange& next) const {
  FloatRange result = join(next);
  const auto above = [](double value) { return value <= -1 ? -1 : value <= 0 ? 0 : value <= 1 ? 1 : infinity; };
  if (hasNumbers() && result.high > high) result.high = above(result.high);
  if (hasNumbers() && result.low < low) result.low = -above(-result.low);
  return result;
}

FloatRange FloatRange::absolute() const {
  if (!hasNumbers()) return *this;
  return {std::max({low, -high, 0.0}), std::max(-low, high), mayBeNan};
}

FloatRange FloatRange::apply(ir::Op op, ir::Type type, const FloatRange& left, const FloatRange& right) {
  FloatRange result{infinity, -infinity, left.mayBeNan || right.mayBeNan};
  if (!left.hasNumbers() || !right.hasNumbers()) return result;
  const auto isUnbounded = [](const FloatRange& range) { return std::isinf(range.low) || std::isinf(range.high); };
  if (op == ir::Op::Divide && right.contains(0))
    return {-infinity, infinity, result.mayBeNan || left.contains(0) || (isUnbounded(left) && isUnbounded(right))};
  if (op == ir::Op::Multiply && ((left.contains(0) && isUnbounded(right)) || (right.contains(0) && isUnbounded(left))))
    result = result.join({0, 0, true});
  // The corners of ∞ / ∞ are NaN, but a finite dividend between them gives zero.
  if (op == ir::Op::Divide && left.low < left.high && isUnbounded(right)) result = result.join({0, 0});
  for (const double a : {left.low, left.high})
    for (const double b : {right.low, right.high}) {
      const double corner = ir::computeFloat(op, type, a, b);
      result = result.join(std::isnan(corner) ? FloatRange{infinity, -infinity, true} : FloatRange{corner, corner});
    }
  return isLongDouble(type) ? outward(result) : result;
}

FloatRange FloatRange::compare(ir::Op op, bool holds, ir::Type type, const FloatRange& left, const FloatRange& right) {
  const bool nanPasses = holds == (op == ir::Op::NotEqual);
  if (nanPasses && right.mayBeNan) return left;
  FloatRange allowed = any();
  switch (holds ? op : ir::negated(op)) {
  case ir::Op::Equal: allowed = right; break;
  case ir::Op::Less: allowed.high = step(right.high, -infinity, type); break;
  case ir::Op::LessEqual: allowed.high = right.high; break;
  case ir::Op::Greater: allowed.low = step(right.low, infinity, type); break;
  case ir::Op::GreaterEqual: allowed.low = right.low; break;
  default:
    if (right.low != right.high) break;
    if (left.low == right.low) allowed.low = step(left.low, infinity, type);
    if (left.high == right.low) allowed.high = step(left.high, -infinity, type);
  }
  if (!right.hasNumbers()) allowed = {};
  allowed.mayBeNan = nanPasses;
  return left.meet(allowed);
}

} // namespace kildall::memory
