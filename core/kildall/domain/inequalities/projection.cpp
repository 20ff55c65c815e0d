#include "kildall/domain/inequalities/projection.hpp"

namespace kildall::domain {
namespace {

/// The equality that makes the other facts grow least when it stands in for `dim`.
const Fact* simplestEquality(const FactSet::List& facts, Dim dim) {
  const auto cost = [&](const Fact& fact) {
    return 2 * fact.form.size() + (fact.form.factorOf(dim) * fact.form.factorOf(dim) == 1 ? 0 : 1);
  };
  const Fact* best = nullptr;
  for (const FactSet::Entry& fact : facts)
    if (fact->isEquality() && (!best || cost(*fact) < cost(*best))) best = fact.get();
  return best;
}

/// What the facts, all about `dim`, and its range say of the other variables. `equality` is one of them, or null.
std::vector<Fact> consequences(const System& system, Dim dim, const FactSet::List& facts, const Fact* equality) {
  std::vector<Fact> results;
  const auto combine = [&](const Fact& a, const Fact& b) {
    if (const auto both = a.cancelling(dim, b)) results.push_back(*both);
  };
  const Span span = system.boxSpan(dim);
  const Fact range{Form::variable(dim), span.isPoint() ? span : span.withoutHugeEnds()};
  if (equality && !span.isPoint()) {
    for (const FactSet::Entry& fact : facts)
      if (fact.get() != equality) combine(*fact, *equality);
    combine(range, *equality);
  } else {
    for (std::size_t i = 0; i < facts.size(); ++i) {
      combine(*facts[i], range);
      for (std::size_t j = 0; j < i && !span.isPoint(); ++j) combine(*facts[i], *facts[j]);
    }
  }
  system.charge(2 * facts.size() + results.size());
  return results;
}

/// Keeps about as many new facts as there were old ones, so that a series of eliminations cannot multiply them.
void rememberSimplest(System& system, std::vector<Fact> results, std::size_t replaced) {
  const std::size_t limit = replaced + 2;
  if (results.size() > limit) {
    std::erase_if(results, [&](const Fact& fact) { return system.statedSpan(fact.form).leq(fact.span); });
    std::stable_sort(results.begin(), results.end(),
                     [](const Fact& a, const Fact& b) { return a.complexity() < b.complexity(); });
    results.resize(std::min(results.size(), limit));
  }
  for (const Fact& fact : results) system.remember(fact);
}

void translate(System& system, Dim dim, const Span& distance) {
  const auto found = system.facts.about(dim);
  system.charge(2 * found.size());
  for (const FactSet::Entry& fact : FactSet::List(found.begin(), found.end()))
    system.facts.put({fact->form, fact->span.plus(distance, fact->form.factorOf(dim))});
}

} // namespace

void eliminate(System& system, Dim dim) {
  if (!system.facts.relates(dim)) return system.box.forget(dim);
  const FactSet::List facts = system.facts.extract(dim);
  std::vector<Fact> results = consequences(system, dim, facts, simplestEquality(facts, dim));
  system.box.forget(dim);
  rememberSimplest(system, std::move(results), facts.size());
}

void assignLinear(System& system, Dim dim, const Fact& value, const Range& range, Dim spare) {
  if (value.span.isPoint() && value.form == Form::variable(dim)) {
    translate(system, dim, value.span);
    return system.box.set(dim, range);
  }
  const bool readsItself = value.form.mentions(dim);
  const auto definition = Form::sum(1, Form::variable(readsItself ? spare : dim), -1, value.form);
  if (!readsItself || !definition) {
    eliminate(system, dim);
    system.box.set(dim, range);
    if (definition && value.form.size() > 0) system.remember({*definition, value.span});
    return;
  }
  // `spare` is the new value until the old one is gone.
  FactSet::List facts = system.facts.extract(dim);
  facts.push_back(std::make_shared<const Fact>(Fact{*definition, value.span}));
  const Fact* equality = value.span.isPoint() ? facts.back().get() : simplestEquality(facts, dim);
  std::vector<Fact> results = consequences(system, dim, facts, equality);
  // A fact that the rewriting lengthens may be cut short, so what an equality says of the others is kept apart.
  if (const Fact* other = simplestEquality(facts, dim); other != equality)
    for (const FactSet::Entry& fact : facts)
      if (fact.get() != other && fact.get() != equality && fact->isEquality())
        if (const auto both = fact->cancelling(dim, *other)) results.push_back(*both);
  for (Fact& fact : results) fact.form = fact.form.renamed(spare, dim);
  system.box.set(dim, range);
  rememberSimplest(system, std::move(results), facts.size());
}

void moveVariable(System& system, Dim from, Dim to) {
  eliminate(system, to);
  system.box.set(to, system.box[from]);
  system.box.forget(from);
  for (const FactSet::Entry& fact : system.facts.extract(from)) {
    system.charge(4);
    system.facts.put(Fact{fact->form.renamed(from, to), fact->span}.normalised());
  }
}

} // namespace kildall::domain
