#pragma once

#include "kildall/domain/term.hpp"
#include "kildall/memory/float_range.hpp"
#include "kildall/memory/targets.hpp"

#include <algorithm>

namespace kildall::memory {

using domain::Bound;
using domain::Interval;
using domain::Range;
using domain::Term;

/// The values of an integer or pointer type; all integers for any other.
Interval limitsOf(ir::Type type);
/// The values with the same low bits in the type.
Range wrapInto(const Range& range, ir::Type type);

/// The part of its object that a pointer is meant for: the member array that it was made from, or else all of it.
struct Window {
  static constexpr std::uint32_t noEnd = ~std::uint32_t{0};

  std::uint32_t start = 0;
  std::uint32_t end = noEnd;
  bool isExact = false; ///< otherwise the true one lies somewhere inside it

  static Window whole() { return {0, noEnd, true}; }
  bool operator==(const Window&) const = default;
  bool leq(const Window& other) const { return join(other) == other; }
  Window join(const Window& other) const {
    return *this == other ? *this : Window{std::min(start, other.start), std::max(end, other.end)};
  }
};

/// What one scalar may hold. An integer is a number without a base, and a pointer a number of bytes from a base.
struct Value {
  Range number = Range::bottom(); ///< 0 in a float
  Targets targets;
  FloatRange real;
  /// The bits that may be uninitialised. Those past the 64th go with the others.
  std::uint64_t unsetBits = 0;

  Window window; ///< of no account without objects

  static constexpr std::uint64_t allBits = ~std::uint64_t{0};

  static Value integer(Range range) { return {std::move(range), Targets(Targets::Number)}; }
  static Value floating(const FloatRange& real) {
    return {real.isEmpty() ? Range::bottom() : Range(0), Targets(Targets::Number), real};
  }
  static Value null() { return {Range(0), Targets(Targets::Null)}; }
  static Value addressOf(Targets object) { return {Range(0), std::move(object), {}, 0, Window::whole()}; }
  static Value zero(ir::Type type);
  static Value any(ir::Type type);
  static Value uninitialised(ir::Type type);

  bool isBottom() const { return number.isBottom(); }
  bool mayBeUninitialised() const { return unsetBits != 0; }
  /// Whether all its bits are known to be zero. A float's never are, as it could be the negative zero.
  bool isZero() const { return number.is(0) && targets.isPlain() && real.isEmpty(); }
  bool isKnownNumber() const { return number.constant() && targets.isPlain() && real.isEmpty(); }

  bool leq(const Value& other) const;
  Value join(const Value& other) const;
  Value widen(const Value& next, const domain::Thresholds& thresholds, ir::Type type) const;

  /// The same bytes read in another type of the same size.
  Value reinterpreted(ir::Type from, ir::Type to) const;
  /// Any value of the type that may hold parts of this one: its objects are kept, so that no pointer is lost.
  Value scrambled(ir::Type type) const;
  /// A byte of a known address stays that address, with a number that says which byte it is, so that an address that
  /// is copied byte by byte can be put together again. It has no value as a number.
  Value byteAt(ir::Type type, unsigned index) const;
  /// The address of which this is the first of `size` bytes, if it is one.
  std::optional<Value> addressOfFirstByte(unsigned size) const;
};

/// The window of a pointer that is one of two.
inline Window joinWindows(const Targets& first, const Window& a, const Targets& second, const Window& b) {
  return first.objects().empty() ? b : second.objects().empty() ? a : a.join(b);
}

inline constexpr ir::Type byteType = ir::Type::integer(8, false);

/// The type in which memory keeps a scalar. A _Bool's byte may be read in another type, so all of it is kept.
inline ir::Type storedType(ir::Type type) { return type.isMachineInteger() && type.bits == 1 ? byteType : type; }

} // namespace kildall::memory
