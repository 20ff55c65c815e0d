#pragma once

#include "helpers/oracles/oracles.hpp"

#include <span>

// Random programs under random oracles. A seed and an oracle decide all the rest.
namespace kildall::testing {

struct Oracle {
  std::string_view name;
  unsigned share; ///< of a hundred seeds, in a campaign that mixes the oracles
  Sample (*sampleFor)(std::uint64_t seed);
  void (*check)(Trial&);
};

std::span<const Oracle> oracles();
/// Throws a usage error if there is none.
const Oracle& oracleCalled(std::string_view name);
const Oracle& oracleFor(std::uint64_t seed);

/// The setting and the reason, in one line, if the oracle finds a wrong answer or Kildall throws an error; else empty.
std::string findFault(void (*check)(Trial&), Trial trial);
std::string findFault(const Oracle& oracle, const Sample& sample, std::uint64_t seed, Tally& tally);

} // namespace kildall::testing
