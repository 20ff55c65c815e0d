#pragma once

#include "kildall/domain/domain.hpp"
#include "kildall/domain/linear.hpp"

#include <algorithm>
#include <numeric>

namespace kildall::domain {

using LinearConstraints = std::vector<LinearConstraint>;

/// Thrown by a block that outgrows its size limit. `Factored` catches it and keeps something weaker.
struct TooLarge {};

/// Linear relations over a fixed list of variables: what `Factored` needs to make a state domain. The operands of
/// `leq`, `join` and `widen` have the same variables and are not bottom.
///
/// - `product` conjoins blocks over disjoint variables, and `split` is its inverse, less the single variables.
/// - `assign(dim, form, slack)` sets the variable to the form plus any member of the interval. A variable that
///   is not in its own form is free beforehand.
/// - `widen(next, kept)` also keeps the constraints `kept`, which both operands satisfy.
/// - `accepts` tells which constraints are worth adding.
template <typename B>
concept Block = requires(B block, const B& other, Context* context, const Dims& dims,
                         const std::vector<const B*>& parts, Dim dim, const Linear& form, const Interval& slack,
                         const LinearConstraints& constraints) {
  B(context, dims);
  { B::product(parts, dims) } -> std::same_as<B>;
  { B::accepts(constraints[0]) } -> std::same_as<bool>;
  { other.dims() } -> std::same_as<const Dims&>;
  { other.isBottom() } -> std::same_as<bool>;
  { other.leq(other) } -> std::same_as<bool>;
  { other.bounds(form) } -> std::same_as<Interval>;
  { other.constraints() } -> std::same_as<LinearConstraints>;
  { std::move(block).split() } -> std::same_as<std::vector<B>>;
  block.add(constraints);
  block.assign(dim, form, slack);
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
