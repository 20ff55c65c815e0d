#pragma once

#include "glue.hpp"

// A range crosses the border as null if it is empty, and otherwise as [min, max, modulus, remainder] in decimal
// strings, with "" for an infinite bound.
namespace kildall::bindings {

inline val toScript(const domain::Range& range) {
  if (range.isBottom()) return val::null();
  const auto text = [](const domain::Bound& bound) { return bound.isFinite() ? bound.value().toString() : ""; };
  return arrayOf(std::vector{text(range.low()), text(range.high()), range.congruence().modulus().toString(),
                             range.congruence().residue().toString()});
}

inline domain::Range rangeOf(const val& parts) {
  if (parts.isNull()) return domain::Range::bottom();
  const auto number = [&](int index) { return Integer::parse(parts[index].as<std::string>()); };
  const auto bound = [&](int index, int sign) {
    const std::optional<Integer> value = number(index);
    return value ? domain::Bound(*value) : domain::Bound::infinity(sign);
  };
  return {domain::Interval(bound(0, -1), bound(1, 1)),
          domain::Congruence(number(2).value_or(1), number(3).value_or(0))};
}

} // namespace kildall::bindings
