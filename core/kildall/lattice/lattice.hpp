#pragma once

#include <concepts>
#include <vector>

namespace kildall::lattice {

/// A lattice is an object, so it can carry a universe or a diagram; its values are plain data. It may also have
/// `widen(old, next)` and `narrow(old, next)`.
template <typename L>
concept Semilattice = requires(const L& lattice, const typename L::Value& value) {
  { lattice.bottom() } -> std::convertible_to<typename L::Value>;
  { lattice.leq(value, value) } -> std::convertible_to<bool>;
  { lattice.join(value, value) } -> std::convertible_to<typename L::Value>;
};

template <typename L>
concept HasTop = requires(const L& lattice) {
  lattice.top();
};
template <typename L>
concept HasMeet = requires(const L& lattice, const typename L::Value& value) {
  lattice.meet(value, value);
};
template <typename L>
concept HasWiden = requires(const L& lattice, const typename L::Value& value) {
  lattice.widen(value, value);
};
template <typename L>
concept HasNarrow = requires(const L& lattice, const typename L::Value& value) {
  lattice.narrow(value, value);
};

template <typename L>
concept Lattice = Semilattice<L> && HasTop<L> && HasMeet<L>;

template <Semilattice L>
using Values = std::vector<typename L::Value>;

template <Semilattice L>
bool equivalent(const L& lattice, const typename L::Value& a, const typename L::Value& b) {
  return lattice.leq(a, b) && lattice.leq(b, a);
}

} // namespace kildall::lattice
