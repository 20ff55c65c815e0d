#pragma once

#include "kildall/domain/constraint.hpp"

#include <string>

namespace kildall::domain {

/// What people call the variables and the uninterpreted functions.
struct Names {
  std::function<std::string(Dim)> variable;
  std::function<std::string(std::uint32_t)> symbol;
};

/// The same conjunction without redundant constraints: each variable's own facts in order, then the relations.
/// Nothing if the constraints plainly contradict each other.
std::optional<Constraints> minimise(const Constraints& constraints);
/// Minimises each case, and drops the empty and the repeated ones.
std::vector<Constraints> minimise(const std::vector<Constraints>& cases);

std::string toText(const Term& term, const Names& names);
std::string toText(const Constraint& constraint, const Names& names);
/// Of minimised cases, as in `0 ≤ i ≤ 800 ∧ i = j`. No case is `⊥`, and no constraint is `⊤`.
std::string toText(const std::vector<Constraints>& cases, const Names& names);

} // namespace kildall::domain
