#include "helpers/concrete_terms.hpp"

#include "kildall/domain/registry.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

namespace kildall::testing {

using namespace domain;

std::optional<Integer> valueOf(const Term& term, const Valuation& valuation, bool appliesSymbols) {
  if (!term) return 0;
  if (term.kind() == Term::Kind::Value) return term.constant() ? std::optional(*term.constant()) : std::nullopt;
  if (term.isVariable()) return valuation(term.dim());
  const auto left = valueOf(term.left(), valuation, appliesSymbols);
  const auto right = valueOf(term.right(), valuation, appliesSymbols);
  if (!left || !right) return std::nullopt;
  if (term.kind() == Term::Kind::Binary)
    return isDefined(term.op(), *right) ? compute(term.op(), *left, *right) : std::nullopt;
  return appliesSymbols ? std::optional(modulo(*left * *left * 3 + *left + *right * 5 + term.symbol(), 7) - 3)
                        : std::nullopt;
}

std::optional<bool> holds(const Constraint& constraint, const Valuation& valuation, bool appliesSymbols) {
  const auto left = valueOf(constraint.left, valuation, appliesSymbols);
  const auto right = valueOf(constraint.right, valuation, appliesSymbols);
  if (!left || !right) return std::nullopt;
  switch (constraint.relation) {
  case Relation::Equal: return *left == *right;
  case Relation::NotEqual: return *left != *right;
  case Relation::Less: return *left < *right;
  case Relation::LessEqual: return *left <= *right;
  default: return ((*left - *right) % constraint.modulus).isZero();
  }
}

bool isInside(const std::vector<Constraints>& cases, const Valuation& valuation, bool appliesSymbols) {
  return std::any_of(cases.begin(), cases.end(), [&](const Constraints& each) {
    return std::all_of(each.begin(), each.end(),
                       [&](const Constraint& fact) { return holds(fact, valuation, appliesSymbols).value_or(true); });
  });
}

Names letterNames() {
  return {[](Dim dim) { return dim < 26 ? std::string(1, static_cast<char>('a' + dim)) : "v" + std::to_string(dim); },
          [](std::uint32_t symbol) { return std::string(1, static_cast<char>('F' + symbol)); }};
}

std::vector<std::string> baseDomains() {
  const Registry registry;
  std::vector<std::string> names;
  for (const Registry::Entry& entry : registry.entries())
    if (entry.maxParts == 0) names.push_back(entry.name);
  return names;
}

std::string randomDomain(Dice& dice, unsigned depth) {
  const std::vector<std::string> bases = baseDomains();
  if (depth == 0 || dice.percent(depth == 1 ? 65 : 15)) return bases[dice.below(bases.size())];
  const std::string combinator =
      std::vector<std::string>{"disj", "product", "reduced", "reduced", "logical", "rel"}[dice.below(6)];
  std::string text = combinator + "(" + randomDomain(dice, depth - 1);
  if (combinator != "disj") text += "," + randomDomain(dice, depth - 1);
  return text + (combinator == "disj" || combinator == "rel" ? ",3)" : ")");
}

std::vector<unsigned> seeds(unsigned usual) {
  const auto setting = [](const char* name, unsigned otherwise) {
    const char* text = std::getenv(name);
    return text ? static_cast<unsigned>(std::strtoul(text, nullptr, 10)) : otherwise;
  };
  std::vector<unsigned> all(setting("KILDALL_SEEDS", usual));
  std::iota(all.begin(), all.end(), setting("KILDALL_FIRST_SEED", 0));
  return all;
}

} // namespace kildall::testing
