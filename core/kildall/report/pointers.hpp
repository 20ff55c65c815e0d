#pragma once

#include "kildall/pointer/pointer.hpp"

namespace kildall::report {

/// The results of one pointer analysis, or of several side by side.
struct PointerReport {
  const ir::Program& program;
  std::vector<pointer::Result> results;
  bool isComparison = false;
  bool isSummary = false;   ///< only the queries, and counts
  bool showsPoints = false; ///< in text, the sets before each statement too

  std::string text(bool hasColor) const;
  std::string json() const;
  std::string pointsToDot() const;
  std::string callsDot() const;
};

} // namespace kildall::report
