#pragma once

#include "kildall/domain/relational/block.hpp"
#include "kildall/domain/relational/linearise.hpp"
#include "kildall/domain/value/non_relational.hpp"

namespace kildall::domain {

/// A relational domain split into independent blocks of variables, so that cost follows the largest block and not the
/// program (online decomposition; Singh, Püschel and Vechev, POPL 2017).
///
/// A box holds a value of `V` for every variable, and a variable that is related to no other lives there alone. The box
/// and the blocks agree on bounds, except for those that a block does not accept: a polyhedron that held the limits
/// of each `int` would have a vertex for each corner of their box.
template <Block B, ValueDomain V>
class Factored final : private Knowledge {
public:
  explicit Factored(ContextPointer context) : context_(std::move(context)), scratch_(context_->reserveScratch()) {}

  bool isBottom() const { return box_.isBottom(); }

  bool leq(const Factored& other) const {
    const auto holds = [&](const LinearConstraint& constraint) { return entails(constraint); };
    return box_.values().allDifferences(other.box_.values(), [&](std::uint64_t key, const V*, const V* theirs) {
      const auto dim = static_cast<Dim>(key);
      return !theirs || box_[dim].leq(*theirs) || V::fromRange(bounds(Term::variable(dim))).leq(*theirs);
    }) && blocks_.allDifferences(other.blocks_, [&](std::uint64_t dim, const Shared* mine, const Shared* theirs) {
      if (!theirs || (*theirs)->dims().front() != dim) return true;
      if (mine && (*mine)->dims() == (*theirs)->dims() && (*mine == *theirs || (*mine)->leq(**theirs))) return true;
      const LinearConstraints constraints = (*theirs)->constraints();
      return std::all_of(constraints.begin(), constraints.end(), holds);
    });
  }

  /// The groups that differ become one block, since a join can relate them: (0, 0) and (1, 1) give x = y.
  void join(const Factored& other) {
    const Factored before = *this;
    const std::vector<Dims> groups = differingGroups(other);
    box_.join(other.box_);
    Dims all;
    Dims narrowed; // without the single variables that span an interval, each of which doubles a polyhedron's vertices
    for (const Dims& group : groups)
      for (const Dim dim : group) {
        blocks_.erase(dim);
        all.push_back(dim);
        if (group.size() > 1 || (before.constantOf(dim) && other.constantOf(dim))) narrowed.push_back(dim);
      }
    const auto joinOn = [&](Dims dims) {
      std::sort(dims.begin(), dims.end());
      return dims.size() < 2 || attempt([&] {
               B block = before.gather(dims);
               block.join(other.gather(dims));
               store(std::move(block));
             });
    };
    if (joinOn(all) || (narrowed.size() < all.size() && joinOn(narrowed))) return;
    for (const Dims& group : groups)
      if (group.size() == narrowed.size() || !joinOn(group)) {
        keepShared(before, other, group);
        keepShared(other, before, group);
      }
  }

  /// The result is neither split nor reduced: either could undo the widening for ever.
  void widen(const Factored& next, const Thresholds& thresholds) {
    const Factored before = *this;
    box_.widen(next.box_, thresholds);
    for (const Dims& group : before.differingGroups(next)) {
      if (group.size() < 2) continue;
      for (const Dim dim : group) blocks_.erase(dim);
      attempt([&] {
        LinearConstraints kept;
        for (const Dim dim : group) acceptedBounds(Linear::variable(dim), intervalOf(dim), kept);
        B block = before.gather(group);
        block.widen(next.gather(group), kept);
        install(std::move(block));
      });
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
    Dim names = scratch_;
    const Term term = nameDivisions(original, names);
    const Linearised value = linearise(term, *this);
    const Range range = box_.bounds(term).meet(congruenceOf(value.form).meet(boundsOf(value.form)) + value.slack);
    if (isBottom() || range.isBottom()) return setBottom();
    if (value.form.factorOf(dim).isZero()) forget(dim);
    Dims dims = value.form.dims();
    insert(dims, dim);
    const bool isRelated = (dims.size() > 1 || blocks_.find(dim)) && attempt([&] {
                             B block = gather(dims);
                             block.assign(dim, value.form, value.slack);
                             box_.set(dim, V::fromRange(range));
                             store(std::move(block));
                           });
    if (!isRelated) {
      forget(dim);
      box_.set(dim, V::fromRange(range));
    }
    while (names > scratch_) forget(--names);
  }

  void assume(const Constraint& constraint) {
    Dim names = scratch_;
    const Linearised difference = linearise(nameDivisions(constraint.left - constraint.right, names), *this);
    if (difference.slack.isBottom()) return setBottom();
    Range allowed = constraint.allowedDifference() - difference.slack;
    if (constraint.relation == Relation::NotEqual && difference.isExact())
      allowed = Range::compare(Relation::NotEqual, rangeOf(difference.form, true), Range(0)).first;
    restrict(difference.form, allowed);
    if (!difference.isExact() || names > scratch_) refineBox(constraint.dims(), [&] { box_.assume(constraint); });
    while (names > scratch_) forget(--names);
  }

  void confine(Dim dim, const Range& range) {
    refineBox({dim}, [&] { box_.confine(dim, range); });
  }

  void forget(Dim dim) {
    box_.forget(dim);
    const Shared* shared = blocks_.find(dim);
    if (!shared) return;
    const Shared old = *shared;
    for (const Dim member : old->dims()) blocks_.erase(member);
    if (old->dims().size() > 2)
      attempt([&] {
        B block = *old;
        block.remove(dim);
        store(std::move(block));
      });
  }

  decltype(auto) valueRange(Dim dim) const { return box_.valueRange(dim); }
  Range bounds(const Term& term) const {
    if (term.isVariable() && !blocks_.find(term.dim())) return box_.bounds(term);
    const Linearised value = linearise(term, *this);
    const Range range = rangeOf(value.form, true) + value.slack;
    return range.meet(value.isExact() ? congruenceOf(value.form) : box_.bounds(term));
  }

  void constraints(const Dims* about, Constraints& out) const {
    const Dims related = about ? closure(*about) : Dims();
    box_.constraints(about ? &related : nullptr, out);
    const auto describe = [&](std::uint64_t dim, const Shared& block) {
      if (block->dims().front() != dim) return;
      for (const LinearConstraint& constraint : block->constraints())
        if (constraint.form.addends.size() > 1 ||
            !box_.bounds(constraint.form.toTerm()).isWithin(allowedBy(constraint)))
          out.push_back(constraint.toConstraint());
    };
    if (!about) return blocks_.forEach(describe);
    for (const Dim dim : related)
      if (const Shared* block = blocks_.find(dim)) describe(dim, *block);
  }

private:
  using Shared = std::shared_ptr<const B>;

  void setBottom() { box_.set(0, V::bottom()); }
  Interval intervalOf(Dim dim) const { return box_[dim].toRange().interval(); }
  static Interval allowedBy(const LinearConstraint& constraint) {
    return constraint.isEquality ? Interval(0) : Interval::atMost(0);
  }

  std::optional<Integer> constantOf(Dim dim) const override {
    const Range range = box_[dim].toRange();
    return range.constant() ? std::optional(*range.constant()) : std::nullopt;
  }
  Interval boundsOf(const Linear& form) const override { return rangeOf(form, false).interval(); }

  /// With `isThorough`, an open end is closed, if it can be, by a bound that only the box holds.
  Range rangeOf(const Linear& form, bool isThorough) const {
    Range inBox(form.constant);
    Interval inBlocks(form.constant);
    bool hasBlock = false;
    for (const auto& [dim, factor] : form.addends) {
      const Range range = factor == 1 ? box_[dim].toRange() : box_[dim].toRange() * Range(factor);
      inBox = inBox + range;
      if (blocks_.find(dim))
        hasBlock = true;
      else
        inBlocks = inBlocks + range.interval();
    }
    if (!hasBlock) return inBox;
    for (const auto& [block, part] : partsOf(form)) {
      if (!block) continue;
      Interval interval = block->bounds(part);
      if (isThorough && !interval.isBounded() && !interval.isBottom())
        interval = interval.meet(throughBox(*block, part));
      inBlocks = inBlocks + interval;
    }
    return inBox.meet(inBlocks);
  }

  /// What the equalities add to the congruences of the box: x + y is even if x = y.
  Range congruenceOf(const Linear& form) const {
    if constexpr (std::is_same_v<V, Range> && requires(const B& block) { block.reduced(form); }) {
      Congruence sum(form.constant);
      for (const auto& [block, part] : partsOf(form)) {
        const auto [equivalent, scale] = block ? block->reduced(part) : std::pair(part, Integer(1));
        Congruence multiple(equivalent.constant);
        for (const auto& [dim, factor] : equivalent.addends)
          multiple =
              Congruence::apply(Operator::Add, multiple,
                                Congruence::apply(Operator::Multiply, box_[dim].congruence(), Congruence(factor)));
        sum = Congruence::apply(Operator::Add, sum,
                                Congruence::refine(Operator::Multiply, multiple, {}, Congruence(scale)).first);
      }
      return sum.toRange();
    }
    return {};
  }

  /// The addends of each block; those of single variables are under null.
  std::vector<std::pair<const B*, Linear>> partsOf(const Linear& form) const {
    std::vector<std::pair<const B*, Linear>> parts;
    for (const Linear::Addend& addend : form.addends) {
      const Shared* shared = blocks_.find(addend.dim);
      const B* block = shared ? shared->get() : nullptr;
      auto part = std::find_if(parts.begin(), parts.end(), [&](const auto& each) { return each.first == block; });
      if (part == parts.end()) part = parts.insert(part, {block, Linear()});
      part->second.addends.push_back(addend);
    }
    return parts;
  }

  /// Bounds `form` as `(form ∓ v) ± v`, for each variable v with a bound that the block did not accept.
  Interval throughBox(const B& block, const Linear& form) const {
    Interval result;
    for (const Dim dim : block.dims()) {
      const Interval interval = intervalOf(dim);
      if (interval.isTop() || block.bounds(Linear::variable(dim)).leq(interval)) continue;
      for (const int sign : {1, -1})
        result = result.meet(block.bounds(form.plus(Linear::variable(dim), -sign)) + (sign > 0 ? interval : -interval));
    }
    return result;
  }

  bool entails(const LinearConstraint& constraint) const {
    return rangeOf(constraint.form, false).isWithin(allowedBy(constraint));
  }

  static void acceptedBounds(const Linear& form, const Interval& interval, LinearConstraints& out) {
    LinearConstraints all;
    constrainToInterval(form, interval, all);
    for (const LinearConstraint& constraint : all)
      if (B::accepts(constraint)) out.push_back(constraint.tightened());
  }

  /// Keeps the states in which `form` lies in `allowed`.
  void restrict(const Linear& form, const Range& allowed) {
    if (isBottom()) return;
    const Range known = rangeOf(form, true).meet(congruenceOf(form));
    const Range wanted = known.meet(allowed);
    if (wanted.isBottom()) return setBottom();
    if (known.leq(wanted)) return;
    LinearConstraints added;
    if (form.addends.size() > 1)
      acceptedBounds(form,
                     wanted.constant() ? wanted.interval()
                                       : Interval(wanted.low() > known.low() ? wanted.low() : Bound::infinity(-1),
                                                  wanted.high() < known.high() ? wanted.high() : Bound::infinity()),
                     added);
    if (!added.empty())
      attempt([&] {
        B block = gather(form.dims());
        block.add(added);
        store(std::move(block));
      });
    refineBox(form.dims(), [&] { box_.require(form.toTerm(), V::fromRange(wanted)); });
  }

  /// Runs `refine`, which tightens the box on `dims`, and passes what it learnt on to the blocks.
  template <typename Refine>
  void refineBox(const Dims& dims, Refine refine) {
    if (isBottom()) return;
    const NonRelational<V> before = box_;
    refine();
    for (const Dim dim : dims)
      if (!isBottom() && blocks_.find(dim) && !before[dim].leq(box_[dim]) &&
          !missingBounds(**blocks_.find(dim)).empty())
        attempt([&] { store(**blocks_.find(dim)); });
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

  /// `dims` and all that share a block with one of them.
  Dims closure(const Dims& dims) const {
    Dims all = dims;
    const B* last = nullptr;
    for (const Dim dim : dims)
      if (const Shared* block = blocks_.find(dim); block && std::exchange(last, block->get()) != block->get())
        all.insert(all.end(), (*block)->dims().begin(), (*block)->dims().end());
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  }

  /// One block for the closure of `dims`.
  B gather(const Dims& dims) const {
    const Dims all = closure(dims);
    std::vector<B> singles;
    singles.reserve(all.size());
    std::vector<const B*> parts;
    for (const Dim dim : all) {
      if (const Shared* block = blocks_.find(dim)) {
        if ((*block)->dims().front() == dim) parts.push_back(block->get());
        continue;
      }
      LinearConstraints bounds;
      acceptedBounds(Linear::variable(dim), intervalOf(dim), bounds);
      singles.emplace_back(context_.get(), Dims{dim}).add(bounds);
      parts.push_back(&singles.back());
    }
    return parts.size() == 1 ? *parts.front() : B::product(parts, all);
  }

  LinearConstraints missingBounds(const B& block) const {
    LinearConstraints missing;
    for (const Dim dim : block.dims()) {
      const Interval mine = intervalOf(dim);
      const Interval theirs = block.bounds(Linear::variable(dim));
      if (theirs.leq(mine)) continue;
      acceptedBounds(Linear::variable(dim),
                     mine.constant() ? mine
                                     : Interval(mine.low() > theirs.low() ? mine.low() : Bound::infinity(-1),
                                                mine.high() < theirs.high() ? mine.high() : Bound::infinity()),
                     missing);
    }
    return missing;
  }

  /// Makes the box and the block agree, and puts the block's independent parts in place.
  void store(B block) {
    const auto refreshBox = [&] {
      bool boxKnowsMore = false;
      for (const Dim dim : block.dims()) {
        const Interval interval = block.bounds(Linear::variable(dim));
        box_.confine(dim, interval);
        boxKnowsMore = boxKnowsMore || !interval.leq(intervalOf(dim));
      }
      return boxKnowsMore && !isBottom();
    };
    if (!block.isBottom() && refreshBox())
      if (const LinearConstraints missing = missingBounds(block); !missing.empty()) {
        block.add(missing);
        if (!block.isBottom()) refreshBox();
      }
    if (block.isBottom() || isBottom()) return setBottom();
    const Dims dims = block.dims();
    std::vector<B> parts = std::move(block).split();
    if (parts.size() != 1 || parts.front().dims().size() != dims.size())
      for (const Dim dim : dims) blocks_.erase(dim);
    for (B& part : parts) install(std::move(part));
  }

  void install(B block) {
    const Shared shared = std::make_shared<const B>(std::move(block));
    for (const Dim dim : shared->dims()) blocks_.set(dim, shared);
  }

  /// Runs `change`, and tells whether it stayed within the size limit.
  template <typename Change>
  bool attempt(Change change) {
    try {
      change();
      return true;
    } catch (const TooLarge&) {
      context_->wasWeakened = true;
      return false;
    }
  }

  /// The sets of variables, closed under the blocks of both values, on which the values differ. A single variable that
  /// is free on one side is left out, as nothing can come to relate it.
  std::vector<Dims> differingGroups(const Factored& other) const {
    Dims seeds;
    blocks_.allDifferences(other.blocks_, [&](std::uint64_t dim, const Shared* mine, const Shared* theirs) {
      if ((mine ? *mine : *theirs)->dims().front() != dim) return true;
      const bool isSame = mine && theirs && (*mine)->dims() == (*theirs)->dims() &&
                          (*mine == *theirs || ((*mine)->leq(**theirs) && (*theirs)->leq(**mine)));
      if (!isSame) seeds.push_back(static_cast<Dim>(dim));
      return true;
    });
    box_.values().allDifferences(other.box_.values(), [&](std::uint64_t dim, const V* mine, const V* theirs) {
      if (!mine || !theirs || blocks_.find(dim) || other.blocks_.find(dim)) return true;
      LinearConstraints mineBounds;
      LinearConstraints theirBounds;
      acceptedBounds(Linear::variable(0), mine->toRange().interval(), mineBounds);
      acceptedBounds(Linear::variable(0), theirs->toRange().interval(), theirBounds);
      if (!mineBounds.empty() && !theirBounds.empty() && mineBounds != theirBounds)
        seeds.push_back(static_cast<Dim>(dim));
      return true;
    });
    std::vector<Dims> groups;
    PersistentMap<bool> seen;
    for (const Dim seed : seeds) {
      if (seen.find(seed)) continue;
      Dims group{seed};
      for (std::size_t size = 0; size != group.size();) {
        size = group.size();
        group = other.closure(closure(group));
      }
      for (const Dim dim : group) seen.set(dim, true);
      groups.push_back(std::move(group));
    }
    return groups;
  }

  /// The weak join: keeps the constraints of `a` on `group` that `b` satisfies too.
  void keepShared(const Factored& a, const Factored& b, const Dims& group) {
    for (const Dim dim : group)
      if (const Shared* block = a.blocks_.find(dim); block && (*block)->dims().front() == dim)
        for (const LinearConstraint& constraint : (*block)->constraints())
          if (b.entails(constraint)) restrict(constraint.form, allowedBy(constraint));
  }

  ContextPointer context_;
  Dim scratch_;
  NonRelational<V> box_;
  PersistentMap<Shared> blocks_; // under each of their variables
};

} // namespace kildall::domain
