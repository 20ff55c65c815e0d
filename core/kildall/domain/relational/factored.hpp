#pragma once

#include "kildall/domain/relational/boxed_blocks.hpp"

namespace kildall::domain {

/// A relational domain split into independent blocks of variables, so that cost follows the largest block and not the
/// program (online decomposition; Singh, Püschel and Vechev, POPL 2017). Non-linear terms are linearised here, once
/// for every kind of block.
template <Block B, ValueDomain V>
class Factored final : public BoxedBlocks<B, V> {
  using Base = BoxedBlocks<B, V>;
  using Base::addNewBounds, Base::addToBlock, Base::attempt, Base::blockOfAll, Base::blocks_, Base::boundsOf,
      Base::box_, Base::changeBlock, Base::constantOf, Base::gather, Base::intervalOf, Base::rangeOf, Base::setBottom,
      Base::store, Base::tellBlock;

public:
  using Base::isBottom;

  explicit Factored(const ContextPointer& context) : Base(context), scratch_(context->reserveScratch()) {}

  bool leq(const Factored& other) const {
    const auto isBoxBelow = [&](std::uint64_t key, const V*, const V* theirs) {
      const auto dim = static_cast<Dim>(key);
      return !theirs || box_[dim].leq(*theirs) ||
             (blocks_.of(dim) && V::fromRange(rangeOf(Linear::variable(dim), true)).leq(*theirs));
    };
    const auto isBlockBelow = [&](const B* mine, const B* theirs) {
      if (!theirs || (mine && mine->dims() == theirs->dims() && mine->leq(*theirs))) return true;
      const LinearConstraints constraints = theirs->constraints();
      return std::all_of(constraints.begin(), constraints.end(),
                         [&](const LinearConstraint& each) { return entails(each); });
    };
    return box_.values().allDifferences(other.box_.values(), isBoxBelow) &&
           blocks_.allDifferences(other.blocks_, isBlockBelow);
  }

  /// The groups that differ become one block, since a join can relate them: (0, 0) and (1, 1) give x = y.
  void join(const Factored& other) {
    const std::vector<Dims> groups = differingGroups(other);
    if (groups.empty() || (groups.size() == 1 && groups.front().size() == 1)) return box_.join(other.box_);
    const Factored before = *this;
    box_.join(other.box_);
    Dims all;
    Dims narrowed; // without the single variables that span an interval, each of which doubles a polyhedron's vertices
    for (const Dims& group : groups) {
      all.insert(all.end(), group.begin(), group.end());
      if (group.size() > 1 || (before.constantOf(group.front()) && other.constantOf(group.front())))
        narrowed.insert(narrowed.end(), group.begin(), group.end());
    }
    const auto joinOn = [&](Dims dims) {
      std::sort(dims.begin(), dims.end());
      return dims.size() < 2 || attempt([&] {
               B block = before.gather(dims);
               other.withBlock(dims, [&](const B& theirs) { block.join(theirs); });
               store(std::move(block));
             });
    };
    if (joinOn(all) || (narrowed.size() < all.size() && joinOn(narrowed))) return;
    for (const Dims& group : groups)
      if (group.size() == narrowed.size() || !joinOn(group)) {
        blocks_.remove(group);
        keepShared(before, other, group);
        keepShared(other, before, group);
      }
  }

  /// The result is neither split nor reduced: either could undo the widening for ever.
  void widen(const Factored& next, const Thresholds& thresholds) {
    const Factored before = *this;
    box_.widen(next.box_, thresholds);
    for (const Dims& group : before.differingGroups(next)) {
      const bool isWidened = group.size() < 2 || attempt([&] {
                               LinearConstraints kept;
                               for (const Dim dim : group)
                                 addNewBounds(Linear::variable(dim), intervalOf(dim), Interval::top(), kept);
                               B block = before.gather(group);
                               next.withBlock(group, [&](const B& theirs) { block.widen(theirs, kept); });
                               blocks_.put(std::move(block));
                             });
      if (!isWidened) blocks_.remove(group);
    }
  }

  void meet(const Factored& other) {
    Constraints facts;
    other.constraints(nullptr, facts);
    for (const Constraint& fact : facts)
      if (!isBottom()) assume(fact);
  }
  void narrow(const Factored& next) { *this = next; }

  void assign(Dim dim, const Term& original) {
    if (original.kind() == Term::Kind::Value) return assignRange(dim, original.range());
    Dim names = scratch_;
    const Term term = nameDivisions(original, names);
    const Linearised value = linearise(term, *this);
    Range range = rangeOf(value.form, false);
    if (!value.isExact()) range = box_.bounds(term).meet(range + value.slack);
    if (isBottom() || range.isBottom()) return setBottom();
    const bool readsItself = !value.form.factorOf(dim).isZero();
    const bool readsOthers = value.form.addends.size() > (readsItself ? 1 : 0);
    const bool relates = readsOthers || (readsItself && blocks_.of(dim));
    if (!relates || !assignInBlock(dim, value, range)) assignRange(dim, range);
    while (names > scratch_) forget(--names);
  }

  void assignRange(Dim dim, const Range& range) {
    if (blocks_.of(dim)) forget(dim);
    box_.assignRange(dim, range);
  }

  void assume(const Constraint& constraint) {
    Dim names = scratch_;
    const Linearised difference = linearise(nameDivisions(constraint.left - constraint.right, names), *this);
    if (difference.slack.isBottom()) return setBottom();
    if (constraint.relation != Relation::NotEqual)
      restrict(difference.form, difference.isExact() ? constraint.allowedDifference()
                                                     : constraint.allowedDifference() - difference.slack);
    else if (difference.isExact())
      restrict(difference.form, Range::compare(Relation::NotEqual, rangeOf(difference.form, true), Range(0)).first);
    if ((!difference.isExact() || names > scratch_) && !isBottom()) {
      box_.assume(constraint);
      for (const Dim dim : constraint.dims()) tellBlock(dim);
    }
    while (names > scratch_) forget(--names);
  }

  void confine(Dim dim, const Range& range) {
    box_.confine(dim, range);
    tellBlock(dim);
  }

  void forget(Dim dim) {
    box_.forget(dim);
    const B* found = blocks_.of(dim);
    if (!found) return;
    if (found->dims().size() == 2) return blocks_.remove(Dims(found->dims()));
    changeBlock(dim, {}, [&](B& block) { block.remove(dim); });
  }

  Range bounds(const Term& term) const {
    if (term.isVariable() && !blocks_.of(term.dim())) return box_.bounds(term);
    const Linearised value = linearise(term, *this);
    const Range range = rangeOf(value.form, true);
    return value.isExact() ? range : box_.bounds(term).meet(range + value.slack);
  }

  void constraints(const Dims* about, Constraints& out) const {
    const Dims related = about ? blocks_.closure(*about) : Dims();
    box_.constraints(about ? &related : nullptr, out);
    const auto describe = [&](const B& block) {
      for (const LinearConstraint& constraint : block.constraints())
        if (constraint.form.addends.size() > 1 || !boundsOf(constraint.form, false).leq(allowedBy(constraint)))
          out.push_back(constraint.toConstraint());
    };
    if (!about) return blocks_.forEach(describe);
    for (const Dim dim : related)
      if (const B* block = blocks_.of(dim); block && block->dims().front() == dim) describe(*block);
  }

private:
  static Interval allowedBy(const LinearConstraint& constraint) {
    return constraint.isEquality ? Interval(0) : Interval::atMost(0);
  }

  bool entails(const LinearConstraint& constraint) const {
    return boundsOf(constraint.form, false).leq(allowedBy(constraint)) ||
           rangeOf(constraint.form, true).isWithin(allowedBy(constraint));
  }

  /// Tells whether the block stayed within its size limit.
  bool assignInBlock(Dim dim, const Linearised& value, const Range& range) {
    const auto& addends = value.form.addends;
    // Adding a constant, the commonest assignment of all, links and unlinks nothing.
    if (addends.size() == 1 && addends.front().dim == dim && addends.front().factor == 1 && value.isExact()) {
      blocks_.edit(dim).translate(dim, value.form.constant);
      box_.assignRange(dim, range);
      tellBlock(dim);
      return true;
    }
    Dims dims = value.form.dims();
    const bool overwrites = insert(dims, dim);
    const Dims changed{dim};
    const auto change = [&](B& block) {
      block.assign(dim, value.form, value.slack);
      box_.assignRange(dim, range);
    };
    // An exact assignment adds no vertices, so there is no need for a copy to fall back on.
    if (value.isExact() && blockOfAll(dims)) return changeBlock(dim, changed, change);
    if (overwrites) forget(dim);
    return attempt([&] {
      B block = gather(dims);
      change(block);
      store(std::move(block), &changed);
    });
  }

  /// Keeps the states in which `form` lies in `allowed`.
  void restrict(const Linear& form, const Range& allowed) {
    if (isBottom()) return;
    const Range known = rangeOf(form, true);
    if (known.leq(allowed) && !known.isBottom()) return;
    const Range wanted = known.meet(allowed);
    if (wanted.isBottom()) return setBottom();
    if (form.addends.size() == 1 && form.addends.front().factor.abs() == 1)
      return confine(form.addends.front().dim, (wanted - Range(form.constant)) * Range(form.addends.front().factor));
    LinearConstraints added;
    if (form.addends.size() > 1) addNewBounds(form, wanted.interval(), known.interval(), added);
    if (!added.empty()) addToBlock(form.dims(), added);
    if (!isBottom()) box_.require(form.toTerm(), V::fromRange(wanted));
    for (const Linear::Addend& addend : form.addends) tellBlock(addend.dim);
  }

  /// Gives each quotient and remainder a scratch variable, about which linear facts can be stated.
  Term nameDivisions(const Term& term, Dim& names) {
    const auto isDivision = [](const Term& part) {
      return part.kind() == Term::Kind::Binary &&
             (part.op() == Operator::ShiftRight || (part.op() >= Operator::Divide && part.op() <= Operator::Modulo));
    };
    if (term.kind() != Term::Kind::Binary || !term.anyPart(isDivision) || isBottom()) return term;
    Term left = nameDivisions(term.left(), names);
    Term whole = term.withOperands(std::move(left), nameDivisions(term.right(), names));
    if (!isDivision(whole) || !whole.isDetermined() || isBottom()) return whole;
    const Range dividend = bounds(whole.left());
    const Range divisor = bounds(whole.right());
    const Range range = Range::apply(whole.op(), dividend, divisor);
    Term name = Term::variable(names);
    const Constraints facts = divisionFacts(whole, name, dividend.interval(), divisor.interval());
    if (facts.empty() || range.constant() || range.isBottom() || !Linear::of(whole.left()) ||
        !Linear::of(whole.right()))
      return whole;
    box_.set(names++, V::fromRange(range));
    for (const Constraint& fact : facts)
      if (const auto linear = LinearConstraint::of(fact)) restrict(linear->form, allowedBy(*linear));
    return name;
  }

  /// The sets of variables, closed under the blocks of both values, on which the values differ. A single variable that
  /// is free on one side is left out, as nothing can come to relate it.
  std::vector<Dims> differingGroups(const Factored& other) const {
    std::vector<Dims> groups;
    blocks_.allDifferences(other.blocks_, [&](const B* mine, const B* theirs) {
      if (mine && theirs && mine->dims() == theirs->dims()) {
        if (!theirs->leq(*mine) || !mine->leq(*theirs)) groups.push_back(mine->dims());
        return true;
      }
      // Blocks come in the order of their first variables, so a group is met first at its own first variable.
      Dims group = (mine ? mine : theirs)->dims();
      const Dim first = group.front();
      for (std::size_t size = 0; size != group.size() && group.front() == first;) {
        size = group.size();
        group = other.blocks_.closure(blocks_.closure(std::move(group)));
      }
      if (group.front() == first) groups.push_back(std::move(group));
      return true;
    });
    box_.values().allDifferences(other.box_.values(), [&](std::uint64_t key, const V* mine, const V* theirs) {
      const auto dim = static_cast<Dim>(key);
      if (!mine || !theirs || blocks_.of(dim) || other.blocks_.of(dim)) return true;
      const Interval a = B::accepted(mine->interval());
      const Interval b = B::accepted(theirs->interval());
      if (!a.isTop() && !b.isTop() && a != b) groups.push_back({dim});
      return true;
    });
    return groups;
  }

  /// The weak join: keeps the constraints of `a` on `group` that `b` satisfies too.
  void keepShared(const Factored& a, const Factored& b, const Dims& group) {
    for (const Dim dim : group)
      if (const B* block = a.blocks_.of(dim); block && block->dims().front() == dim)
        for (const LinearConstraint& constraint : block->constraints())
          if (b.entails(constraint)) restrict(constraint.form, allowedBy(constraint));
  }

  Dim scratch_;
};

} // namespace kildall::domain
