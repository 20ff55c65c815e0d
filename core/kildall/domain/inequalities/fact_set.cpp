#include "kildall/domain/inequalities/fact_set.hpp"

namespace kildall::domain {

const Fact* FactSet::findIn(const List* list, const Form& form) {
  if (list)
    for (const Entry& fact : *list)
      if (fact->form == form) return fact.get();
  return nullptr;
}

void FactSet::put(const Fact& fact) {
  const Fact* old = find(fact.form);
  if (old && old->span == fact.span) return;
  if (fact.span.isTop()) return erase(fact.form);
  const Entry entry = std::make_shared<const Fact>(fact);
  for (const Form::Addend& addend : entry->form) {
    if (!relates(addend.dim)) lists_.set(addend.dim, {});
    List& list = lists_.edit(addend.dim);
    if (old)
      *std::find_if(list.begin(), list.end(), [&](const Entry& each) { return each.get() == old; }) = entry;
    else
      list.push_back(entry);
  }
  if (old) return;
  const Form& form = entry->form;
  const auto hasSameVariables = [&](const Fact& other) {
    return std::equal(form.begin(), form.end(), other.form.begin(), other.form.end(),
                      [](const Form::Addend& a, const Form::Addend& b) { return a.dim == b.dim; });
  };
  trim(form.front().dim, maxSlopes, hasSameVariables);
  for (const Form::Addend& addend : form) trim(addend.dim, maxFactsEach, [](const Fact&) { return true; });
}

/// Erases the most complex of the facts about `dim` that count, and of those the oldest, if there are too many.
template <typename Counts>
void FactSet::trim(Dim dim, unsigned limit, Counts counts) {
  const auto facts = about(dim);
  if (facts.size() <= limit) return;
  const Fact* worst = nullptr;
  unsigned count = 0;
  for (const Entry& fact : facts)
    if (counts(*fact) && (count++ == 0 || fact->complexity() > worst->complexity())) worst = fact.get();
  if (count > limit) erase(worst->form);
}

void FactSet::erase(const Form& form) {
  const Fact* fact = find(form);
  if (!fact) return;
  for (const Form::Addend& addend : Form(form)) unlist(addend.dim, fact); // `form` may be the fact's own
}

FactSet::List FactSet::extract(Dim dim) {
  const auto found = about(dim);
  List facts(found.begin(), found.end());
  lists_.erase(dim);
  for (const Entry& fact : facts)
    for (const Form::Addend& addend : fact->form)
      if (addend.dim != dim) unlist(addend.dim, fact.get());
  return facts;
}

void FactSet::unlist(Dim dim, const Fact* fact) {
  if (about(dim).size() == 1) return lists_.erase(dim);
  std::erase_if(lists_.edit(dim), [&](const Entry& each) { return each.get() == fact; });
}

} // namespace kildall::domain
