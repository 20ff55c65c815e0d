#pragma once

#include "kildall/domain/inequalities/fact_set.hpp"
#include "kildall/domain/value/non_relational.hpp"

namespace kildall::domain {

/// A range for each variable, and a sparse set of bounds on short linear forms (after SubPolyhedra; Laviron and
/// Logozzo, VMCAI 2009). It is never closed. A query solves a small linear program over the facts nearest to it, and
/// a new bound is passed on to the ranges of its neighbours.
class System {
public:
  using Box = NonRelational<Range>;

  explicit System(Context& context) : context_(&context) {}

  Box box;
  FactSet facts;

  bool isBottom() const { return box.isBottom(); }
  void setBottom() { box.set(0, Range::bottom()); }
  void charge(std::uint64_t steps) const { context_->work += steps; }

  /// By the box alone.
  Span boxSpan(Dim dim) const { return Span::of(box[dim].interval()); }
  Span boxSpan(const Form& form) const;
  /// By the box, and by the fact about this very form.
  Span statedSpan(const Form& form) const;
  /// An upper bound, which is not improved once it is at most `goal`. `-Span::infinity` shows that there is no state.
  Wide maximum(const Form& form, Wide goal = -Span::infinity) const;
  Span spanOf(const Form& form) const;
  Range rangeOf(const Form& form, const Span& span) const { return {span.toInterval(), congruenceOf(form)}; }
  bool entails(const Fact& fact) const;

  /// Keeps the states that satisfy a test.
  void assume(const Fact& fact);
  /// Records a fact and passes it on to the box, without looking for a contradiction.
  void impose(const Fact& fact);
  /// Records the part of a consequence that is not stated yet.
  void remember(const Fact& fact);
  /// Records a normalised fact that is short enough, and leaves the box alone.
  void addBounds(const Fact& fact);
  void confine(Dim dim, const Range& range);
  /// Tightens the ranges of what is related to the variables, whose own ranges have shrunk.
  void propagate(Dims changed);

private:
  Congruence congruenceOf(const Form& form) const;
  Span aligned(const Form& form, const Span& span) const;
  Wide solve(const Form& form, Wide goal) const;
  Fact shortened(Fact fact) const;
  void revise(const Fact& fact, Dims& changed);

  Context* context_;
};

} // namespace kildall::domain
