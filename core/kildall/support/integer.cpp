#include "kildall/support/integer.hpp"

#include "kildall/support/error.hpp"

#include <bit>
#include <cmath>

#include <boost/config.hpp>
#ifdef __wasm__
// WebAssembly only emulates 128-bit products, so limbs of 32 bits are faster.
#undef BOOST_HAS_INT128
#endif
#include <boost/multiprecision/cpp_int.hpp>

namespace kildall {

using Number = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;
using WordLimits = std::numeric_limits<std::int64_t>;

namespace {

[[noreturn]] void refuseSize() {
  throw Error(ErrorKind::Limit, "an integer grew past the limit of " + std::to_string(Integer::maxBits) + " bits");
}

std::uint64_t magnitude(std::int64_t word) {
  return word < 0 ? 0 - static_cast<std::uint64_t>(word) : static_cast<std::uint64_t>(word);
}

} // namespace

struct Integer::Big : Integer::Shared {
  Number value;

  static Number of(const Integer& integer) {
    return integer.big_ ? static_cast<const Big*>(integer.big_)->value : Number(integer.word_);
  }

  /// The same without a copy; `spare` holds it if it is a word.
  static const Number& of(const Integer& integer, Number& spare) {
    return integer.big_ ? static_cast<const Big*>(integer.big_)->value : spare = integer.word_;
  }

  static Integer make(Number value) {
    const bool isShort = value.backend().size() * sizeof(boost::multiprecision::limb_type) <= sizeof(std::int64_t);
    if (isShort && value >= WordLimits::min() && value <= WordLimits::max()) return value.convert_to<std::int64_t>();
    if (value.backend().size() * sizeof(boost::multiprecision::limb_type) * 8 > maxBits) refuseSize();
    Integer result(value.sign() < 0 ? WordLimits::min() : WordLimits::max());
    result.big_ = new Big{{}, std::move(value)};
    return result;
  }
};

void Integer::release(Shared* big) {
  if (--big->owners == 0) delete static_cast<Big*>(big);
}

void Integer::spillUnsigned() { *this = Big::make(Number(static_cast<std::uint64_t>(word_))); }

Integer Integer::slow(char op, const Integer& a, const Integer& b) {
  Number spareLeft;
  Number spareRight;
  const Number& left = Big::of(a, spareLeft);
  const Number& right = Big::of(b, spareRight);
  switch (op) {
  case '+': return Big::make(left + right);
  case '-': return Big::make(left - right);
  case '*': return Big::make(left * right);
  case '/': return Big::make(left / right);
  case '%': return Big::make(left % right);
  case '&': return Big::make(left & right);
  case '|': return Big::make(left | right);
  case '^': return Big::make(left ^ right);
  case '<':
    if (a.isZero()) return a;
    if (b > maxBits) refuseSize();
    return Big::make(left * (Number(1) << static_cast<unsigned>(b.word_)));
  default: {
    const auto count = static_cast<unsigned>(b.word_);
    return Big::make(left < 0 ? -1 - ((-1 - left) >> count) : left >> count);
  }
  }
}

int Integer::bigCompare(const Integer& a, const Integer& b) {
  if (!a.big_) return -b.sign();
  if (!b.big_) return a.sign();
  return static_cast<const Big*>(a.big_)->value.compare(static_cast<const Big*>(b.big_)->value);
}

std::optional<Integer> Integer::parse(std::string_view text, unsigned base) {
  const bool negative = !text.empty() && text.front() == '-';
  if (negative) text.remove_prefix(1);
  if (text.empty()) return std::nullopt;
  Integer value;
  for (const char letter : text) {
    const int lower = letter | 0x20;
    const int digit = letter >= '0' && letter <= '9' ? letter - '0'
                      : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10
                                                     : 16;
    if (digit >= static_cast<int>(base)) return std::nullopt;
    value = value * base + digit;
  }
  return negative ? -value : value;
}

Integer Integer::fromHalves(std::int64_t high, std::uint64_t low) {
  if (high == static_cast<std::int64_t>(low) >> 63) return static_cast<std::int64_t>(low);
  Number value = magnitude(high);
  value <<= 64;
  if (high < 0) value.backend().negate();
  value += low;
  return Big::make(std::move(value));
}

Integer Integer::fromDouble(double value) {
  if (std::fabs(value) < 0x1p62) return static_cast<std::int64_t>(value);
  int exponent = 0;
  const auto mantissa = static_cast<std::int64_t>(std::ldexp(std::frexp(value, &exponent), 53));
  return Integer(mantissa) << static_cast<unsigned>(exponent - 53);
}

std::uint64_t Integer::bigLowBits() const {
  const Number& value = static_cast<const Big*>(big_)->value;
  const auto low = (boost::multiprecision::abs(value) & ~std::uint64_t{0}).convert_to<std::uint64_t>();
  return value < 0 ? 0 - low : low;
}

double Integer::bigToDouble() const {
  // Keep 62 bits and a sticky bit for the rest, so that the conversion of the word rounds once and correctly.
  const unsigned dropped = bitLength() - 62;
  const std::int64_t kept = (abs() >> dropped).toInt64() | (trailingZeros() < dropped ? 1 : 0);
  return std::ldexp(static_cast<double>(kept * sign()), static_cast<int>(dropped));
}

Integer Integer::bigWrapped(unsigned bits, bool isSigned) const {
  if (bits <= 64) return Integer(static_cast<std::int64_t>(lowBits())).wrapped(bits, isSigned);
  const Integer modulus = powerOfTwo(bits);
  const Integer low = modulo(*this, modulus);
  return isSigned && low.bitLength() == bits ? low - modulus : low;
}

// Boost's own conversion would link in the standard library's locales.
std::string Integer::toString() const {
  constexpr std::int64_t chunk = 1'000'000'000'000'000'000; // 18 digits
  std::string low;
  Integer rest = *this;
  for (; !rest.isSmall(); rest /= chunk) low.insert(0, std::to_string(chunk + (rest % chunk).abs().word_).substr(1));
  return std::to_string(rest.word_) + low;
}

unsigned Integer::bitLength() const {
  if (!big_) return 64 - static_cast<unsigned>(std::countl_zero(magnitude(word_)));
  return static_cast<unsigned>(msb(boost::multiprecision::abs(Big::of(*this)))) + 1;
}

unsigned Integer::trailingZeros() const {
  if (!big_) return static_cast<unsigned>(std::countr_zero(magnitude(word_)));
  return static_cast<unsigned>(lsb(boost::multiprecision::abs(Big::of(*this))));
}

Integer floorDiv(const Integer& a, const Integer& b) {
  const Integer quotient = a / b;
  return a.sign() * b.sign() < 0 && quotient * b != a ? quotient - 1 : quotient;
}

Integer ceilDiv(const Integer& a, const Integer& b) { return -floorDiv(-a, b); }

Integer modulo(const Integer& a, const Integer& b) {
  const Integer remainder = a % b;
  return remainder.sign() < 0 ? remainder + b.abs() : remainder;
}

Integer gcd(const Integer& a, const Integer& b) {
  if (!a.isSmall() || !b.isSmall()) {
    Integer x = a.abs();
    Integer y = b.abs();
    while (!y.isZero() && !(x.isSmall() && y.isSmall())) x = std::exchange(y, x % y);
    return y.isZero() ? x : gcd(x, y);
  }
  std::uint64_t x = magnitude(a.toInt64());
  std::uint64_t y = magnitude(b.toInt64());
  if (x == 1 || y == 1) return 1;
  while (y != 0) x = std::exchange(y, x % y);
  return x;
}

} // namespace kildall
