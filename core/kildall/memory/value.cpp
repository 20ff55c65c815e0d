#include "kildall/memory/value.hpp"

namespace kildall::memory {

using domain::Operator;

Interval limitsOf(ir::Type type) {
  if (type.isUnbounded() || type.isFloat()) return Interval::top();
  if (type.isSigned() && type.bits <= 64) {
    const std::int64_t max = std::numeric_limits<std::int64_t>::max() >> (64U - type.bits);
    return {Integer(-max - 1), Integer(max)};
  }
  return {type.min(), type.max()};
}

Range wrapInto(const Range& range, ir::Type type) {
  if (type.isUnbounded()) return range;
  if (const Integer* value = range.constant()) return Range(value->wrapped(type.bits, type.isSigned()));
  const Interval limits = limitsOf(type);
  if (range.isWithin(limits)) return range;
  const Range least(limits.low().value());
  return Range::apply(Operator::Modulo, range - least, Range(Integer::powerOfTwo(type.bits))) + least;
}

Value Value::zero(ir::Type type) {
  return type.isFloat() ? floating({0, 0}) : type.isPointer() ? null() : integer(Range(0));
}

Value Value::any(ir::Type type) {
  return type.isFloat() ? floating(FloatRange::any()) : integer(type.isPointer() ? Interval::top() : limitsOf(type));
}

Value Value::uninitialised(ir::Type type) {
  Value value = any(type);
  value.unsetBits = allBits;
  return value;
}

bool Value::leq(const Value& other) const {
  return isBottom() || (number.leq(other.number) && targets.leq(other.targets) && real.leq(other.real) &&
                        (unsetBits & ~other.unsetBits) == 0 && (targets.objects().empty() || window.leq(other.window)));
}

Value Value::join(const Value& other) const {
  if (isBottom() || other.isBottom()) return isBottom() ? other : *this;
  return {number.join(other.number), targets.join(other.targets), real.join(other.real), unsetBits | other.unsetBits,
          joinWindows(targets, window, other.targets, other.window)};
}

Value Value::widen(const Value& next, const domain::Thresholds& thresholds, ir::Type type) const {
  Value result = join(next);
  result.number = number.widen(result.number, thresholds);
  // A word of flags or bit-fields often has them all in its first byte.
  const Interval byte = limitsOf(byteType);
  if (type.kind == ir::Type::Kind::Unsigned && number.join(next.number).isWithin(byte))
    result.number = result.number.meet(byte);
  if (type.isMachineInteger() && result.targets.isPlain()) result.number = result.number.meet(limitsOf(type));
  result.real = real.widen(result.real);
  return result;
}

Value Value::scrambled(ir::Type type) const {
  Value result = mayBeUninitialised() ? uninitialised(type) : any(type);
  if (targets.isPlain()) return result;
  result.number = Range::top();
  result.targets = targets.withFlags(Targets::Number | (targets.flags() & Targets::Dangling));
  return result;
}

Value Value::reinterpreted(ir::Type from, ir::Type to) const {
  if (from == to || isBottom()) return *this;
  Value result = *this;
  if (!targets.isPlain()) {
    if (to.isFloat() || from.isFloat()) return scrambled(to);
    if (!to.isPointer() && (targets.has(Targets::Null) || targets.has(Targets::NearNull)))
      result.targets = targets.withFlags(Targets::Number | (targets.flags() & Targets::Dangling));
    return result;
  }
  const Range bits = from.isFloat() ? real.toBits(from) : number;
  if (to.isFloat())
    result = floating(FloatRange::fromBits(wrapInto(bits, ir::Type::integer(to.bits, false)), to));
  else if (to.isPointer() && bits.is(0))
    result = null();
  else
    result = integer(wrapInto(bits, to));
  result.unsetBits = unsetBits;
  return result;
}

std::optional<Value> Value::addressOfFirstByte(unsigned size) const {
  if (!targets.isUniqueObject() || !number.constant() || modulo(*number.constant(), 256) != size * 16)
    return std::nullopt;
  return Value{Range(floorDiv(*number.constant(), 256)), targets, {}, mayBeUninitialised() ? allBits : 0};
}

Value Value::byteAt(ir::Type type, unsigned index) const {
  if (!targets.isPlain()) {
    if (type.size() == 1) return *this;
    if (!targets.isUniqueObject() || !number.constant()) return scrambled(byteType);
    return {
        Range(*number.constant() * 256 + type.size() * 16 + index), targets, {}, mayBeUninitialised() ? allBits : 0};
  }
  Value byte = reinterpreted(type, ir::Type::integer(type.size() * 8, false));
  byte.number = wrapInto(Range::apply(Operator::ShiftRight, byte.number, Range(8 * index)), byteType);
  if (type.size() <= 8) byte.unsetBits = unsetBits >> (8 * index) & 0xFFU;
  return byte;
}

} // namespace kildall::memory
