#include "kildall/support/bit_set.hpp"

#include <algorithm>

namespace kildall {

/// Reads a set's words at increasing indices, skipping ahead by bisection, so that a small set meets a large one
/// cheaply.
class BitSet::Cursor {
public:
  explicit Cursor(const BitSet& set) : at_(set.words_.data()), end_(at_ + set.words_.size()) {}

  std::uint64_t bitsAt(std::uint32_t index) {
    if (at_ != end_ && at_->index < index) ++at_;
    if (at_ != end_ && at_->index < index)
      at_ = std::partition_point(at_, end_, [&](const Word& word) { return word.index < index; });
    return at_ != end_ && at_->index == index ? at_->bits : 0;
  }

private:
  const Word* at_;
  const Word* end_;
};

BitSet BitSet::range(std::uint32_t begin, std::uint32_t end) {
  BitSet result;
  while (begin < end) {
    const std::uint32_t offset = begin % wordBits;
    const std::uint32_t count = std::min(end - begin, wordBits - offset);
    result.words_.push_back({begin / wordBits, (~std::uint64_t{0} >> (wordBits - count)) << offset});
    begin += count;
  }
  return result;
}

std::size_t BitSet::lowerBound(std::uint32_t index) const {
  const auto isBefore = [&](const Word& word) { return word.index < index; };
  return static_cast<std::size_t>(std::partition_point(words_.begin(), words_.end(), isBefore) - words_.begin());
}

std::size_t BitSet::size() const {
  std::size_t count = 0;
  for (const Word& word : words_) count += static_cast<std::size_t>(std::popcount(word.bits));
  return count;
}

bool BitSet::contains(std::uint32_t element) const {
  return (Cursor(*this).bitsAt(element / wordBits) >> (element % wordBits) & 1) != 0;
}

bool BitSet::insert(std::uint32_t element) {
  const std::uint32_t index = element / wordBits;
  auto word = words_.begin() + static_cast<std::ptrdiff_t>(lowerBound(index));
  if (word == words_.end() || word->index != index) word = words_.insert(word, {index, 0});
  const std::uint64_t before = word->bits;
  word->bits |= std::uint64_t{1} << (element % wordBits);
  return word->bits != before;
}

bool BitSet::erase(std::uint32_t element) {
  if (!contains(element)) return false;
  const auto word = words_.begin() + static_cast<std::ptrdiff_t>(lowerBound(element / wordBits));
  word->bits &= ~(std::uint64_t{1} << (element % wordBits));
  if (word->bits == 0) words_.erase(word);
  return true;
}

bool BitSet::insertAll(const BitSet& other) {
  if (other.isSubsetOf(*this)) return false;
  *this = *this | other;
  return true;
}

bool BitSet::isSubsetOf(const BitSet& other) const {
  if (words_.size() > other.words_.size()) return false;
  Cursor cursor(other);
  for (const Word& word : words_)
    if ((word.bits & ~cursor.bitsAt(word.index)) != 0) return false;
  return true;
}

bool BitSet::intersects(const BitSet& other) const {
  if (words_.size() > other.words_.size()) return other.intersects(*this);
  Cursor cursor(other);
  for (const Word& word : words_)
    if ((word.bits & cursor.bitsAt(word.index)) != 0) return true;
  return false;
}

BitSet operator|(const BitSet& a, const BitSet& b) {
  BitSet result;
  result.words_.reserve(a.words_.size() + b.words_.size());
  auto left = a.words_.begin();
  auto right = b.words_.begin();
  while (left != a.words_.end() && right != b.words_.end()) {
    if (left->index < right->index)
      result.words_.push_back(*left++);
    else if (right->index < left->index)
      result.words_.push_back(*right++);
    else
      result.words_.push_back({left->index, left->bits | right->bits}), ++left, ++right;
  }
  result.words_.insert(result.words_.end(), left, a.words_.end());
  result.words_.insert(result.words_.end(), right, b.words_.end());
  // Solvers keep a set for each point, so spare capacity adds up.
  if (result.words_.capacity() > result.words_.size() + result.words_.size() / 4 + 2) result.words_.shrink_to_fit();
  return result;
}

BitSet operator&(const BitSet& a, const BitSet& b) {
  if (a.words_.size() > b.words_.size()) return b & a;
  BitSet result;
  BitSet::Cursor cursor(b);
  for (const auto& word : a.words_)
    if (const std::uint64_t bits = word.bits & cursor.bitsAt(word.index)) result.words_.push_back({word.index, bits});
  return result;
}

BitSet operator-(const BitSet& a, const BitSet& b) {
  BitSet result;
  result.words_.reserve(a.words_.size());
  BitSet::Cursor cursor(b);
  for (const auto& word : a.words_)
    if (const std::uint64_t bits = word.bits & ~cursor.bitsAt(word.index)) result.words_.push_back({word.index, bits});
  return result;
}

std::vector<std::uint32_t> BitSet::elements() const {
  std::vector<std::uint32_t> result;
  forEach([&](std::uint32_t element) { result.push_back(element); });
  return result;
}

} // namespace kildall
