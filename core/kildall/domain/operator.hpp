#pragma once

#include "kildall/support/integer.hpp"

#include <optional>

namespace kildall::domain {

/// Operators on mathematical integers. Division by zero and a shift by a negative count have no result.
enum class Operator : std::uint8_t {
  Add,
  Subtract,
  Multiply,
  Divide,    ///< truncates
  Remainder, ///< has the sign of the dividend
  Modulo,    ///< is never negative
  And,
  Or,
  Xor,
  ShiftLeft,
  ShiftRight, ///< rounds down
};
inline constexpr unsigned operatorCount = 11;

enum class Relation : std::uint8_t { Equal, NotEqual, Less, LessEqual, Congruent };

/// Domains give up numbers of more bits than this, so that repeated squaring stays cheap.
inline constexpr unsigned maxKeptBits = 1024;
inline bool isTooLarge(const Integer& value) { return !value.isSmall() && value.bitLength() > maxKeptBits; }

inline bool isDefined(Operator op, const Integer& right) {
  if (op == Operator::ShiftLeft || op == Operator::ShiftRight) return right.sign() >= 0;
  return op < Operator::Divide || op > Operator::Modulo || !right.isZero();
}

/// The result of a defined operation, unless it is too large to keep.
std::optional<Integer> compute(Operator op, const Integer& left, const Integer& right);

const char* symbolOf(Operator op);

} // namespace kildall::domain
