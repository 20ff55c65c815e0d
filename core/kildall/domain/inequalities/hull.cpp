#include "kildall/domain/inequalities/hull.hpp"

#include "kildall/domain/inequalities/lockstep.hpp"
#include "kildall/domain/inequalities/projection.hpp"

namespace kildall::domain {
namespace {

constexpr unsigned generousRounds = 5;

/// The upper bounds of a form in the two operands of a join, and the one to keep.
struct JoinedEnd {
  Wide inA = Span::infinity;
  Wide inB = Span::infinity;
  Wide kept = Span::infinity;
};

/// `a` and `b` state the spans of the form, and `boxed` is its upper bound in the joined box.
JoinedEnd joinUpperEnds(const System& a, const Span& ofA, const System& b, const Span& ofB, const Form& form,
                        Wide boxed) {
  if (ofA.high == Span::infinity && ofB.high == Span::infinity) return {};
  const auto highIn = [&](const System& system, const Span& own, const Span& other) {
    const bool isTight = own.isPoint() || (own.high <= other.high && own.high != Span::infinity);
    return isTight ? system.statedSpan(form).high : system.maximum(form);
  };
  JoinedEnd end{highIn(a, ofA, ofB), highIn(b, ofB, ofA)};
  const Wide high = std::max(end.inA, end.inB);
  if (high == -Span::infinity) return {};
  Wide stated = Span::infinity; // the least that an operand states and both satisfy
  for (const Wide each : {ofA.high, ofB.high})
    if (each >= high) stated = std::min(stated, each);
  if (high < boxed && (!Span::isHuge(high) || stated != Span::infinity))
    end.kept = high;
  else if (form.size() == 2 && !Span::isHuge(stated) && !ofA.isPoint() && !ofB.isPoint())
    end.kept = stated; // the box implies it, but may not once it is widened
  return end;
}

unsigned countVarying(const System& system, const Form& form) {
  return static_cast<unsigned>(std::count_if(
      form.begin(), form.end(), [&](const Form::Addend& addend) { return !system.box[addend.dim].constant(); }));
}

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

/// The least of -1, 0, 1 and the thresholds of either sign that is at least `high`. A form has no natural sign.
Wide thresholdAbove(Wide high, const Thresholds& thresholds) {
  if (high <= 1 && high >= -1) return high;
  Wide least = high < 0 ? -1 : Span::infinity;
  for (const Integer& threshold : thresholds) {
    const Wide size = Span::of(Interval(threshold.abs())).high;
    if (high > 0 && size >= high && !Span::isHuge(size)) least = std::min(least, size);
  }
  return least;
}

/// `before` and `after` are the upper bounds that the operands state.
Wide widenUpperEnd(const System& old, Wide before, const System& next, Wide after, const Form& form,
                   const Thresholds& thresholds, bool isGenerous) {
  if (before != Span::infinity) {
    if (after <= before || next.boxSpan(form).high <= before) return before;
    return after == Span::infinity ? after : thresholdAbove(after, isGenerous ? thresholds : Thresholds());
  }
  if (!isGenerous || after == Span::infinity) return Span::infinity;
  const Wide implied = old.maximum(form, after - 1);
  return implied == after ? after : implied < after ? thresholdAbove(after, {}) : Span::infinity;
}

} // namespace

bool isBelow(const System& lower, const System& upper) {
  const auto isRangeBelow = [&](std::uint64_t key, const Range*, const Range* theirs) {
    const auto dim = static_cast<Dim>(key);
    if (!theirs || lower.box[dim].leq(*theirs)) return true;
    const Form form = Form::variable(dim);
    return lower.facts.relates(dim) && lower.box[dim].meet(lower.rangeOf(form, lower.spanOf(form))).leq(*theirs);
  };
  return lower.box.values().allDifferences(upper.box.values(), isRangeBelow) &&
         lower.facts.allDifferences(upper.facts, [&](const Form& form, const Span& mine, const Span& theirs) {
           return lower.entails({form, theirs.beyond(mine)});
         });
}

System joined(const System& a, const System& b) {
  System result = a;
  result.box.join(b.box);
  std::vector<Movement> movements;
  a.box.values().allDifferences(b.box.values(), [&](std::uint64_t dim, const Range* inA, const Range* inB) {
    if (inA && inB && inA->interval() != inB->interval())
      movements.push_back(
          {Form::variable(static_cast<Dim>(dim)), Span::of(inA->interval()), Span::of(inB->interval())});
    return true;
  });
  std::vector<Fact> added; // last, so that they do not crowd out facts for room that is about to be free
  std::vector<Form> lostOfA;
  std::vector<Form> lostOfB;
  a.facts.forEachDifference(b.facts, [&](const Form& form, const Span& ofA, const Span& ofB) {
    a.charge(4);
    Span kept;
    if (countVarying(result, form) >= 2) {
      const Span boxed = result.boxSpan(form);
      const JoinedEnd high = joinUpperEnds(a, ofA, b, ofB, form, boxed.high);
      const JoinedEnd low = joinUpperEnds(a, -ofA, b, -ofB, -form, -boxed.low);
      kept = {-low.kept, high.kept};
      movements.push_back({form, {-low.inA, high.inA}, {-low.inB, high.inB}});
      if (kept.isTop()) (ofA.isTop() ? lostOfB : lostOfA).push_back(form);
    }
    if (kept.isEmpty()) kept = {}; // neither operand has a state
    if (!ofA.isTop())
      result.facts.put({form, kept});
    else if (!kept.isTop())
      added.push_back({form, kept});
  });
  for (const Fact& fact : added) result.facts.put(fact);
  salvage(lostOfA, a, b, result);
  salvage(lostOfB, b, a, result);
  relateMovements(movements, a, b, result);
  return result;
}

System met(const System& a, const System& b) {
  System result = a;
  result.box.meet(b.box);
  Dims changed;
  a.box.values().allDifferences(b.box.values(), [&](std::uint64_t key, const Range*, const Range*) {
    const auto dim = static_cast<Dim>(key);
    if (a.facts.relates(dim) && result.box[dim] != a.box[dim]) changed.push_back(dim);
    return true;
  });
  a.facts.forEachDifference(b.facts, [&](const Form& form, const Span& mine, const Span& theirs) {
    if (!mine.leq(theirs) && !result.isBottom()) result.impose({form, theirs});
  });
  for (const Dim dim : changed) result.propagate({dim});
  return result;
}

System widened(const System& old, const System& next, const Thresholds& thresholds, unsigned round) {
  const bool isGenerous = round < generousRounds;
  System result = old;
  result.box.widen(next.box, thresholds);
  std::vector<Fact> added;
  old.facts.forEachDifference(next.facts, [&](const Form& form, const Span& before, const Span& after) {
    old.charge(4);
    const Span kept{-widenUpperEnd(old, -before.low, next, -after.low, -form, thresholds, isGenerous),
                    widenUpperEnd(old, before.high, next, after.high, form, thresholds, isGenerous)};
    if (!before.isTop())
      result.facts.put({form, kept.isEmpty() ? before : kept});
    else if (!kept.isTop())
      added.push_back({form, kept});
  });
  for (const Fact& fact : added) result.facts.put(fact);
  if (!isGenerous) return result;
  old.box.values().allDifferences(next.box.values(), [&](std::uint64_t key, const Range* before, const Range* after) {
    const auto dim = static_cast<Dim>(key);
    if (before && after && result.facts.relates(dim) && !after->leq(*before)) {
      const Range implied = result.spanOf(Form::variable(dim)).toInterval();
      result.box.confine(dim, implied.join(*before).join(*after));
    }
    return true;
  });
  return result;
}

} // namespace kildall::domain
