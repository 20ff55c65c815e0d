#pragma once

#include "kildall/support/integer.hpp"

#include <bit>
#include <span>
#include <vector>

namespace kildall::domain {

/// A vector of integers that knows where its zeros are. A constraint of a large block names few of its variables, so
/// arithmetic visits only the other columns.
class Row {
public:
  /// In `moved`, the place of a column that is left out.
  static constexpr std::uint32_t nowhere = ~0U;

  /// All zeros.
  explicit Row(std::size_t size) : words_(size), shift_(shiftFor(size)) {}

  std::size_t size() const { return words_.size(); }
  Integer operator[](std::size_t column) const { return exact_.empty() ? words_[column] : exact_[column]; }
  /// Whether the entry is not zero.
  bool has(std::size_t column) const { return words_[column] != 0; }
  bool isUnit(std::size_t column) const { return words_[column] == 1 || words_[column] == -1; }
  int sign(std::size_t column) const { return (words_[column] > 0) - (words_[column] < 0); }
  bool operator==(const Row& other) const;
  bool isZero() const { return support_ == 0; }
  /// The last column that is not zero, or 0.
  std::size_t pivot() const {
    if (shift_ == 0) return static_cast<std::size_t>(std::bit_width(support_ >> 1U));
    std::size_t column = std::min(size(), static_cast<std::size_t>(std::bit_width(support_ | 1U)) << shift_) - 1;
    while (column > 0 && !has(column)) --column;
    return column;
  }
  /// The greatest common divisor of the entries from column `first` on.
  Integer content(std::size_t first) const;

  /// Visits the columns that are not zero, in ascending order.
  template <typename Visit>
  void forEachColumn(Visit visit) const {
    forEachIn(support_, [&](std::size_t column) {
      if (has(column)) visit(column);
    });
  }

  void set(std::size_t column, const Integer& value) {
    if (!value.isSmall() || !exact_.empty()) setExactly(column, value);
    words_[column] = value.toInt64();
    if (has(column))
      support_ |= bitOf(column);
    else if (allIn(bitOf(column), [&](std::size_t each) { return !has(each); }))
      support_ &= ~bitOf(column);
  }
  void negate();
  /// Divides the entries by their common divisor. Throws `TooLarge` if they are still too large to keep.
  void normalise();
  /// Sets the row to `this * factor + other * otherFactor`.
  void scaleAndAdd(const Integer& factor, const Row& other, const Integer& otherFactor);
  /// The same, normalised.
  void combine(const Integer& factor, const Row& other, const Integer& otherFactor) {
    scaleAndAdd(factor, other, otherFactor);
    normalise();
  }
  void eraseColumn(std::size_t column);
  /// A row of `size` columns, with entry i of this one in column `places[i]`.
  Row moved(std::span<const std::uint32_t> places, std::size_t size) const;

  friend Integer dot(const Row& a, const Row& b);

private:
  static unsigned shiftFor(std::size_t size) { return static_cast<unsigned>(std::bit_width((size - 1) / 64)); }
  std::uint64_t bitOf(std::size_t column) const { return std::uint64_t{1} << (column >> shift_); }
  void setExactly(std::size_t column, const Integer& value);

  template <typename Test>
  bool allIn(std::uint64_t groups, Test test) const {
    for (; shift_ == 0 && groups != 0; groups &= groups - 1)
      if (!test(static_cast<std::size_t>(std::countr_zero(groups)))) return false;
    for (; groups != 0; groups &= groups - 1) {
      const std::size_t first = static_cast<std::size_t>(std::countr_zero(groups)) << shift_;
      for (std::size_t column = first; column < std::min(size(), first + (std::size_t{1} << shift_)); ++column)
        if (!test(column)) return false;
    }
    return true;
  }
  template <typename Visit>
  void forEachIn(std::uint64_t groups, Visit visit) const {
    allIn(groups, [&](std::size_t column) { return visit(column), true; });
  }

  std::vector<std::int64_t> words_; // as `Integer::toInt64` gives them
  std::vector<Integer> exact_;      // empty, unless an entry has not fitted in its word
  std::uint64_t support_ = 0;       // a bit for each group of adjacent columns that are not all zero
  unsigned shift_;                  // a group has 2^shift columns: one, in a row of up to 64
};

} // namespace kildall::domain
