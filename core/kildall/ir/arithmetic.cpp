#include "kildall/ir/arithmetic.hpp"

#include <algorithm>
#include <cmath>

namespace kildall::ir {
namespace {

Computed<Integer> shift(Op op, Type type, const Integer& left, const Integer& count) {
  if (count < 0 || (!type.isUnbounded() && count >= type.bits)) return {0, CheckKind::Shift};
  const auto steps = static_cast<unsigned>(std::min<std::int64_t>(count.toInt64(), Integer::maxBits + 1));
  if (op == Op::ShiftRight || left.isZero()) return {left >> steps, {}};
  const Integer exact = left << steps;
  if (type.isSigned() && (left < 0 || exact > type.max())) return {wrap(exact, type), CheckKind::Shift};
  return {wrap(exact, type), {}};
}

} // namespace

Computed<Integer> computeInteger(Op op, Type type, const Integer& left, const Integer& right) {
  if (op == Op::Length) return {left, left > 0 ? std::nullopt : std::optional(CheckKind::Bounds)};
  if (isComparison(op)) return {compare(op, left, right) ? 1 : 0, {}};
  const bool isShift = op == Op::ShiftLeft || op == Op::ShiftRight;
  if (fitsWord(type)) {
    const Word second = isShift ? right.toInt64() : static_cast<Word>(right.lowBits());
    const Computed<Word> result = computeWord(op, type, static_cast<Word>(left.lowBits()), second);
    return {fromWord(result.value, type), result.failure};
  }
  Integer exact;
  switch (op) {
  case Op::Negate: exact = -left; break;
  case Op::Complement: exact = ~left; break;
  case Op::Add: exact = left + right; break;
  case Op::Subtract: exact = left - right; break;
  case Op::Multiply: exact = left * right; break;
  case Op::And: exact = left & right; break;
  case Op::Or: exact = left | right; break;
  case Op::Xor: exact = left ^ right; break;
  case Op::Divide:
  case Op::Remainder:
    if (right.isZero()) return {0, CheckKind::Division};
    exact = op == Op::Divide ? left / right : left % right;
    if (type.isSigned() && right == -1 && left == type.min()) return {wrap(exact, type), CheckKind::Overflow};
    break;
  default: return shift(op, type, left, right);
  }
  if (type.isUnbounded()) return {std::move(exact), {}};
  const Integer result = wrap(exact, type);
  if (type.isSigned() && result != exact) return {result, CheckKind::Overflow};
  return {result, {}};
}

double computeFloat(Op op, Type type, double left, double right) {
  // A double has more than twice a float's digits, so rounding twice gives the same as rounding once.
  switch (op) {
  case Op::Negate: return -left;
  case Op::Add: return roundTo(left + right, type);
  case Op::Subtract: return roundTo(left - right, type);
  case Op::Multiply: return roundTo(left * right, type);
  default: return roundTo(left / right, type);
  }
}

double roundTo(double value, Type type) { return type.bits == 32 ? static_cast<float>(value) : value; }

double toFloat(const Integer& value, Type type) {
  constexpr unsigned kept = 50;
  if (type.bits != 32 || value.bitLength() <= kept) return roundTo(value.toDouble(), type);
  // Setting the last kept bit when any dropped one is set avoids rounding twice.
  const unsigned dropped = value.bitLength() - kept;
  const Integer high = (value.abs() >> dropped) | (value.abs().trailingZeros() < dropped ? 1 : 0);
  return roundTo(std::ldexp(high.toDouble() * value.sign(), static_cast<int>(dropped)), type);
}

std::optional<Integer> truncate(double value, Type type) {
  if (!std::isfinite(value)) return std::nullopt;
  const Integer whole = Integer::fromDouble(value);
  if (wrap(whole, type) != whole) return std::nullopt;
  return whole;
}

Op negated(Op op) {
  switch (op) {
  case Op::Equal: return Op::NotEqual;
  case Op::NotEqual: return Op::Equal;
  case Op::Less: return Op::GreaterEqual;
  case Op::LessEqual: return Op::Greater;
  case Op::Greater: return Op::LessEqual;
  default: return Op::Less;
  }
}

} // namespace kildall::ir
