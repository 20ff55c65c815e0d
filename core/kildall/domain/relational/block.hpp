#pragma once

#include "kildall/domain/domain.hpp"
#include "kildall/domain/linear.hpp"

#include <algorithm>
#include <numeric>

namespace kildall::domain {

using LinearConstraints = std::vector<LinearConstraint>;

/// Thrown by a block that outgrows its size limit. `Factored` catches it and keeps something weaker.
struct TooLarge {};

/// What a block is made from: smaller blocks, and single variables with their bounds.
template <typename B>
struct Factors {
  Dims dims; ///< all of theirs
  std::vector<const B*> blocks;
  std::vector<std::pair<Dim, Interval>> singles;
};

/// Linear relations over a fixed list of variables: what `Factored` needs to make a state domain. The operands of
/// `leq`, `join` and `widen` have the same variables and are not bottom.
///
/// - `accepted` is the part of a bound, on a variable or on a form without a constant, that is worth adding.
/// - `split` is the inverse of `product`, less the single variables; nothing if the block is all one part.
/// - `assign(dim, form, slack)` sets the variable to the form plus any member of the interval.
/// - `translate(dim, offset)` adds a constant to the variable, and never throws.
/// - `widen(next, kept)` also keeps the constraints `kept`, which both operands satisfy.
template <typename B>
concept Block = requires(B block, const B& other, Context* context, const Factors<B>& factors, Dim dim,
                         const Linear& form, const Interval& interval, const LinearConstraints& constraints) {
  { B::product(context, factors) } -> std::same_as<B>;
  { B::accepted(interval) } -> std::same_as<Interval>;
  { other.dims() } -> std::same_as<const Dims&>;
  { other.isBottom() } -> std::same_as<bool>;
  { other.leq(other) } -> std::same_as<bool>;
  { other.bounds(form) } -> std::same_as<Interval>;
  { other.bounds(dim) } -> std::same_as<Interval>;
  { other.constraints() } -> std::same_as<LinearConstraints>;
  { other.split() } -> std::same_as<std::optional<std::vector<B>>>;
  block.add(constraints);
  block.assign(dim, form, interval);
  block.translate(dim, Integer());
  block.remove(dim);
  block.join(other);
  block.widen(other, constraints);
};

inline std::size_t indexOf(const Dims& dims, Dim dim) {
  return static_cast<std::size_t>(std::lower_bound(dims.begin(), dims.end(), dim) - dims.begin());
}

/// Appends the constraints that put `form` in `interval`.
inline void constrainToInterval(const Linear& form, const Interval& interval, LinearConstraints& out) {
  if (interval.high().isFinite())
    out.push_back({form.plus({{}, -interval.high().value()}), interval.constant() != nullptr});
  if (interval.low().isFinite() && !interval.constant())
    out.push_back({Linear{{}, interval.low().value()}.plus(form, -1)});
}

/// Sorts the variables of a block into the groups that its constraints link.
class Links {
public:
  explicit Links(const Dims& dims) : dims_(dims), leaders_(dims.size()), groupCount_(dims.size()) {
    std::iota(leaders_.begin(), leaders_.end(), 0);
  }

  void link(std::size_t a, std::size_t b) {
    a = leader(a);
    b = leader(b);
    if (a == b) return;
    leaders_[std::max(a, b)] = std::min(a, b);
    --groupCount_;
  }
  bool isWhole() const { return groupCount_ == 1 && dims_.size() > 1; }

  /// Those of two variables or more.
  std::vector<Dims> groups() {
    std::vector<Dims> groups(dims_.size());
    for (std::size_t i = 0; i < dims_.size(); ++i) groups[leader(i)].push_back(dims_[i]);
    std::erase_if(groups, [](const Dims& group) { return group.size() < 2; });
    return groups;
  }

private:
  std::size_t leader(std::size_t at) {
    while (leaders_[at] != at) at = leaders_[at] = leaders_[leaders_[at]];
    return at;
  }

  const Dims& dims_;
  std::vector<std::size_t> leaders_;
  std::size_t groupCount_;
};

} // namespace kildall::domain
