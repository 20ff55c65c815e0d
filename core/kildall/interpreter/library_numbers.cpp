#include "kildall/interpreter/library.hpp"

#include <cmath>
#include <cstdlib>

// <math.h>, the numeric part of <stdlib.h>, and GCC's bit builtins.
namespace kildall::interpreter {
namespace {

/// The result of the function `plain`, or of its float or long double variant.
Argument rounded(const LibraryCall& call, std::string_view plain, double value) {
  const bool isFloat = call.name.size() > plain.size() && call.name.ends_with('f');
  return LibraryCall::realResult(isFloat ? static_cast<float>(value) : value);
}

// The three names of each come from one word, which only a macro can do.
#define KILDALL_MATH(word, ...)                                                                                        \
  {                                                                                                                    \
#word " " #word "f " #word "l",                                                                                    \
        [](const LibraryCall& call) { return rounded(call, #word, std::word(__VA_ARGS__)); }                           \
  }
#define KILDALL_UNARY(word) KILDALL_MATH(word, call.real(0))
#define KILDALL_BINARY(word) KILDALL_MATH(word, call.real(0), call.real(1))

/// int, long or long long, as the l's in `letters` say.
ir::Type typeByLetters(const LibraryCall& call, std::string_view letters, bool isSigned) {
  if (letters.find("ll") != std::string_view::npos || letters.find("max") != std::string_view::npos)
    return ir::Type::integer(64, isSigned);
  return letters.find('l') != std::string_view::npos ? call.longType(isSigned) : ir::Type::integer(32, isSigned);
}

Argument parseInteger(const LibraryCall& call) {
  const bool isSimple = call.name.starts_with("ato");
  const bool isSigned = call.name.find('u') == std::string_view::npos;
  const ir::Type type = call.name == "atoi" ? call.longType(true) : typeByLetters(call, call.name, isSigned);
  std::size_t end = 0;
  Integer value = scanInteger(call.string(0), end, isSimple ? 10 : static_cast<unsigned>(call.integer(2))).value_or(0);
  if (!isSimple && call.pointer(1) != 0)
    call.machine.store(call.pointer(1), call.pointerType, call.pointer(0) + static_cast<Word>(end), call.place);
  if (isSigned ? value != ir::wrap(value, type) : value.abs() > type.max()) {
    constexpr int outOfRange = 34;
    value = isSigned && value < 0 ? type.min() : type.max();
    call.setErrorNumber(outOfRange);
  }
  return {call.machine.convert(value, {}, type), type};
}

Argument parseReal(const LibraryCall& call) {
  const std::string text = call.string(0);
  char* end = nullptr;
  const double value = call.name == "strtof" ? std::strtof(text.c_str(), &end) : std::strtod(text.c_str(), &end);
  if (call.name != "atof" && call.pointer(1) != 0)
    call.machine.store(call.pointer(1), call.pointerType, call.pointer(0) + (end - text.c_str()), call.place);
  return LibraryCall::realResult(value);
}

Argument arithmetic(const LibraryCall& call, ir::Op op, ir::Type type, Word left, Word right) {
  const ir::Computed<Word> result = ir::computeWord(op, type, left, right);
  if (result.failure)
    call.machine.fail(*result.failure, call.place, "the result of '" + std::string(call.name) + "' is undefined");
  return {result.value, type};
}

Argument divide(const LibraryCall& call) {
  const ir::Type type = typeByLetters(call, call.name, true);
  Word part = call.pointer(0);
  for (const ir::Op op : {ir::Op::Divide, ir::Op::Remainder}) {
    const Word left = call.argument(1, type).toInt64();
    call.machine.store(part, type, arithmetic(call, op, type, left, call.argument(2, type).toInt64()).raw, call.place);
    part += type.size();
  }
  return {};
}

Argument countBits(const LibraryCall& call) {
  const std::string_view name = call.name.substr(call.name.find_last_of('_') + 1);
  const ir::Type type = typeByLetters(call, name.substr(3), false);
  const std::uint64_t bits = call.argument(0, type).lowBits();
  if (name.starts_with("clz")) return LibraryCall::integerResult(std::countl_zero(bits) - (64 - type.bits));
  if (name.starts_with("ctz")) return LibraryCall::integerResult(std::min<int>(std::countr_zero(bits), type.bits));
  if (name.starts_with("ffs")) return LibraryCall::integerResult(bits == 0 ? 0 : std::countr_zero(bits) + 1);
  return LibraryCall::integerResult(name.starts_with("parity") ? std::popcount(bits) % 2 : std::popcount(bits));
}

Argument classify(const LibraryCall& call) {
  const double value = call.real(0);
  if (call.name.starts_with("isinf"))
    return LibraryCall::integerResult(std::isinf(value) ? static_cast<int>(std::copysign(1, value)) : 0);
  const bool holds = call.name == "signbit" ? std::signbit(value) : call.name == "isnan" && std::isnan(value);
  return LibraryCall::integerResult(holds || (call.name == "isfinite" && std::isfinite(value)) ? 1 : 0);
}

constexpr auto numberTable = std::to_array<LibraryFunction>({
    // clang-format off
    KILDALL_UNARY(sin), KILDALL_UNARY(cos), KILDALL_UNARY(tan), KILDALL_UNARY(asin), KILDALL_UNARY(acos),
    KILDALL_UNARY(atan), KILDALL_UNARY(sinh), KILDALL_UNARY(cosh), KILDALL_UNARY(tanh), KILDALL_UNARY(exp),
    KILDALL_UNARY(exp2), KILDALL_UNARY(expm1), KILDALL_UNARY(log), KILDALL_UNARY(log2), KILDALL_UNARY(log10),
    KILDALL_UNARY(log1p), KILDALL_UNARY(sqrt), KILDALL_UNARY(cbrt), KILDALL_UNARY(fabs), KILDALL_UNARY(floor),
    KILDALL_UNARY(ceil), KILDALL_UNARY(round), KILDALL_UNARY(trunc), KILDALL_UNARY(rint), KILDALL_UNARY(nearbyint),
    KILDALL_BINARY(atan2), KILDALL_BINARY(pow), KILDALL_BINARY(hypot), KILDALL_BINARY(fmod), KILDALL_BINARY(fmin),
    KILDALL_BINARY(fmax), KILDALL_BINARY(fdim), KILDALL_BINARY(copysign), KILDALL_BINARY(remainder),
    KILDALL_UNARY(asinh), KILDALL_UNARY(acosh), KILDALL_UNARY(atanh), KILDALL_UNARY(erf), KILDALL_UNARY(erfc),
    KILDALL_UNARY(tgamma), KILDALL_UNARY(lgamma), KILDALL_MATH(fma, call.real(0), call.real(1), call.real(2)),
    KILDALL_MATH(ldexp, call.real(0), static_cast<int>(call.integer(1))),
    KILDALL_MATH(scalbn, call.real(0), static_cast<int>(call.integer(1))),
    // clang-format on
    {"nextafter nextafterf nextafterl",
     [](const LibraryCall& call) {
       if (!call.name.ends_with('f')) return LibraryCall::realResult(std::nextafter(call.real(0), call.real(1)));
       return LibraryCall::realResult(
           std::nextafter(static_cast<float>(call.real(0)), static_cast<float>(call.real(1))));
     }},
    {"frexp frexpf frexpl",
     [](const LibraryCall& call) {
       int exponent = 0;
       const double fraction = std::frexp(call.real(0), &exponent);
       call.machine.store(call.pointer(1), LibraryCall::intType, exponent, call.place);
       return LibraryCall::realResult(fraction);
     }},
    {"modf modff",
     [](const LibraryCall& call) {
       double whole = 0;
       const double fraction = std::modf(call.real(0), &whole);
       call.machine.store(call.pointer(1), ir::Type::floating(call.name == "modf" ? 64 : 32), rawOf(whole), call.place);
       return LibraryCall::realResult(fraction);
     }},
    {"lround lroundf llround llroundf",
     [](const LibraryCall& call) { return LibraryCall::realResult(std::round(call.real(0))); }},
    {"lrint lrintf llrint llrintf",
     [](const LibraryCall& call) { return LibraryCall::realResult(std::rint(call.real(0))); }},
    {"isnan isinf isinf_sign isfinite signbit", classify},
    {"abs labs llabs imaxabs",
     [](const LibraryCall& call) {
       const ir::Type type = typeByLetters(call, call.name, true);
       const Word value = call.argument(0, type).toInt64();
       return arithmetic(call, value < 0 ? ir::Op::Subtract : ir::Op::Add, type, 0, value);
     }},
    {"div ldiv lldiv", divide},
    {"atoi atol atoll strtol strtoll strtoul strtoull strtoimax strtoumax", parseInteger},
    {"atof strtod strtof strtold", parseReal},
    {"__builtin_clz __builtin_clzl __builtin_clzll __builtin_ctz __builtin_ctzl __builtin_ctzll ffs ffsl ffsll "
     "__builtin_popcount __builtin_popcountl __builtin_popcountll __builtin_parity __builtin_parityl "
     "__builtin_parityll",
     countBits},
    {"__builtin_bswap16 __builtin_bswap32 __builtin_bswap64",
     [](const LibraryCall& call) {
       const unsigned wide = call.name.ends_with("32") ? 32 : 64;
       const ir::Type type = ir::Type::integer(call.name.ends_with("16") ? 16 : wide, false);
       return Argument{static_cast<Word>(__builtin_bswap64(call.argument(0, type).lowBits()) >> (64U - type.bits)),
                       type};
     }},
});

#undef KILDALL_MATH
#undef KILDALL_UNARY
#undef KILDALL_BINARY

} // namespace

std::span<const LibraryFunction> numberFunctions() { return numberTable; }

std::optional<Integer> scanInteger(std::string_view text, std::size_t& at, unsigned base) {
  const auto digitAt = [&](std::size_t position) {
    const char byte = position < text.size() ? text[position] : '\0';
    return std::string_view("0123456789abcdefghijklmnopqrstuvwxyz")
        .find(byte >= 'A' ? static_cast<char>(byte | 0x20) : byte);
  };
  std::size_t next = std::min(text.find_first_not_of(" \t\n\v\f\r", at), text.size());
  const bool isNegative = text.substr(next).starts_with('-');
  if (isNegative || text.substr(next).starts_with('+')) ++next;
  if ((base == 0 || base == 16) && digitAt(next) == 0 && digitAt(next + 1) == 33 && digitAt(next + 2) < 16) { // "0x"
    base = 16;
    next += 2;
  }
  if (base == 0) base = digitAt(next) == 0 ? 8 : 10;
  if (base > 36 || digitAt(next) >= base) return std::nullopt;
  Integer value;
  for (; digitAt(next) < base; ++next)
    if (value.bitLength() <= 64) value = value * base + digitAt(next);
  at = next;
  return isNegative ? -value : value;
}

} // namespace kildall::interpreter
