#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>
#include <vector>

namespace kildall {

/// A set of numbers as a bit vector that stores only the words that are not zero. Its size follows its contents, not
/// its universe, and operations still handle 64 neighbouring elements at a time.
class BitSet {
public:
  BitSet() = default;
  BitSet(std::initializer_list<std::uint32_t> elements) {
    for (const std::uint32_t element : elements) insert(element);
  }
  /// The numbers from `begin` up to, but without, `end`.
  static BitSet range(std::uint32_t begin, std::uint32_t end);

  bool empty() const { return words_.empty(); }
  std::size_t size() const;
  bool contains(std::uint32_t element) const;
  /// Each of these three says whether the set changed.
  bool insert(std::uint32_t element);
  bool erase(std::uint32_t element);
  bool insertAll(const BitSet& other);
  bool isSubsetOf(const BitSet& other) const;
  bool intersects(const BitSet& other) const;

  friend BitSet operator|(const BitSet& a, const BitSet& b);
  friend BitSet operator&(const BitSet& a, const BitSet& b);
  friend BitSet operator-(const BitSet& a, const BitSet& b);
  bool operator==(const BitSet&) const = default;

  /// In increasing order.
  template <typename Visit>
  void forEach(Visit&& visit) const {
    for (const Word& word : words_)
      for (std::uint64_t bits = word.bits; bits != 0; bits &= bits - 1)
        visit(word.index * wordBits + static_cast<std::uint32_t>(std::countr_zero(bits)));
  }
  std::vector<std::uint32_t> elements() const;

private:
  static constexpr std::uint32_t wordBits = 64;
  struct Word {
    std::uint32_t index;
    std::uint64_t bits;
    bool operator==(const Word&) const = default;
  };
  class Cursor;

  std::size_t lowerBound(std::uint32_t index) const;

  std::vector<Word> words_; // by increasing index
};

} // namespace kildall
