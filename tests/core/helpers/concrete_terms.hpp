#pragma once

#include "helpers/program_writer.hpp"
#include "kildall/domain/describe.hpp"

namespace kildall::testing {

/// The value of each variable; nothing if it has none.
using Valuation = std::function<std::optional<Integer>(domain::Dim)>;

/// Nothing if the term has no value here, or more than one. With `appliesSymbols`, each function is a fixed one.
std::optional<Integer> valueOf(const domain::Term& term, const Valuation& valuation, bool appliesSymbols = true);
/// Nothing if a side has no value.
std::optional<bool> holds(const domain::Constraint& constraint, const Valuation& valuation, bool appliesSymbols = true);
/// Whether some case has no constraint that is false.
bool isInside(const std::vector<domain::Constraints>& cases, const Valuation& valuation, bool appliesSymbols = true);

/// Variables are a, b, c and so on, and functions F, G and so on.
domain::Names letterNames();

/// The name of every domain that is not a combinator.
std::vector<std::string> baseDomains();
/// A domain expression with combinators nested up to `depth` deep.
std::string randomDomain(Dice& dice, unsigned depth = 2);

/// The seeds that a seeded test runs: KILDALL_SEEDS of them, or else `usual`, from KILDALL_FIRST_SEED on.
std::vector<unsigned> seeds(unsigned usual);

} // namespace kildall::testing
