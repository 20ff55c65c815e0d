#include "kildall/domain/inequalities/system.hpp"

#include "kildall/domain/inequalities/simplex.hpp"

namespace kildall::domain {
namespace {

/// Bounds can creep round a cycle of facts for ever, so propagation stops after this many.
constexpr unsigned maxRevisions = 48;

} // namespace

Span System::boxSpan(const Form& form) const {
  Span sum{0, 0};
  for (const auto& [dim, factor] : form) sum = sum.plus(boxSpan(dim), factor);
  return sum;
}

Span System::statedSpan(const Form& form) const {
  const Span span = boxSpan(form);
  if (form.size() < 2) return span;
  const std::int64_t content = form.content();
  const Fact* fact = facts.find(content == 1 ? form : form.dividedBy(content));
  return fact ? span.meet(fact->span.times(content)) : span;
}

Congruence System::congruenceOf(const Form& form) const {
  for (const auto& [dim, factor] : form)
    if ((factor == 1 || factor == -1) && box[dim].congruence().isTop()) return Congruence::top();
  Congruence sum(0);
  for (const auto& [dim, factor] : form) {
    const Congruence& own = box[dim].congruence();
    sum = {gcd(sum.modulus(), own.modulus() * factor), sum.residue() + own.residue() * factor};
  }
  return sum;
}

/// Moves the ends inward to values that the form's congruence allows.
Span System::aligned(const Form& form, const Span& span) const {
  const Congruence congruence = congruenceOf(form);
  return congruence.isTop() ? span : span.meet(Span::of(Range(span.toInterval(), congruence).interval()));
}

Wide System::maximum(const Form& form, Wide goal) const {
  const Wide stated = statedSpan(form).high;
  if (stated <= goal) return stated;
  unsigned related = 0;
  for (const auto& [dim, factor] : form) {
    const Span span = boxSpan(dim);
    if (facts.relates(dim))
      related += span.isPoint() ? 0 : 1;
    else if ((factor > 0 ? span.high : -span.low) == Span::infinity)
      return Span::infinity;
  }
  // What the facts say of one variable is mostly in the box already.
  const Wide high = related < std::min(2U, form.size()) ? stated : std::min(stated, solve(form, goal));
  if (high == Span::infinity || high == -Span::infinity) return high;
  const Span span = aligned(form, Span::atMost(high));
  return span.isEmpty() ? -Span::infinity : span.high;
}

/// Takes facts in breadth-first order from the form's variables, as many as fit.
Wide System::solve(const Form& form, Wide goal) const {
  Simplex program;
  const auto isNew = [&](Dim dim) { return program.columnOf(dim) == program.columnCount(); };
  const auto add = [&](const Form& row, const Span& span) {
    for (const Form::Addend& addend : row)
      if (isNew(addend.dim)) program.addColumn(addend.dim, boxSpan(addend.dim));
    program.addRow(row, span);
  };
  const auto hasRoom = [&] {
    return program.rowCount() < Simplex::maxRows &&
           program.columnCount() + FactSet::maxVariables <= Simplex::maxColumns;
  };
  add(form, {});
  for (unsigned column = 0; column < program.columnCount() && hasRoom(); ++column) {
    if (program.isFixed(column)) continue;
    for (const FactSet::Entry& fact : facts.about(program.dimAt(column))) {
      const auto isSeenOrDeadEnd = [&](const Form::Addend& addend) {
        const unsigned other = program.columnOf(addend.dim);
        if (other < program.columnCount()) return other < column && !program.isFixed(other);
        return fact->form.size() == 2 && facts.about(addend.dim).size() == 1 && form.size() > 1;
      };
      if (hasRoom() && std::none_of(fact->form.begin(), fact->form.end(), isSeenOrDeadEnd)) add(fact->form, fact->span);
    }
  }
  charge(1 + program.rowCount() / 2);
  return program.maximise(goal, context_->work);
}

Span System::spanOf(const Form& form) const {
  const Span stated = statedSpan(form);
  if (stated.high <= stated.low) return stated;
  const Wide high = maximum(form, stated.low);
  const Wide low = -maximum(-form, -high);
  return high == -Span::infinity || low == Span::infinity ? Span{1, 0} : Span{low, high};
}

bool System::entails(const Fact& fact) const {
  const auto& [low, high] = fact.span;
  return (high == Span::infinity || maximum(fact.form, high) <= high) &&
         (low == -Span::infinity || maximum(-fact.form, -low) <= -low);
}

void System::assume(const Fact& test) {
  Fact fact = test.normalised();
  const Span stated = statedSpan(fact.form);
  if (stated.leq(fact.span)) {
    // The box may imply it only for now, as in a loop's first rounds. Joins and widenings should try this form.
    if (fact.form.size() == 2 && !facts.find(fact.form)) addBounds({fact.form, fact.span.withoutHugeEnds()});
    return;
  }
  fact.span = aligned(fact.form, fact.span);
  const auto& [low, high] = fact.span;
  if (stated.meet(fact.span).isEmpty() || (low > stated.low && maximum(fact.form, low - 1) < low) ||
      (high < stated.high && maximum(-fact.form, -high - 1) < -high))
    return setBottom();
  impose(fact);
}

void System::impose(const Fact& fact) {
  Dims changed;
  revise(fact, changed);
  // Where another fact has two of its variables, the pair says more of the ranges than each does alone.
  for (const Form::Addend& addend : fact.form)
    for (const FactSet::Entry& other : facts.about(addend.dim)) {
      const auto isShared = [&](const Form::Addend& each) { return other->form.mentions(each.dim); };
      if (std::count_if(fact.form.begin(), fact.form.end(), isShared) < 2) continue;
      if (const auto both = fact.cancelling(addend.dim, *other)) revise(*both, changed);
    }
  if (fact.form.size() > 1 && !isBottom()) addBounds(shortened(fact));
  propagate(std::move(changed));
}

void System::remember(const Fact& consequence) {
  const Fact fact = shortened(consequence);
  if (fact.span.isTop()) return;
  if (fact.form.size() < 2) {
    Dims changed;
    revise(fact, changed);
    return propagate(std::move(changed));
  }
  const Span news = aligned(fact.form, fact.span).beyond(statedSpan(fact.form));
  if (!news.isTop()) addBounds({fact.form, fact.isEquality() ? fact.span : news});
}

/// Puts ranges for the narrowest variables until the fact is short enough to keep.
Fact System::shortened(Fact fact) const {
  while (fact.form.size() > FactSet::maxVariables) {
    const auto width = [&](const Form::Addend& addend) {
      const Span span = boxSpan(addend.dim).times(addend.factor);
      return span.high - span.low;
    };
    const auto [dim, factor] = *std::min_element(fact.form.begin(), fact.form.end(),
                                                 [&](const auto& a, const auto& b) { return width(a) < width(b); });
    fact = {fact.form.without(dim), fact.span.plus(boxSpan(dim), -factor).withoutHugeEnds()};
  }
  return fact.normalised();
}

void System::addBounds(const Fact& fact) {
  if (fact.span.isTop()) return;
  const Fact* old = facts.find(fact.form);
  const Span span = old ? old->span.meet(fact.span) : fact.span;
  charge(2);
  if (span.isEmpty())
    setBottom();
  else
    facts.put({fact.form, span});
}

void System::confine(Dim dim, const Range& range) {
  if (box[dim].leq(range)) return;
  box.confine(dim, range);
  if (facts.relates(dim)) propagate({dim});
}

void System::propagate(Dims changed) {
  unsigned revisions = 0;
  for (std::size_t next = 0; next < changed.size() && revisions < maxRevisions && !isBottom(); ++next)
    for (const FactSet::Entry& fact : facts.about(changed[next])) {
      revise(*fact, changed);
      ++revisions;
    }
}

/// Tightens the range of each of the fact's variables by those of the others, and appends those that shrink.
void System::revise(const Fact& fact, Dims& changed) {
  if (fact.span.meet(boxSpan(fact.form)).isEmpty()) return setBottom();
  charge(1);
  for (const auto& [dim, factor] : fact.form) {
    const Form others = fact.form.without(dim);
    const Span span = fact.span.plus(boxSpan(others), -1).unscaled(factor).beyond(boxSpan(dim));
    Congruence congruence;
    if (const Congruence rest = fact.isEquality() ? congruenceOf(others) : congruence; !rest.isTop()) {
      const Congruence product(rest.modulus(), fact.span.toInterval().low().value() - rest.residue());
      congruence = Congruence::refine(Operator::Multiply, product, congruence, Congruence(Integer(factor))).first;
    }
    if (span.isTop() && box[dim].congruence().leq(congruence)) continue;
    box.confine(dim, {span.toInterval(), congruence});
    changed.push_back(dim);
  }
}

} // namespace kildall::domain
