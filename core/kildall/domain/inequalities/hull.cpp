#include "kildall/domain/inequalities/hull.hpp"

#include "kildall/domain/inequalities/lockstep.hpp"
#include "kildall/domain/inequalities/losses.hpp"

namespace kildall::domain {
namespace {

constexpr unsigned generousRounds = 5;

/// The upper bounds of a form in the two operands of a join, and the one to keep.
struct JoinedEnd {
  Wide inA = Span::infinity;
  Wide inB = Span::infinity;
  Wide kept = Span::infinity;
};

/// The least upper bound that an operand states and that is at least `high`. The joined box implies it, but it is kept
/// as a hint: the box may not once it is widened.
Wide hintAbove(const Span& ofA, const Span& ofB, Wide high) {
  Wide least = Span::infinity;
  for (const Span& stated : {ofA, ofB})
    if (stated.high >= high && !stated.isPoint() && !Span::isHuge(stated.high)) least = std::min(least, stated.high);
  return least;
}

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
  const bool isStated =
      (ofA.high >= high && ofA.high != Span::infinity) || (ofB.high >= high && ofB.high != Span::infinity);
  if (high < boxed && (isStated || !Span::isHuge(high)))
    end.kept = high;
  else if (form.size() == 2)
    end.kept = hintAbove(ofA, ofB, high);
  return end;
}

unsigned countVarying(const System& system, const Form& form) {
  return static_cast<unsigned>(std::count_if(
      form.begin(), form.end(), [&](const Form::Addend& addend) { return !system.box[addend.dim].constant(); }));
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
    if (after == Span::infinity) return after;
    return isGenerous && form.largestFactor() == 1 ? thresholdAbove(after, thresholds) : thresholdAbove(after, {});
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
  Losses lostOfA;
  Losses lostOfB;
  a.facts.forEachDifference(b.facts, [&](const Form& form, const Span& ofA, const Span& ofB) {
    a.charge(4);
    Span kept;
    const unsigned varying = countVarying(result, form);
    if (varying >= 2) {
      const Span boxed = result.boxSpan(form);
      const JoinedEnd high = joinUpperEnds(a, ofA, b, ofB, form, boxed.high);
      const JoinedEnd low = joinUpperEnds(a, -ofA, b, -ofB, -form, -boxed.low);
      kept = {-low.kept, high.kept};
      movements.push_back({form, {-low.inA, high.inA}, {-low.inB, high.inB}});
      lostOfA.note(form, ofA, kept);
      lostOfB.note(form, ofB, kept);
    } else if (varying == 1 && form.size() == 2 && form.largestFactor() == 1) {
      const Span boxed = result.boxSpan(form);
      kept = {-hintAbove(-ofA, -ofB, -boxed.low), hintAbove(ofA, ofB, boxed.high)};
    }
    if (kept.isEmpty()) kept = {}; // neither operand has a state
    if (!ofA.isTop())
      result.facts.put({form, kept});
    else if (!kept.isTop())
      added.push_back({form, kept});
  });
  for (const Fact& fact : added) result.facts.put(fact);
  relateMovements(movements, a, b, result);
  lostOfA.recover(a, b, result);
  lostOfB.recover(b, a, result);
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
