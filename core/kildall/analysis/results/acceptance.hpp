#pragma once

#include "kildall/analysis/analysis.hpp"

namespace kildall::analysis {

/// What a comment `kildall: accept` on a line says.
struct Acceptance {
  CheckSet kinds;          ///< all of them if it lists none
  std::string unknownKind; ///< a word that stands where a kind should, and so accepts nothing
};

Acceptance acceptanceOn(std::string_view line);

} // namespace kildall::analysis
