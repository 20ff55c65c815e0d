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
  for (const Form::Addend& addend : entry->form) {
    const auto facts = about(addend.dim);
    if (facts.size() <= maxFactsEach) continue;
    const auto isSimpler = [](const Entry& a, const Entry& b) { return a->complexity() < b->complexity(); };
    erase((*std::max_element(facts.begin(), facts.end(), isSimpler))->form);
  }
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
