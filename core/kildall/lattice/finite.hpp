#pragma once

#include "kildall/lattice/lattice.hpp"

#include <cstdint>
#include <string>
#include <utility>

namespace kildall::lattice {

/// A finite lattice declared by its Hasse diagram. Values are indices into its names.
class Finite {
public:
  using Value = std::uint32_t;
  static constexpr std::size_t maxSize = 512;

  /// Each pair is (lower, upper); pairs that others imply may be given too. Throws a usage error that names the
  /// culprits if the order has a cycle, or if two elements have no least upper or greatest lower bound.
  Finite(std::vector<std::string> names, const std::vector<std::pair<std::string, std::string>>& below);

  /// The diagram of distinct `elements` under another lattice's order, each named by `show`.
  template <Semilattice L, typename Show>
  static Finite of(const L& lattice, const Values<L>& elements, Show show) {
    std::vector<std::string> names;
    names.reserve(elements.size());
    for (const auto& element : elements) names.push_back(show(element));
    std::vector<std::pair<std::string, std::string>> below;
    for (std::size_t a = 0; a < elements.size(); ++a)
      for (std::size_t b = 0; b < elements.size(); ++b)
        if (a != b && lattice.leq(elements[a], elements[b])) below.emplace_back(names[a], names[b]);
    return {names, below};
  }

  Value bottom() const { return bottom_; }
  Value top() const { return top_; }
  bool leq(Value a, Value b) const { return join(a, b) == b; }
  Value join(Value a, Value b) const { return joins_[a * size() + b]; }
  Value meet(Value a, Value b) const { return meets_[a * size() + b]; }

  Value size() const { return static_cast<Value>(names_.size()); }
  std::vector<Value> elements() const;
  const std::string& name(Value value) const { return names_[value]; }
  /// Throws a usage error for an unknown name.
  Value named(const std::string& name) const;
  /// The number of steps in a longest chain.
  unsigned height() const;
  /// The edges of the Hasse diagram, as (lower, upper).
  std::vector<std::pair<Value, Value>> covers() const;
  std::string toDot() const;

private:
  std::vector<std::string> names_;
  std::vector<Value> joins_;
  std::vector<Value> meets_;
  Value bottom_ = 0;
  Value top_ = 0;
};

} // namespace kildall::lattice
