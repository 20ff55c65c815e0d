#include "kildall/domain/combinator/reduced.hpp"

#include "kildall/domain/builtin.hpp"
#include "kildall/domain/linear.hpp"

#include <algorithm>

namespace kildall::domain {
namespace {

/// Two parts can tighten each other by one step for ever.
constexpr unsigned maxRounds = 8;

bool isAtom(const Term& term) { return term.isVariable() || term.constant(); }

bool isWorthTelling(const Constraint& fact, const Traits& receiver) {
  if (receiver.isSymbolic && fact.relation == Relation::Equal && isAtom(fact.left) && isAtom(fact.right)) return true;
  if (fact.hasApplication()) return false;
  const bool isAboutOneVariable =
      isAtom(fact.left) && isAtom(fact.right) && (fact.left.constant() || fact.right.constant());
  return isAboutOneVariable ||
         (fact.relation == Relation::Equal ? !receiver.isSymbolic : receiver.isRelational && !receiver.isSymbolic);
}

/// Appends x = y wherever the facts give both the same value, which a symbolic domain could not work out.
void addVariableEqualities(Constraints& facts) {
  std::vector<std::pair<Dim, Linear>> solved; // each equality with its last variable blanked out
  Constraints found;
  for (const Constraint& fact : facts) {
    const auto linear = fact.relation == Relation::Equal ? LinearConstraint::of(fact) : std::nullopt;
    if (!linear || linear->form.addends.empty()) continue;
    Linear form = linear->form.times(linear->form.addends.back().factor.sign());
    const Dim dim = std::exchange(form.addends.back().dim, ~Dim{0});
    const auto twin =
        std::find_if(solved.begin(), solved.end(), [&](const auto& other) { return other.second == form; });
    if (twin == solved.end())
      solved.emplace_back(dim, std::move(form));
    else if (twin->first != dim)
      found.push_back(equal(Term::variable(twin->first), Term::variable(dim)));
  }
  facts.insert(facts.end(), found.begin(), found.end());
}

} // namespace

void Reduced::exchange(const Dims* dims) {
  const bool hasSymbolicPart = traits().isSymbolic;
  const bool isLocal = dims && !hasSymbolicPart;
  Dims about = isLocal ? *dims : Dims();
  std::vector<Constraints> told(parts_.size()); // by each part, in its last turn
  std::vector<bool> hasNews(parts_.size(), true);
  for (std::size_t turn = 0; turn < maxRounds * parts_.size() && !isBottom(); ++turn) {
    const std::size_t speaker = turn % parts_.size();
    if (!hasNews[speaker]) continue;
    hasNews[speaker] = false;
    Constraints facts;
    parts_[speaker].constraints(isLocal ? &about : nullptr, facts);
    if (hasSymbolicPart) addVariableEqualities(facts);
    context_->work += facts.size();
    auto next = told[speaker].begin();
    for (const Constraint& fact : facts) {
      // A part lists its facts in much the same order each time.
      const auto known = next != told[speaker].end() && *next == fact
                             ? next
                             : std::find(told[speaker].begin(), told[speaker].end(), fact);
      if (known != told[speaker].end()) {
        next = known + 1;
        continue;
      }
      if (isLocal)
        for (const Dim dim : fact.dims()) insert(about, dim);
      for (std::size_t listener = 0; listener < parts_.size(); ++listener)
        if (listener != speaker && isWorthTelling(fact, parts_[listener].traits())) {
          parts_[listener].assume(fact);
          hasNews[listener] = true;
        }
    }
    told[speaker] = std::move(facts);
  }
}

Traits Reduced::traits() const {
  Traits traits = Product::traits();
  traits.isSeparable = false; // whether it is settled is a fact about all variables at once
  return traits;
}

void Reduced::settle() {
  if (!std::exchange(isSettled_, true)) exchange(nullptr);
}

Reduced Reduced::settled() const {
  Reduced copy = *this;
  copy.settle();
  return copy;
}

bool Reduced::leq(const Reduced& other) const {
  if (Product::leq(other)) return true;
  // A transfer reduces only around its own variables, so even a settled value may have more to gain.
  Reduced tighter = *this;
  tighter.exchange(nullptr);
  return tighter.isBottom() || tighter.Product::leq(other);
}

void Reduced::join(const Reduced& other) {
  Product::join(other);
  isSettled_ = false;
}

void Reduced::meet(const Reduced& other) {
  Product::meet(other);
  isSettled_ = false;
  settle();
}

void Reduced::widen(const Reduced& next, const Thresholds& thresholds) {
  Product::widen(next, thresholds);
  isSettled_ = false;
}

void Reduced::narrow(const Reduced& next) {
  Product::narrow(next);
  isSettled_ = false;
}

void Reduced::collapse() {
  Product::collapse();
  isSettled_ = false;
}

Term Reduced::purify(const Term& term, const std::function<Dim()>& fresh) {
  if (!term || !term.hasApplication()) return term;
  const auto name = [&](const Term& part) {
    if (!part || part.isVariable()) return part;
    const Dim dim = fresh();
    Product::assign(dim, part);
    exchange(nullptr);
    return Term::variable(dim);
  };
  Term left = purify(term.left(), fresh);
  Term right = purify(term.right(), fresh);
  if (term.kind() != Term::Kind::Apply) return term.withOperands(std::move(left), std::move(right));
  left = name(left);
  return name(term.withOperands(std::move(left), name(right)));
}

Term Reduced::purify(const Term& term, Dim& names) {
  return purify(term, [&] { return names++; });
}

/// One part may know the sign of `x % 2` and another its parity: under a name, they can put the two together.
Term Reduced::nameNonLinearParts(const Term& term, Dim& names) {
  if (term.kind() != Term::Kind::Binary) return term;
  if (term.op() <= Operator::Multiply) {
    Term left = nameNonLinearParts(term.left(), names);
    return term.withOperands(std::move(left), nameNonLinearParts(term.right(), names));
  }
  const Dims name{names++};
  Product::assign(name[0], term);
  exchange(&name);
  return Term::variable(name[0]);
}

void Reduced::assign(Dim dim, const Term& term) {
  settle();
  Dim names = scratch_;
  Product::assign(dim, purify(term, names));
  const Dims changed{dim};
  exchange(&changed);
  while (names > scratch_) Product::forget(--names);
}

void Reduced::assume(const Constraint& constraint) {
  settle();
  Dim names = scratch_;
  Constraint pure{purify(constraint.left, names), constraint.relation, purify(constraint.right, names),
                  constraint.modulus};
  Product::assume(pure);
  const Dims changed = pure.dims();
  exchange(&changed);
  const Dim firstName = names;
  pure = {nameNonLinearParts(pure.left, names), pure.relation, nameNonLinearParts(pure.right, names), pure.modulus};
  if (names > firstName) {
    Product::assume(pure);
    const Dims named = pure.dims();
    exchange(&named);
  }
  while (names > scratch_) Product::forget(--names);
}

void Reduced::forget(Dim dim) {
  settle();
  Product::forget(dim);
}

Range Reduced::bounds(const Term& term) const {
  return isSettled_ ? Product::bounds(term) : settled().Product::bounds(term);
}
void Reduced::constraints(const Dims* about, Constraints& out) const { settled().Product::constraints(about, out); }
std::vector<Constraints> Reduced::cases() const { return settled().Product::cases(); }

Domain makeReduced(std::vector<Domain> parts, const ContextPointer& context) {
  return Domain::of(Reduced(std::move(parts), context));
}

} // namespace kildall::domain
