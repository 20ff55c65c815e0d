#pragma once

#include "kildall/ir/check.hpp"
#include "kildall/ir/expression.hpp"

#include <optional>

// What the operators compute on concrete values. Constant folding and the interpreter both take it from here.
namespace kildall::ir {

/// A result, and the check that failed on the way. A failed Shift leaves a usable value, and so does a failed
/// Overflow (the wrapped one).
template <typename Value>
struct Computed {
  Value value;
  std::optional<CheckKind> failure;
};

/// A machine integer of up to 64 bits, or a pointer, extended to 64 bits as its signedness says.
using Word = std::int64_t;

inline bool fitsWord(Type type) { return !type.isUnbounded() && type.bits <= 64; }

inline Word wrapWord(Word word, Type type) {
  const unsigned spare = 64U - type.bits;
  const std::uint64_t high = static_cast<std::uint64_t>(word) << spare;
  return type.isSigned() ? static_cast<Word>(high) >> spare : static_cast<Word>(high >> spare);
}

inline Integer fromWord(Word word, Type type) {
  return type.isSigned() ? Integer(word) : Integer(static_cast<std::uint64_t>(word));
}

template <typename Value>
bool compare(Op op, const Value& left, const Value& right) {
  switch (op) {
  case Op::Equal: return left == right;
  case Op::NotEqual: return left != right;
  case Op::Less: return left < right;
  case Op::LessEqual: return left <= right;
  case Op::Greater: return left > right;
  default: return left >= right;
  }
}

inline Computed<Word> shiftWord(Op op, Type type, Word left, Word count) {
  if (count < 0 || count >= type.bits) return {0, CheckKind::Shift};
  const auto bits = static_cast<std::uint64_t>(left);
  if (op == Op::ShiftRight) return {type.isSigned() ? left >> count : static_cast<Word>(bits >> count), {}};
  const Word result = wrapWord(static_cast<Word>(bits << count), type);
  if (type.isSigned() && (left < 0 || result >> count != left)) return {result, CheckKind::Shift};
  return {result, {}};
}

inline Computed<Word> divideWords(Op op, Type type, Word left, Word right) {
  if (right == 0) return {0, CheckKind::Division};
  if (!type.isSigned()) {
    const auto a = static_cast<std::uint64_t>(left);
    const auto b = static_cast<std::uint64_t>(right);
    return {static_cast<Word>(op == Op::Divide ? a / b : a % b), {}};
  }
  if (right == -1 && left == std::numeric_limits<Word>::min() >> (64U - type.bits))
    return {op == Op::Divide ? left : 0, CheckKind::Overflow};
  return {op == Op::Divide ? left / right : left % right, {}};
}

/// An operator from Negate to ShiftRight in a type that fits a word. Unary ones ignore `right`.
[[gnu::always_inline]] inline Computed<Word> computeWord(Op op, Type type, Word left, Word right) {
  Word exact = 0;
  bool overflows = false;
  switch (op) {
  case Op::Add: overflows = __builtin_add_overflow(left, right, &exact); break;
  case Op::Subtract: overflows = __builtin_sub_overflow(left, right, &exact); break;
  case Op::Multiply: overflows = __builtin_mul_overflow(left, right, &exact); break;
  case Op::Negate: overflows = __builtin_sub_overflow(Word{0}, left, &exact); break;
  case Op::Complement: exact = ~left; break;
  case Op::And: return {left & right, {}};
  case Op::Or: return {left | right, {}};
  case Op::Xor: return {left ^ right, {}};
  case Op::Divide:
  case Op::Remainder: return divideWords(op, type, left, right);
  default: return shiftWord(op, type, left, right);
  }
  const Word result = wrapWord(exact, type);
  if (type.isSigned() && (overflows || result != exact)) return {result, CheckKind::Overflow};
  return {result, {}};
}

/// The same in any integer type, and comparisons too.
Computed<Integer> computeInteger(Op op, Type type, const Integer& left, const Integer& right);
/// Negate, Add, Subtract, Multiply or Divide, rounded to the type.
double computeFloat(Op op, Type type, double left, double right);

/// The value in an integer or pointer type that has the same low bits.
inline Integer wrap(const Integer& value, Type type) {
  return type.isUnbounded() ? value : value.wrapped(type.bits, type.isSigned());
}
double roundTo(double value, Type type);
double toFloat(const Integer& value, Type type);
/// Nothing if the whole part does not fit the integer type.
std::optional<Integer> truncate(double value, Type type);

/// The comparison that holds when `op` does not, on operands other than NaN.
Op negated(Op op);

} // namespace kildall::ir
