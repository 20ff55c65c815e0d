#include "kildall/domain/inequalities/lockstep.hpp"

#include <numeric>
#include <tuple>

namespace kildall::domain {
namespace {

constexpr std::size_t maxPivots = 12;
constexpr std::size_t maxSlopedBounds = 8;
constexpr std::int64_t maxSlope = 1 << 12;
/// A constant that becomes a range around itself was more likely overwritten than stepped, unless it moved little.
constexpr std::int64_t maxSlopeOfSpreading = 16;

/// How far an end moves, or 0 if that says nothing.
std::int64_t distance(Wide from, Wide to) {
  const bool isFinite = std::max(from, to) < Span::infinity && std::min(from, to) > -Span::infinity;
  return isFinite && !Span::isHuge(to - from) ? static_cast<std::int64_t>(to - from) : 0;
}

/// How far a pivot moves, or 0 for anything else. A narrow span that moves as a whole serves too.
std::int64_t strideOf(const Movement& movement) {
  const auto& [form, from, to] = movement;
  const std::int64_t stride = distance(from.low, to.low);
  return stride == distance(from.high, to.high) && from.high - from.low <= std::abs(stride) ? stride : 0;
}

/// The combination of `moved` and `pivot` that has the same span in both operands, if the ends of `start` move by
/// `stride`.
std::optional<Fact> inStep(const Form& moved, const Span& start, std::int64_t stride, const Movement& pivot,
                           std::int64_t slopeLimit) {
  if (stride == 0) return std::nullopt;
  const std::int64_t common = std::gcd(stride, strideOf(pivot));
  const std::int64_t a = strideOf(pivot) / common;
  const std::int64_t b = -stride / common;
  const auto form = Form::sum(a, moved, b, pivot.form);
  if (!form || form->size() < 2 || form->size() > FactSet::maxVariables) return std::nullopt;
  const Fact fact = Fact{*form, start.times(a).plus(pivot.from, b)}.normalised();
  return fact.form.largestFactor() <= slopeLimit && !fact.span.isEmpty() ? std::optional(fact) : std::nullopt;
}

std::vector<Fact> slopedBounds(const std::vector<Movement>& movements, const Movement& pivot) {
  std::vector<Fact> bounds;
  for (const auto& [form, from, to] : movements) {
    if (strideOf({form, from, to}) != 0) continue;
    const bool spreads = (from.isPoint() && from.leq(to)) || (to.isPoint() && to.leq(from));
    // The ends of two short ranges lie on some line by chance, and such facts crowd out the program's own.
    const bool areShortRanges = !from.isPoint() && !to.isPoint() && distance(from.low, from.high) != 0;
    const std::int64_t slopeLimit = spreads ? maxSlopeOfSpreading : areShortRanges ? 1 : maxSlope;
    const auto tryEnd = [&, &form = form](const Span& start, std::int64_t stride) {
      if (start.withoutHugeEnds().isTop()) return;
      if (const auto fact = inStep(form, start, stride, pivot, slopeLimit)) bounds.push_back(*fact);
    };
    tryEnd({from.low, Span::infinity}, distance(from.low, to.low));
    tryEnd({-Span::infinity, from.high}, distance(from.high, to.high));
  }
  std::stable_sort(bounds.begin(), bounds.end(),
                   [](const Fact& a, const Fact& b) { return a.complexity() < b.complexity(); });
  bounds.resize(std::min(bounds.size(), maxSlopedBounds));
  return bounds;
}

} // namespace

void relateMovements(const std::vector<Movement>& movements, const System& a, const System& b, System& result) {
  std::vector<const Movement*> pivots;
  for (const Movement& movement : movements)
    if (strideOf(movement) != 0) pivots.push_back(&movement);
  if (pivots.empty()) return;
  a.charge(movements.size());
  const auto rank = [](const Movement* each) {
    return std::tuple(!each->from.isPoint(), each->form.size(), std::abs(strideOf(*each)));
  };
  std::stable_sort(pivots.begin(), pivots.end(), [&](const auto* x, const auto* y) { return rank(x) < rank(y); });
  pivots.resize(std::min(pivots.size(), maxPivots));

  const auto keep = [&](const Fact& fact) {
    const bool hasRoom = std::all_of(fact.form.begin(), fact.form.end(), [&](const Form::Addend& addend) {
      return result.facts.about(addend.dim).size() < FactSet::maxFactsEach;
    });
    if (!hasRoom || result.statedSpan(fact.form).leq(fact.span) || !a.entails(fact) || !b.entails(fact)) return;
    result.addBounds(fact);
  };
  const Movement& first = *pivots.front();
  for (const Movement* other : pivots)
    if (const auto fact = inStep(other->form, other->from, strideOf(*other), first, maxSlope)) keep(*fact);
  for (const Fact& fact : slopedBounds(movements, first))
    if (!result.entails(fact)) keep(fact);
}

} // namespace kildall::domain
