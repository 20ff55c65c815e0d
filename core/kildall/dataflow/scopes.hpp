#pragma once

#include "kildall/dataflow/accesses.hpp"

#include <map>

namespace kildall::dataflow {

/// Where the names of a function's variables mean them. The IR has the end of a scope only as a line.
class Scopes {
public:
  explicit Scopes(const Accesses& accesses);

  /// Whether the variable's name surely means it at `place`.
  bool isVisible(Slot slot, Place place) const;
  /// Its name in a fact: `x`, or `x#7` if it is declared on line 7 and hides another `x`. Empty for a temporary.
  const std::string& label(Slot slot) const { return labels_[slot]; }
  /// The variables of the same name that are out of scope wherever this one is in scope.
  std::vector<Slot> namesakesElsewhere(Slot slot) const;

private:
  /// From the start of the source to its end, for a global.
  struct Extent {
    Place start;
    std::uint32_t lastLine;

    bool mayCover(Place place) const { return start <= place && place.line <= lastLine; }
  };

  bool mayHide(Slot inner, Slot outer) const;

  const Accesses& accesses_;
  std::vector<Extent> extents_;
  std::vector<std::string> labels_;
  std::map<std::string_view, std::vector<Slot>> byName_;
};

} // namespace kildall::dataflow
