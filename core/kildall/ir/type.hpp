#pragma once

#include "kildall/support/integer.hpp"

#include <cstdint>

namespace kildall::ir {

/// The type of a scalar. Aggregates have no type in the IR: they are objects with a size, reached through addresses.
struct Type {
  enum class Kind : std::uint8_t {
    Unbounded, ///< a mathematical integer, or (in While) a pointer; it takes one unit of memory
    Signed,
    Unsigned, ///< C's _Bool is the unsigned type of 1 bit
    Float,    ///< 32, 64 or 128 bits; the last is long double, whose values are held in a double
    Pointer,
  };
  Kind kind = Kind::Unbounded;
  std::uint8_t bits = 0;

  static constexpr Type unbounded() { return {}; }
  static constexpr Type integer(unsigned bits, bool isSigned) {
    return {isSigned ? Kind::Signed : Kind::Unsigned, static_cast<std::uint8_t>(bits)};
  }
  static constexpr Type floating(unsigned bits) { return {Kind::Float, static_cast<std::uint8_t>(bits)}; }
  static constexpr Type pointer(unsigned bits) { return {Kind::Pointer, static_cast<std::uint8_t>(bits)}; }

  bool isUnbounded() const { return kind == Kind::Unbounded; }
  bool isSigned() const { return kind == Kind::Signed; }
  bool isMachineInteger() const { return kind == Kind::Signed || kind == Kind::Unsigned; }
  bool isFloat() const { return kind == Kind::Float; }
  bool isPointer() const { return kind == Kind::Pointer; }
  /// In bytes. Memory is little-endian.
  unsigned size() const { return isUnbounded() ? 1 : (bits + 7U) / 8; }
  /// The ends of a machine integer's range.
  Integer min() const { return isSigned() ? -Integer::powerOfTwo(bits - 1U) : 0; }
  Integer max() const { return Integer::powerOfTwo(isSigned() ? bits - 1U : bits) - 1; }

  bool operator==(const Type&) const = default;
};

} // namespace kildall::ir
