#pragma once

#include "helpers/program_writer.hpp"
#include "kildall/memory/value.hpp"

#include <bit>
#include <cmath>

// Concrete scalars as bytes, and which of them an abstract value stands for.
namespace kildall::memory {

struct Byte {
  std::uint8_t bits = 0;
  std::uint8_t unset = 0;
  /// Of a byte of an address, whose bits mean nothing:
  std::optional<ObjectId> object;
  std::int64_t offset = 0;
  unsigned index = 0;
};
using Bytes = std::vector<Byte>;

inline const std::vector<ir::Type> scalarTypes = {byteType,
                                                  ir::Type::integer(8, true),
                                                  ir::Type::integer(16, true),
                                                  ir::Type::integer(16, false),
                                                  ir::Type::integer(32, true),
                                                  ir::Type::integer(32, false),
                                                  ir::Type::floating(32),
                                                  ir::Type::pointer(32)};

inline Bytes bytesOf(std::uint64_t bits, unsigned size, std::uint64_t unset = 0) {
  Bytes bytes;
  for (unsigned i = 0; i < size; ++i)
    bytes.push_back({static_cast<std::uint8_t>(bits >> (8 * i)), static_cast<std::uint8_t>(unset >> (8 * i))});
  return bytes;
}

inline bool standsFor(const Value& value, ir::Type type, const Bytes& bytes) {
  std::uint32_t bits = 0;
  bool hasAddress = false;
  bool isWholeAddress = bytes.size() == 4;
  for (unsigned i = 0; i < bytes.size(); ++i) {
    const Byte& byte = bytes[i];
    if ((byte.unset & ~(value.unsetBits >> (8 * i))) != 0) return false;
    if (byte.object && !value.targets.contains(*byte.object)) return false;
    bits |= std::uint32_t{byte.bits} << (8 * i);
    hasAddress = hasAddress || byte.object;
    isWholeAddress =
        isWholeAddress && byte.object == bytes[0].object && byte.offset == bytes[0].offset && byte.index == i;
  }
  if (type.isFloat()) {
    const auto real = std::bit_cast<float>(bits);
    return hasAddress         ? FloatRange::any().leq(value.real)
           : std::isnan(real) ? value.real.mayBeNan
                              : value.real.contains(real);
  }
  // A number that may also be an address is read as any number.
  if (!value.targets.isPlain() && (type.size() == 1 || (!type.isPointer() && value.targets.has(Targets::Number))))
    return true;
  if (hasAddress)
    return isWholeAddress ? value.number.contains(bytes[0].offset)
                          : value.number.isTop() && value.targets.has(Targets::Number);
  const Integer number = Integer(bits).wrapped(type.bits, type.isSigned());
  return (value.targets.has(Targets::Number) || (number.isZero() && value.targets.has(Targets::Null))) &&
         (value.number.contains(number) || (type.isPointer() && value.number.contains(number.wrapped(32, true))));
}

/// A value with some of the scalars that it stands for.
struct ValueSample {
  Value value;
  std::vector<Bytes> members;
};

inline ValueSample randomScalar(testing::Dice& dice, ir::Type type) {
  if (type.size() == 4 && !type.isFloat() && dice.percent(type.isPointer() ? 70 : 10)) {
    const ObjectId object = dice.below(2);
    const std::int64_t offset = std::int64_t{dice.below(3)} * 4 - 4;
    Bytes bytes;
    for (unsigned i = 0; i < 4; ++i) bytes.push_back({0, 0, object, offset, i});
    return {{Range(offset), Targets::of(object, true)}, {bytes}};
  }
  constexpr std::array<std::uint32_t, 12> patterns = {0,     0,      0,          1,          2,          200,
                                                      0x100, 0x8000, 0x3F800000, 0x7F800000, 0x80000000, 0xFFFFFFFF};
  const std::uint32_t bits = patterns[dice.below(patterns.size())];
  if (dice.percent(10)) {
    ValueSample sample{Value::any(type)};
    sample.value.unsetBits = dice.percent(50) ? Value::allBits : 0xF0U << (8 * dice.below(type.size()));
    sample.members = {bytesOf(bits, type.size(), sample.value.unsetBits)};
    return sample;
  }
  const Integer number = Integer(bits).wrapped(type.bits, type.isSigned());
  const Value value = type.isFloat()    ? Value::floating(FloatRange::of(std::bit_cast<float>(bits), type))
                      : number.isZero() ? Value::zero(type)
                                        : Value::integer(Range(number));
  return {value, {bytesOf(bits, type.size())}};
}

inline ValueSample randomValue(testing::Dice& dice, ir::Type type) {
  ValueSample sample = randomScalar(dice, type);
  while (dice.percent(35)) {
    const ValueSample more = randomScalar(dice, type);
    sample.value = sample.value.join(more.value);
    sample.members.push_back(more.members.front());
  }
  return sample;
}

} // namespace kildall::memory
