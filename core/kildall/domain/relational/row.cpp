#include "kildall/domain/relational/row.hpp"

#include "kildall/domain/relational/block.hpp"

namespace kildall::domain {

namespace {

constexpr unsigned maxEntryBits = 192;

/// A sum of products of words, which seldom needs more than two words itself.
class WideSum {
public:
  /// False if the sum no longer fits.
  bool add(std::int64_t a, std::int64_t b) {
    return !__builtin_add_overflow(sum_, Integer::areHalfWords(a, b) ? Wide{a * b} : Wide{a} * b, &sum_);
  }
  Integer value() const {
    return Integer::fromHalves(static_cast<std::int64_t>(sum_ >> 64), static_cast<std::uint64_t>(sum_));
  }

private:
  __extension__ using Wide = __int128;
  Wide sum_ = 0;
};

} // namespace

bool Row::operator==(const Row& other) const {
  return support_ == other.support_ &&
         allIn(support_, [&](std::size_t column) { return (*this)[column] == other[column]; });
}

void Row::setExactly(std::size_t column, const Integer& value) {
  if (exact_.empty()) exact_.assign(words_.begin(), words_.end());
  exact_[column] = value;
}

Integer Row::content(std::size_t first) const {
  const auto isNoUnit = [&](std::size_t column) { return column < first || !isUnit(column); };
  if (!allIn(support_, isNoUnit)) return 1;
  if (exact_.empty()) {
    std::uint64_t divisor = 0;
    allIn(support_, [&](std::size_t column) {
      const auto word = static_cast<std::uint64_t>(words_[column]);
      if (column >= first) divisor = std::gcd(divisor, words_[column] < 0 ? 0 - word : word);
      return divisor != 1;
    });
    return divisor;
  }
  Integer divisor;
  for (std::size_t column = first; column < size(); ++column) divisor = gcd(divisor, exact_[column]);
  return divisor;
}

void Row::negate() {
  forEachColumn([&](std::size_t column) { set(column, -(*this)[column]); });
}

void Row::normalise() {
  if (const Integer divisor = content(0); divisor > 1)
    forEachColumn([&](std::size_t column) { set(column, (*this)[column] / divisor); });
  bool fitsWords = true;
  for (const Integer& entry : exact_) {
    if (entry.bitLength() > maxEntryBits) throw TooLarge();
    fitsWords = fitsWords && entry.isSmall();
  }
  if (fitsWords) exact_.clear();
}

void Row::scaleAndAdd(const Integer& factor, const Row& other, const Integer& otherFactor) {
  const std::uint64_t changed = factor == 1 ? other.support_ : support_ | other.support_;
  const std::int64_t mine = factor.toInt64();
  const std::int64_t theirs = otherFactor.toInt64();
  const bool areFactorsSmall = Integer::areHalfWords(mine, theirs);
  const bool areAllWords = exact_.empty() && other.exact_.empty() && factor.isSmall() && otherFactor.isSmall();
  std::uint64_t support = support_ & ~changed;
  forEachIn(changed, [&](std::size_t column) {
    if (areFactorsSmall && exact_.empty() && Integer::areHalfWords(words_[column], other.words_[column]))
      words_[column] = words_[column] * mine + other.words_[column] * theirs;
    else if (WideSum wide; areAllWords && wide.add(words_[column], mine) && wide.add(other.words_[column], theirs))
      set(column, wide.value());
    else
      set(column, (*this)[column] * factor + other[column] * otherFactor);
    support |= has(column) ? bitOf(column) : 0;
  });
  support_ = support;
}

void Row::eraseColumn(std::size_t column) {
  words_.erase(words_.begin() + static_cast<std::ptrdiff_t>(column));
  if (!exact_.empty()) exact_.erase(exact_.begin() + static_cast<std::ptrdiff_t>(column));
  if (shift_ == 0) {
    const std::uint64_t before = bitOf(column) - 1;
    support_ = (support_ & before) | (support_ >> 1U & ~before);
    return;
  }
  // An entry is now in its old group or the one before.
  const std::uint64_t groups = std::exchange(support_, 0);
  const unsigned shift = shiftFor(size());
  forEachIn(groups | groups >> 1U, [&](std::size_t each) { support_ |= std::uint64_t{has(each)} << (each >> shift); });
  shift_ = shift;
}

Row Row::moved(std::span<const std::uint32_t> places, std::size_t size) const {
  Row result(size);
  forEachColumn([&](std::size_t column) {
    if (places[column] != nowhere) result.set(places[column], (*this)[column]);
  });
  return result;
}

Integer dot(const Row& a, const Row& b) {
  const std::uint64_t shared = a.support_ & b.support_;
  std::int64_t word = 0;
  const bool fitsWord = a.allIn(shared, [&](std::size_t column) {
    return Integer::areHalfWords(a.words_[column], b.words_[column]) &&
           !__builtin_add_overflow(word, a.words_[column] * b.words_[column], &word);
  });
  if (fitsWord) return word;
  if (WideSum wide; a.exact_.empty() && b.exact_.empty() &&
                    a.allIn(shared, [&](std::size_t column) { return wide.add(a.words_[column], b.words_[column]); }))
    return wide.value();
  Integer sum;
  a.forEachIn(shared, [&](std::size_t column) { sum += a[column] * b[column]; });
  return sum;
}

} // namespace kildall::domain
