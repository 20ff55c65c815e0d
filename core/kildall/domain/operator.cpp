#include "kildall/domain/operator.hpp"

#include <algorithm>
#include <array>

namespace kildall::domain {

std::optional<Integer> compute(Operator op, const Integer& left, const Integer& right) {
  const auto count = [&] { return static_cast<unsigned>(std::min<std::int64_t>(right.toInt64(), Integer::maxBits)); };
  const auto kept = [](Integer value) { return isTooLarge(value) ? std::nullopt : std::optional(std::move(value)); };
  switch (op) {
  case Operator::Add: return kept(left + right);
  case Operator::Subtract: return kept(left - right);
  case Operator::Multiply: return isTooLarge(left) || isTooLarge(right) ? std::nullopt : kept(left * right);
  case Operator::Divide: return left / right;
  case Operator::Remainder: return left % right;
  case Operator::Modulo: return modulo(left, right);
  case Operator::And: return left & right;
  case Operator::Or: return left | right;
  case Operator::Xor: return left ^ right;
  case Operator::ShiftLeft:
    if (left.isZero()) return left;
    return count() > maxKeptBits || isTooLarge(left) ? std::nullopt : kept(left << count());
  case Operator::ShiftRight: return left >> count();
  }
  return std::nullopt;
}

const char* symbolOf(Operator op) {
  static constexpr std::array<const char*, operatorCount> symbols = {"+", "-", "*", "/",  "%", "mod",
                                                                     "&", "|", "^", "<<", ">>"};
  return symbols[static_cast<std::size_t>(op)];
}

} // namespace kildall::domain
