#pragma once

#include "kildall/memory/value.hpp"

namespace kildall::memory {

/// A scalar on its way: its values, and its number as a term over the state's variables.
struct Operand {
  Value value;
  Term term;             ///< absent if it would say no more than `value.number`
  bool mayBeZero = true; ///< false after a test such as `n != 0`, which leaves a hole that no range can hold
  Term witness;          ///< if there is one, it is positive just where the scalar is not zero; see cases.hpp

  Term asTerm() const { return term ? term : Term(value.number); }
  bool isNeverZero() const {
    return value.targets.isPlain() && value.real.isEmpty() && (!mayBeZero || !value.number.contains(0));
  }
};

inline Operand constantOperand(const Integer& value) { return {Value::integer(Range(value))}; }

/// The places that an access goes on to use, once it has been checked.
struct Location {
  Targets targets; ///< with `Targets::Number` if it may be memory that no variable or allocation accounts for
  Range offsets = Range::bottom();
  Term offset;                       ///< as in `Operand`
  std::int64_t stride = 0;           ///< of the array that it is an element of, as far as the access shows
  std::uint32_t start = 0;           ///< of the array that it lies in, likewise
  std::uint32_t end = Window::noEnd; ///< no byte from here on is accessed

  Location shifted(std::int64_t bytes) const {
    return {targets, offsets + Range(bytes), offset ? offset + Integer(bytes) : offset, 0, start, end};
  }
};

} // namespace kildall::memory
