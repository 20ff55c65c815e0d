#include "kildall/domain/inequalities/losses.hpp"

#include "kildall/domain/inequalities/projection.hpp"

namespace kildall::domain {
namespace {

constexpr std::size_t maxBrokenEqualities = 6;

/// `lost` are forms that `own` bounds and the join does not. If that is for a variable which `other` relates to
/// nothing, what they say without that variable may still hold in both.
void salvage(const std::vector<Form>& lost, const System& own, const System& other, System& result) {
  System projected = own;
  for (const Form& form : lost)
    for (const auto& [dim, factor] : form)
      if (!other.facts.relates(dim) && !other.box[dim].constant() &&
          (form.size() > 2 || projected.facts.about(dim).size() > 1))
        eliminate(projected, dim);
  own.facts.forEachDifference(projected.facts, [&](const Form& form, const Span&, const Span& derived) {
    if (derived.isTop()) return;
    const Span known = result.statedSpan(form);
    const auto joinEnds = [&](const Form& side, Wide high, Wide limit) {
      if (high >= limit || Span::isHuge(high)) return Span::infinity;
      high = std::max(high, other.maximum(side, high));
      return high < limit && !Span::isHuge(high) && own.maximum(side, high) <= high ? high : Span::infinity;
    };
    result.addBounds({form, {-joinEnds(-form, -derived.low, -known.low), joinEnds(form, derived.high, known.high)}});
  });
}

/// `broken` are equalities of `own` that the join loses. Two of them may be off by the same variable, and then their
/// difference still holds (as in Karr's join; Acta Informatica, 1976).
void recombine(const std::vector<Fact>& broken, const System& own, const System& other, System& result) {
  for (std::size_t i = 0; i < std::min(broken.size(), maxBrokenEqualities); ++i)
    for (std::size_t j = 0; j < i; ++j)
      for (const auto& [dim, factor] : broken[i].form) {
        const auto fact = broken[j].form.mentions(dim) ? broken[i].cancelling(dim, broken[j]) : std::nullopt;
        if (fact && fact->form.size() >= 2 && fact->form.size() <= FactSet::maxVariables &&
            !result.statedSpan(fact->form).leq(fact->span) && other.entails(*fact) && own.entails(*fact))
          result.addBounds(*fact);
      }
}

} // namespace

void Losses::note(const Form& form, const Span& stated, const Span& kept) {
  if (!stated.isTop() && kept.isTop()) forms_.push_back(form);
  if (stated.isPoint() && !kept.isPoint()) equalities_.push_back({form, stated});
}

void Losses::recover(const System& own, const System& other, System& result) const {
  recombine(equalities_, own, other, result);
  salvage(forms_, own, other, result);
}

} // namespace kildall::domain
