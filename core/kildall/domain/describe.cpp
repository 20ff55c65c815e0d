#include "kildall/domain/describe.hpp"

#include "kildall/domain/builtin.hpp"
#include "kildall/domain/linear.hpp"

#include <algorithm>
#include <map>

namespace kildall::domain {
namespace {

/// Looking for redundancy is quadratic, and nobody reads a longer invariant for its elegance.
constexpr std::size_t maxFactsToMinimise = 48;

/// Writes an equality with its first variable on the left, as in `i = j + 1`.
Constraint oriented(LinearConstraint linear) {
  if (linear.isEquality) linear.form = linear.form.times(linear.form.addends.front().factor.sign());
  return linear.toConstraint();
}

/// Drops what the rest implies: relations before bounds, inequalities before equalities, later facts first.
void dropImplied(Constraints& facts) {
  Dims related;
  for (const Constraint& fact : facts)
    if (const Dims dims = fact.dims(); dims.size() > 1 && LinearConstraint::of(fact))
      for (const Dim dim : dims) insert(related, dim);
  std::vector<std::size_t> open;
  for (std::size_t i = facts.size(); i-- > 0;) {
    const Dims dims = facts[i].dims();
    if (!facts[i].hasApplication() &&
        std::all_of(dims.begin(), dims.end(), [&](Dim dim) { return contains(related, dim); }))
      open.push_back(i);
  }
  if (open.size() > maxFactsToMinimise) return;
  std::stable_partition(open.begin(), open.end(), [&](std::size_t i) { return facts[i].relation != Relation::Equal; });
  const Domain top = makePolyhedraWithCongruences(std::make_shared<Context>());
  std::vector<bool> isDropped(facts.size());
  for (const std::size_t candidate : open) {
    Domain rest = top;
    for (auto other = open.rbegin(); other != open.rend(); ++other)
      if (*other != candidate && !isDropped[*other]) rest.assume(facts[*other]);
    isDropped[candidate] = rest.entails(facts[candidate]);
  }
  Constraints kept;
  for (std::size_t i = 0; i < facts.size(); ++i)
    if (!isDropped[i]) kept.push_back(facts[i]);
  facts = std::move(kept);
}

int precedenceOf(const Term& term) {
  if (term.kind() != Term::Kind::Binary) return 4;
  return term.op() <= Operator::Subtract ? 2 : term.op() <= Operator::Modulo ? 3 : 1;
}

std::string conjunctionToText(const Constraints& facts, const Names& names) {
  std::string text;
  for (std::size_t i = 0; i < facts.size(); ++i) {
    if (i > 0) text += " ∧ ";
    const Constraint& fact = facts[i];
    const Constraint* next = i + 1 < facts.size() ? &facts[i + 1] : nullptr;
    const bool isLowerBound = fact.relation == Relation::LessEqual && fact.left.constant();
    if (isLowerBound && next && next->relation == Relation::LessEqual && next->left == fact.right)
      text += toText(fact.left, names) + " ≤ " + toText(facts[++i], names);
    else
      text += toText(fact, names);
  }
  return text.empty() ? "⊤" : text;
}

} // namespace

std::optional<Constraints> minimise(const Constraints& constraints) {
  // Bounds are not tightened by congruences, or a product would print as if it were reduced.
  std::map<Dim, std::pair<Interval, Congruence>> own;
  Constraints others;
  for (const Constraint& constraint : constraints) {
    const auto form =
        constraint.relation == Relation::NotEqual ? std::nullopt : Linear::of(constraint.left - constraint.right);
    if (form && form->addends.empty()) {
      if (!constraint.allowedDifference().contains(form->constant)) return std::nullopt;
    } else if (form && form->addends.size() == 1) {
      const auto& [dim, factor] = form->addends.front();
      const Range multiples = constraint.allowedDifference() - Range(form->constant);
      const Range values = Range::refine(Operator::Multiply, multiples, Range::top(), Range(factor)).first;
      own[dim] = {own[dim].first.meet(values.interval()), own[dim].second.meet(values.congruence())};
    } else {
      const auto linear = LinearConstraint::of(constraint);
      if (linear && linear->form.addends.empty()) return std::nullopt;
      const Constraint fact = linear ? oriented(*linear) : constraint;
      if (std::find(others.begin(), others.end(), fact) == others.end()) others.push_back(fact);
    }
  }
  Constraints facts;
  for (const auto& [dim, known] : own) {
    if (Range(known.first, known.second).isBottom()) return std::nullopt;
    constrainToRange(Term::variable(dim), known.first, facts);
    if (!known.first.constant()) constrainToRange(Term::variable(dim), known.second.toRange(), facts);
  }
  for (const Constraint& fact : others) {
    const bool isExcluded =
        fact.relation == Relation::NotEqual && fact.left.isVariable() && fact.right.constant() &&
        !Range(own[fact.left.dim()].first, own[fact.left.dim()].second).contains(*fact.right.constant());
    if (!isExcluded) facts.push_back(fact);
  }
  dropImplied(facts);
  return facts;
}

std::vector<Constraints> minimise(const std::vector<Constraints>& cases) {
  std::vector<Constraints> minimal;
  for (const Constraints& each : cases) {
    const auto facts = minimise(each);
    if (facts && facts->empty()) return {{}};
    if (facts && std::find(minimal.begin(), minimal.end(), *facts) == minimal.end()) minimal.push_back(*facts);
  }
  return minimal;
}

std::string toText(const Term& term, const Names& names) {
  switch (term.kind()) {
  case Term::Kind::Value: return term.range().toString();
  case Term::Kind::Variable: return names.variable(term.dim());
  case Term::Kind::Apply: {
    const std::string symbol = names.symbol(term.symbol());
    std::string arguments = term.left() ? toText(term.left(), names) : "";
    if (term.right()) arguments += ", " + toText(term.right(), names);
    return symbol == "," ? arguments : symbol + "(" + arguments + ")";
  }
  default: break;
  }
  const int own = precedenceOf(term);
  const auto operand = [&](const Term& part, bool needsParentheses) {
    return needsParentheses ? "(" + toText(part, names) + ")" : toText(part, names);
  };
  const int left = precedenceOf(term.left());
  const int right = precedenceOf(term.right());
  return operand(term.left(), own == 1 ? left < 4 : left < own) + " " + symbolOf(term.op()) + " " +
         operand(term.right(), own == 1 ? right < 4 : right <= own);
}

std::string toText(const Constraint& constraint, const Names& names) {
  const std::string left = toText(constraint.left, names);
  const std::string right = toText(constraint.right, names);
  switch (constraint.relation) {
  case Relation::Equal: return left + " = " + right;
  case Relation::NotEqual: return left + " ≠ " + right;
  case Relation::Less: return left + " < " + right;
  case Relation::LessEqual: return constraint.left.constant() ? right + " ≥ " + left : left + " ≤ " + right;
  default: return left + " ≡ " + right + " (mod " + constraint.modulus.toString() + ")";
  }
}

std::string toText(const std::vector<Constraints>& cases, const Names& names) {
  std::string text;
  for (const Constraints& each : cases) {
    const std::string conjunction = conjunctionToText(each, names);
    const bool needsParentheses = cases.size() > 1 && conjunction.find("∧") != std::string::npos;
    text += (text.empty() ? "" : " ∨ ") + (needsParentheses ? "(" + conjunction + ")" : conjunction);
  }
  return text.empty() ? "⊥" : text;
}

} // namespace kildall::domain
