#pragma once

#include "kildall/domain/inequalities/span.hpp"
#include "kildall/domain/linear.hpp"

#include <array>

namespace kildall::domain {

/// A short sum of multiples of variables, held without allocating. What would be too long, or have too large a factor,
/// is never made: the operation gives nothing instead.
class Form {
public:
  static constexpr unsigned capacity = 8;
  static constexpr std::int64_t maxFactor = std::int64_t{1} << 30;
  struct Addend {
    Dim dim;
    std::int32_t factor;
    bool operator==(const Addend&) const = default;
  };

  static Form variable(Dim dim);
  /// Without its constant.
  static std::optional<Form> of(const Linear& linear);
  /// `a * first + b * second`, where neither number is beyond `maxFactor`.
  static std::optional<Form> sum(std::int64_t a, const Form& first, std::int64_t b, const Form& second);
  static Form difference(Dim left, Dim right) { return *sum(1, variable(left), -1, variable(right)); }

  /// By ascending variable; no factor is zero.
  const Addend* begin() const { return addends_.data(); }
  const Addend* end() const { return begin() + size_; }
  const Addend& front() const { return addends_[0]; }
  unsigned size() const { return size_; }
  std::int64_t factorOf(Dim dim) const {
    for (const Addend& addend : *this)
      if (addend.dim == dim) return addend.factor;
    return 0;
  }
  bool mentions(Dim dim) const { return factorOf(dim) != 0; }
  std::int64_t largestFactor() const;
  /// The common divisor of the factors, with the sign of the first.
  std::int64_t content() const;

  Form dividedBy(std::int64_t divisor) const;
  Form operator-() const { return dividedBy(-1); }
  Form without(Dim dim) const;
  /// `to` must not be in the form.
  Form renamed(Dim from, Dim to) const { return *sum(1, without(from), factorOf(from), variable(to)); }
  Linear toLinear() const;

  bool operator==(const Form& other) const { return std::equal(begin(), end(), other.begin(), other.end()); }

private:
  bool append(Dim dim, std::int64_t factor);

  std::array<Addend, capacity> addends_{};
  unsigned size_ = 0;
};

/// The form's value lies in the span.
struct Fact {
  Form form;
  Span span;

  bool isEquality() const { return span.isPoint(); }
  /// The one way to state it: the factors have no common divisor, and the first is positive.
  Fact normalised() const;
  /// What follows from both facts and does not mention `dim`, which both do.
  std::optional<Fact> cancelling(Dim dim, const Fact& other) const;
  /// Low for the facts that are most worth keeping: short ones, equalities, and those with small numbers.
  unsigned complexity() const;
};

} // namespace kildall::domain
