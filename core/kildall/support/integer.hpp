#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace kildall {

/// A mathematical integer: an overflow-checked 64-bit word that spills into a shared big number.
/// A value that fits in the word is always stored there.
class Integer {
public:
  /// Operations refuse (with a limit error) to make a number of more bits than this.
  static constexpr unsigned maxBits = 1U << 16;

  Integer() = default;
  template <typename T, typename = std::enable_if_t<std::is_integral_v<T> && sizeof(T) <= 8>>
  Integer(T value) : word_(static_cast<std::int64_t>(value)) {
    if constexpr (std::is_unsigned_v<T> && sizeof(T) == 8)
      if (word_ < 0) spillUnsigned();
  }
  Integer(const Integer& other) : word_(other.word_), big_(other.big_) {
    if (big_) ++big_->owners;
  }
  Integer(Integer&& other) noexcept : word_(other.word_), big_(std::exchange(other.big_, nullptr)) {}
  Integer& operator=(Integer other) noexcept {
    word_ = other.word_;
    std::swap(big_, other.big_);
    return *this;
  }
  ~Integer() {
    if (big_) release(big_);
  }

  /// Digits in `base` (2 to 16) after an optional minus sign.
  static std::optional<Integer> parse(std::string_view text, unsigned base = 10);
  static Integer powerOfTwo(unsigned exponent) { return Integer(1) << exponent; }
  /// `high * 2^64 + low`.
  static Integer fromHalves(std::int64_t high, std::uint64_t low);
  /// Truncates a finite number towards zero.
  static Integer fromDouble(double value);

  bool isSmall() const { return !big_; }
  /// The value if `isSmall()`, else the nearer end of the 64-bit range.
  std::int64_t toInt64() const { return word_; }
  /// The low 64 bits in two's complement.
  std::uint64_t lowBits() const { return big_ ? bigLowBits() : static_cast<std::uint64_t>(word_); }
  /// The nearest double, ties to even.
  double toDouble() const { return big_ ? bigToDouble() : static_cast<double>(word_); }
  std::string toString() const;
  std::size_t hash() const { return static_cast<std::size_t>((lowBits() * 0x9E3779B97F4A7C15ULL) >> 16); }

  /// Whether both fit in 31 bits, so that their product and the sum of two such products fit in a word.
  static bool areHalfWords(std::int64_t a, std::int64_t b) {
    constexpr std::uint64_t half = std::uint64_t{1} << 30;
    return ((static_cast<std::uint64_t>(a) + half) | (static_cast<std::uint64_t>(b) + half)) < 2 * half;
  }

  int sign() const { return (word_ > 0) - (word_ < 0); }
  bool isZero() const { return word_ == 0; }
  Integer abs() const { return word_ < 0 ? -*this : *this; }
  /// The number of bits in the absolute value.
  unsigned bitLength() const;
  /// The number of low zero bits of a value other than zero.
  unsigned trailingZeros() const;
  /// The value of a `bits`-wide machine integer with the same low bits.
  Integer wrapped(unsigned bits, bool isSigned) const {
    if (big_ || bits > 64) return bigWrapped(bits, isSigned);
    const std::uint64_t high = static_cast<std::uint64_t>(word_) << (64 - bits);
    return isSigned ? Integer(static_cast<std::int64_t>(high) >> (64 - bits)) : Integer(high >> (64 - bits));
  }

  friend Integer operator+(const Integer& a, const Integer& b) {
    std::int64_t sum = 0;
    return a.big_ || b.big_ || __builtin_add_overflow(a.word_, b.word_, &sum) ? slow('+', a, b) : sum;
  }
  friend Integer operator-(const Integer& a, const Integer& b) {
    std::int64_t difference = 0;
    return a.big_ || b.big_ || __builtin_sub_overflow(a.word_, b.word_, &difference) ? slow('-', a, b) : difference;
  }
  friend Integer operator*(const Integer& a, const Integer& b) {
#ifdef __wasm__
    // There is no instruction for the overflow check, and the function that stands in for it is slow.
    if (areHalfWords(a.word_, b.word_)) return a.word_ * b.word_;
#endif
    std::int64_t product = 0;
    return a.big_ || b.big_ || __builtin_mul_overflow(a.word_, b.word_, &product) ? slow('*', a, b) : product;
  }
  /// `/` and `%` truncate, as in C. The divisor must not be zero.
  friend Integer operator/(const Integer& a, const Integer& b) {
    return a.big_ || b.big_ || b.word_ == -1 ? slow('/', a, b) : a.word_ / b.word_;
  }
  friend Integer operator%(const Integer& a, const Integer& b) {
    return a.big_ || b.big_ || b.word_ == -1 ? slow('%', a, b) : a.word_ % b.word_;
  }
  /// Bitwise operators see an endless two's complement.
  friend Integer operator&(const Integer& a, const Integer& b) {
    return a.big_ || b.big_ ? slow('&', a, b) : a.word_ & b.word_;
  }
  friend Integer operator|(const Integer& a, const Integer& b) {
    return a.big_ || b.big_ ? slow('|', a, b) : a.word_ | b.word_;
  }
  friend Integer operator^(const Integer& a, const Integer& b) {
    return a.big_ || b.big_ ? slow('^', a, b) : a.word_ ^ b.word_;
  }
  Integer operator<<(unsigned count) const {
    return count < 63 ? *this * (std::int64_t{1} << count) : slow('<', *this, count);
  }
  /// Rounds down.
  Integer operator>>(unsigned count) const {
    return big_ ? slow('>', *this, count) : word_ >> (count < 63 ? count : 63);
  }
  Integer operator-() const { return Integer() - *this; }
  Integer operator~() const { return Integer(-1) - *this; }
  Integer& operator+=(const Integer& other) { return *this = *this + other; }
  Integer& operator-=(const Integer& other) { return *this = *this - other; }
  Integer& operator*=(const Integer& other) { return *this = *this * other; }
  Integer& operator/=(const Integer& other) { return *this = *this / other; }

  friend bool operator==(const Integer& a, const Integer& b) {
    return a.word_ == b.word_ && (a.big_ == b.big_ || bigCompare(a, b) == 0);
  }
  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    return a.word_ != b.word_ || a.big_ == b.big_ ? a.word_ <=> b.word_ : bigCompare(a, b) <=> 0;
  }

private:
  struct Shared {
    std::size_t owners = 1;
  };
  struct Big;

  static Integer slow(char op, const Integer& a, const Integer& b);
  static int bigCompare(const Integer& a, const Integer& b);
  static void release(Shared* big);
  void spillUnsigned();
  std::uint64_t bigLowBits() const;
  double bigToDouble() const;
  Integer bigWrapped(unsigned bits, bool isSigned) const;

  std::int64_t word_ = 0; // saturated when the value is big, so signs and most comparisons need only the word
  Shared* big_ = nullptr;
};

Integer floorDiv(const Integer& a, const Integer& b);
Integer ceilDiv(const Integer& a, const Integer& b);
/// The remainder in [0, |b|).
Integer modulo(const Integer& a, const Integer& b);
/// Never negative; gcd(0, 0) is 0.
Integer gcd(const Integer& a, const Integer& b);

} // namespace kildall
