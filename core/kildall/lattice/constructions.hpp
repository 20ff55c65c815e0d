#pragma once

#include "kildall/lattice/lattice.hpp"
#include "kildall/support/bit_set.hpp"

#include <map>
#include <optional>
#include <utility>

namespace kildall::lattice {

/// Incomparable elements between a bottom and a top: the lattice of constants.
template <typename T>
struct Flat {
  struct Value {
    std::optional<T> element;
    bool isTop = false;
    bool operator==(const Value&) const = default;
  };

  static Value of(T element) { return {std::move(element)}; }
  static Value bottom() { return {}; }
  static Value top() { return {std::nullopt, true}; }
  static bool leq(const Value& a, const Value& b) { return b.isTop || a == b || a == bottom(); }
  static Value join(const Value& a, const Value& b) { return leq(a, b) ? b : leq(b, a) ? a : top(); }
  static Value meet(const Value& a, const Value& b) { return leq(a, b) ? a : leq(b, a) ? b : bottom(); }
  static unsigned height() { return 2; }
};

/// The subsets of {0, ..., size - 1} under inclusion.
struct Powerset {
  using Value = BitSet;
  std::uint32_t size;

  static BitSet bottom() { return {}; }
  BitSet top() const { return BitSet::range(0, size); }
  static bool leq(const BitSet& a, const BitSet& b) { return a.isSubsetOf(b); }
  static BitSet join(const BitSet& a, const BitSet& b) { return a | b; }
  static BitSet meet(const BitSet& a, const BitSet& b) { return a & b; }
  unsigned height() const { return size; }
  /// All 2^size subsets, for checking laws on a small universe.
  std::vector<BitSet> elements() const {
    std::vector<BitSet> subsets(1);
    for (std::uint32_t element = 0; element < size; ++element)
      for (std::size_t i = 0, count = subsets.size(); i < count; ++i) subsets.push_back(subsets[i] | BitSet{element});
    return subsets;
  }
};

/// The base lattice upside down, as must-analyses need it.
template <Lattice L>
struct Dual {
  using Value = typename L::Value;
  L base;

  Value bottom() const { return base.top(); }
  Value top() const { return base.bottom(); }
  bool leq(const Value& a, const Value& b) const { return base.leq(b, a); }
  Value join(const Value& a, const Value& b) const { return base.meet(a, b); }
  Value meet(const Value& a, const Value& b) const { return base.join(a, b); }
  unsigned height() const { return base.height(); }
};

/// The base lattice over a new bottom, which usually means "not reached".
template <Semilattice L>
struct Lift {
  using Value = std::optional<typename L::Value>;
  L base;

  static Value bottom() { return std::nullopt; }
  Value top() const requires HasTop<L> { return base.top(); }
  bool leq(const Value& a, const Value& b) const { return !a || (b && base.leq(*a, *b)); }
  Value join(const Value& a, const Value& b) const { return !a ? b : !b ? a : Value(base.join(*a, *b)); }
  Value meet(const Value& a, const Value& b) const requires HasMeet<L> {
    return a && b ? Value(base.meet(*a, *b)) : bottom();
  }
  Value widen(const Value& a, const Value& b) const requires HasWiden<L> {
    return !a ? b : !b ? a : Value(base.widen(*a, *b));
  }
  unsigned height() const { return base.height() + 1; }
};

/// Widens where the lattice can, and joins where it cannot.
template <Semilattice L>
typename L::Value widenOrJoin(const L& lattice, const typename L::Value& old, const typename L::Value& next) {
  if constexpr (HasWiden<L>)
    return lattice.widen(old, next);
  else
    return lattice.join(old, next);
}

/// Pairs, ordered in both parts.
template <Semilattice A, Semilattice B>
struct Pair {
  using Value = std::pair<typename A::Value, typename B::Value>;
  A first;
  B second;

  Value bottom() const { return {first.bottom(), second.bottom()}; }
  Value top() const requires HasTop<A> && HasTop<B> { return {first.top(), second.top()}; }
  bool leq(const Value& a, const Value& b) const {
    return first.leq(a.first, b.first) && second.leq(a.second, b.second);
  }
  Value join(const Value& a, const Value& b) const {
    return {first.join(a.first, b.first), second.join(a.second, b.second)};
  }
  Value meet(const Value& a, const Value& b) const requires HasMeet<A> && HasMeet<B> {
    return {first.meet(a.first, b.first), second.meet(a.second, b.second)};
  }
  Value widen(const Value& a, const Value& b) const requires HasWiden<A> || HasWiden<B> {
    return {widenOrJoin(first, a.first, b.first), widenOrJoin(second, a.second, b.second)};
  }
  unsigned height() const { return first.height() + second.height(); }
};

/// Maps from keys to a lattice, ordered key by key. A missing key stands for bottom.
template <typename Key, Semilattice L>
struct Map {
  using Value = std::map<Key, typename L::Value>;
  L range;

  typename L::Value at(const Value& map, const Key& key) const {
    const auto entry = map.find(key);
    return entry == map.end() ? range.bottom() : entry->second;
  }
  static Value bottom() { return {}; }
  bool leq(const Value& a, const Value& b) const {
    for (const auto& [key, value] : a)
      if (!range.leq(value, at(b, key))) return false;
    return true;
  }
  Value join(Value a, const Value& b) const {
    for (const auto& [key, value] : b) a.insert_or_assign(key, range.join(at(a, key), value));
    return a;
  }
  Value meet(Value a, const Value& b) const requires HasMeet<L> {
    for (auto& [key, value] : a) value = range.meet(value, at(b, key));
    return a;
  }
  Value widen(Value a, const Value& b) const requires HasWiden<L> {
    for (const auto& [key, value] : b) a.insert_or_assign(key, range.widen(at(a, key), value));
    return a;
  }
  unsigned height(unsigned keyCount) const { return keyCount * range.height(); }
};

} // namespace kildall::lattice
