#pragma once

#include "kildall/domain/inequalities/form.hpp"
#include "kildall/support/persistent_map.hpp"

#include <span>

namespace kildall::domain {

/// A persistent set of normalised facts, one for each form, listed under each of their variables. A variable is in a
/// limited number of facts, which is what bounds the cost of every operation on it.
class FactSet {
public:
  static constexpr unsigned maxVariables = 4;
  static constexpr unsigned maxFactsEach = 16;
  /// Facts about the very same variables. A curve has a tangent of every slope, and each round of a loop finds one.
  static constexpr unsigned maxSlopes = 3;
  using Entry = std::shared_ptr<const Fact>;
  using List = std::vector<Entry>;

  /// Oldest first. Valid until the set changes.
  std::span<const Entry> about(Dim dim) const {
    const List* list = lists_.find(dim);
    return list ? std::span<const Entry>(*list) : std::span<const Entry>();
  }
  bool relates(Dim dim) const { return lists_.find(dim) != nullptr; }
  const Fact* find(const Form& form) const { return findIn(lists_.find(form.front().dim), form); }

  /// Replaces the fact with the same form. Where a variable has no room, the most complex of its facts is lost.
  void put(const Fact& fact);
  void erase(const Form& form);
  /// Removes the facts about the variable.
  List extract(Dim dim);

  /// Calls `visit(dim)` for each variable from `first` to `last` that is in a fact.
  template <typename Visit>
  void forEachVariable(Dim first, Dim last, Visit visit) const {
    lists_.forEachIn(first, last, [&](std::uint64_t dim, const List&) { visit(static_cast<Dim>(dim)); });
  }

  /// Whether `test(form, mine, theirs)` holds for each form on which the sets differ; a missing span is top.
  template <typename Test>
  bool allDifferences(const FactSet& other, Test test) const {
    return lists_.allDifferences(other.lists_, [&](std::uint64_t dim, const List* mine, const List* theirs) {
      for (const Entry& fact : mine ? std::span<const Entry>(*mine) : std::span<const Entry>()) {
        if (fact->form.front().dim != dim) continue;
        const Fact* same = findIn(theirs, fact->form);
        if (!(same && same->span == fact->span) && !test(fact->form, fact->span, same ? same->span : Span()))
          return false;
      }
      return !theirs || std::all_of(theirs->begin(), theirs->end(), [&](const Entry& fact) {
        return fact->form.front().dim != dim || findIn(mine, fact->form) || test(fact->form, Span(), fact->span);
      });
    });
  }
  /// Neither set may change during the walk.
  template <typename Visit>
  void forEachDifference(const FactSet& other, Visit visit) const {
    allDifferences(other, [&](const Form& form, const Span& mine, const Span& theirs) {
      visit(form, mine, theirs);
      return true;
    });
  }

private:
  static const Fact* findIn(const List* list, const Form& form);
  template <typename Counts>
  void trim(Dim dim, unsigned limit, Counts counts);
  void unlist(Dim dim, const Fact* fact);

  PersistentMap<List> lists_; // none is empty
};

} // namespace kildall::domain
