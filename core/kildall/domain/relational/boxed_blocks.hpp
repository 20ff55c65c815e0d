#pragma once

#include "kildall/domain/relational/block_set.hpp"
#include "kildall/domain/relational/linearise.hpp"
#include "kildall/domain/value/non_relational.hpp"

namespace kildall::domain {

/// What `Factored` keeps: independent blocks of related variables, and a box with a value of `V` for every variable.
/// A variable that is related to no other lives in the box alone. The box and the blocks agree on bounds, except for
/// those that a block does not accept: a polyhedron with the limits of each `int` would have a vertex for each corner.
template <Block B, ValueDomain V>
class BoxedBlocks : protected Knowledge {
public:
  explicit BoxedBlocks(ContextPointer context) : context_(std::move(context)) {}

  bool isBottom() const { return box_.isBottom(); }
  decltype(auto) valueRange(Dim dim) const { return box_.valueRange(dim); }

protected:
  void setBottom() { box_.set(0, V::bottom()); }
  const Interval& intervalOf(Dim dim) const { return box_[dim].interval(); }
  const Integer* constantOf(Dim dim) const override { return intervalOf(dim).constant(); }
  Interval boundsOf(const Linear& form) const override { return boundsOf(form, false); }

  /// With `isThorough`, an open end is closed, if it can be, by a bound that only the box holds.
  Interval boundsOf(const Linear& form, bool isThorough) const {
    Interval inBox(form.constant);
    std::size_t related = 0;
    for (const auto& [dim, factor] : form.addends) {
      inBox = inBox + (factor == 1    ? intervalOf(dim)
                       : factor == -1 ? -intervalOf(dim)
                                      : intervalOf(dim) * Interval(factor));
      related += blocks_.of(dim) ? 1 : 0;
    }
    // The box has the bounds of a single variable, unless a widening has left it behind its block.
    if (related == 0 || (related == 1 && !isThorough)) return inBox;
    Interval inBlocks(form.constant);
    for (const auto& [block, part] : partsOf(form)) {
      Interval interval = block ? block->bounds(part) : boundsOf(part, false);
      if (block && isThorough && !interval.isBounded() && !interval.isBottom())
        interval = interval.meet(throughBox(*block, part));
      inBlocks = inBlocks + interval;
    }
    return inBox.meet(inBlocks);
  }

  /// The bounds, with the congruence if the box has congruences. Equalities add to those: x + y is even if x = y.
  Range rangeOf(const Linear& form, bool isThorough) const {
    Congruence sum(form.content(), form.constant);
    if constexpr (std::is_same_v<V, Range>) {
      sum = congruenceInBox(form);
      if constexpr (requires(const B& block) { block.reduced(form); })
        if (!sum.constant() && form.addends.size() > 1) sum = sum.meet(congruenceByEqualities(form));
    }
    return {boundsOf(form, isThorough), sum};
  }

  /// Appends the bounds on `form` that are tighter than `known`, as far as a block accepts them.
  static void addNewBounds(Linear form, const Interval& wanted, const Interval& known, LinearConstraints& out) {
    const Interval fresh = wanted.constant()
                               ? wanted
                               : Interval(wanted.low() > known.low() ? wanted.low() : Bound::infinity(-1),
                                          wanted.high() < known.high() ? wanted.high() : Bound::infinity());
    const Interval accepted = B::accepted(fresh - Interval(std::exchange(form.constant, 0)));
    const std::size_t first = out.size();
    if (!accepted.isTop()) constrainToInterval(form, accepted, out);
    for (std::size_t i = first; i < out.size(); ++i) out[i] = out[i].tightened();
  }

  /// The block that holds all of `dims`, if one does.
  const B* blockOfAll(const Dims& dims) const {
    const B* block = blocks_.of(dims.front());
    return block && std::includes(block->dims().begin(), block->dims().end(), dims.begin(), dims.end()) ? block
                                                                                                        : nullptr;
  }

  /// One block for the closure of `dims`.
  B gather(const Dims& dims) const {
    if (const B* block = blockOfAll(dims)) return *block;
    Factors<B> factors{blocks_.closure(dims)};
    for (const Dim dim : factors.dims)
      if (const B* block = blocks_.of(dim); !block)
        factors.singles.emplace_back(dim, B::accepted(intervalOf(dim)));
      else if (block->dims().front() == dim)
        factors.blocks.push_back(block);
    return B::product(context_.get(), factors);
  }

  /// Calls `use` on the same, without a copy if it is a block already.
  template <typename Use>
  void withBlock(const Dims& dims, Use use) const {
    if (const B* block = blockOfAll(dims)) return use(*block);
    use(gather(dims));
  }

  /// Puts the block's independent parts in place. `changed` is as in `settle`.
  void store(B block, const Dims* changed = nullptr) {
    if (auto parts = settle(block, changed))
      blocks_.replace(block.dims(), std::move(*parts));
    else
      blocks_.put(std::move(block));
  }

  /// Changes the block of `dim` without a copy, which may take that variable out of it. If the block grows too large,
  /// all its relations are lost.
  template <typename Change>
  bool changeBlock(Dim dim, const Dims& changed, Change change) {
    B& block = blocks_.edit(dim);
    const Dims dims = block.dims();
    std::optional<std::vector<B>> parts;
    const bool isDone = attempt([&] {
      change(block);
      parts = settle(block, &changed);
    });
    if (!isDone || parts)
      blocks_.replace(dims, std::move(parts).value_or(std::vector<B>()));
    else if (block.dims().size() < dims.size())
      blocks_.detach(dim);
    return isDone;
  }

  /// Passes on to the block of `dim` what the box has learnt of it.
  void tellBlock(Dim dim) {
    const B* block = isBottom() ? nullptr : blocks_.of(dim);
    if (!block) return;
    if (const LinearConstraints missing = exchangeBounds(*block, {dim}); !missing.empty()) addToBlock({dim}, missing);
  }

  void addToBlock(const Dims& dims, const LinearConstraints& constraints) {
    attempt([&] {
      B block = gather(dims);
      block.add(constraints);
      store(std::move(block));
    });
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

  ContextPointer context_;
  NonRelational<V> box_;
  BlockSet<B> blocks_;

private:
  /// Makes the box and the block agree on `changed`, or on all its variables if that is null. Returns the block's
  /// independent parts, unless it is all one.
  std::optional<std::vector<B>> settle(B& block, const Dims* changed) {
    bool isEmpty = block.isBottom();
    if (!isEmpty)
      if (const LinearConstraints missing = exchangeBounds(block, changed ? *changed : block.dims());
          !missing.empty()) {
        block.add(missing);
        isEmpty = block.isBottom();
        if (!isEmpty) exchangeBounds(block, block.dims());
      }
    if (isEmpty) setBottom();
    return isBottom() ? std::vector<B>() : block.split();
  }

  /// The addends of each block; those of single variables are under null.
  std::vector<std::pair<const B*, Linear>> partsOf(const Linear& form) const {
    std::vector<std::pair<const B*, Linear>> parts;
    for (const Linear::Addend& addend : form.addends) {
      const B* block = blocks_.of(addend.dim);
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
      const Interval& interval = intervalOf(dim);
      if (B::accepted(interval) == interval) continue;
      for (const int sign : {1, -1})
        result = result.meet(block.bounds(form.plus(Linear::variable(dim), -sign)) + (sign > 0 ? interval : -interval));
    }
    return result;
  }

  Congruence congruenceInBox(const Linear& form) const {
    Integer modulus;
    Integer residue = form.constant;
    for (const auto& [dim, factor] : form.addends) {
      modulus = gcd(modulus, box_[dim].congruence().modulus() * factor);
      residue += box_[dim].congruence().residue() * factor;
    }
    return {modulus, residue};
  }

  Congruence congruenceByEqualities(const Linear& form) const {
    Congruence sum(form.constant);
    for (const auto& [block, part] : partsOf(form)) {
      const auto [equivalent, scale] = block ? block->reduced(part) : std::pair(part, Integer(1));
      sum = Congruence::apply(
          Operator::Add, sum,
          Congruence::refine(Operator::Multiply, congruenceInBox(equivalent), {}, Congruence(scale)).first);
    }
    return sum;
  }

  /// Tightens the box by the block, and returns the bounds that the block lacks.
  LinearConstraints exchangeBounds(const B& block, const Dims& dims) {
    LinearConstraints missing;
    for (const Dim dim : dims) {
      const Interval theirs = block.bounds(dim);
      if (intervalOf(dim) == theirs) continue;
      if (!intervalOf(dim).leq(theirs)) box_.confine(dim, theirs);
      if (isBottom()) return {};
      if (!theirs.leq(B::accepted(intervalOf(dim))))
        addNewBounds(Linear::variable(dim), intervalOf(dim), theirs, missing);
    }
    return missing;
  }
};

} // namespace kildall::domain
