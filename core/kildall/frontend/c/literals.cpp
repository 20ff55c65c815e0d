#include "kildall/frontend/c/literals.hpp"

#include "kildall/frontend/limits.hpp"
#include "kildall/support/text.hpp"

#include <algorithm>
#include <cstdlib>

namespace kildall::frontend::c {
namespace {

char lower(char byte) { return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte; }

unsigned digitValue(char byte) {
  if (byte >= '0' && byte <= '9') return static_cast<unsigned>(byte - '0');
  return lower(byte) >= 'a' && lower(byte) <= 'f' ? static_cast<unsigned>(lower(byte) - 'a' + 10) : 16;
}

bool readReal(const std::string& text, NumberLiteral& literal) {
  char* end = nullptr;
  literal.isReal = true;
  literal.real = std::strtod(text.c_str(), &end);
  const std::string_view suffix = end;
  literal.isFloat = suffix == "f" || suffix == "f32";
  literal.longs = suffix == "l" || suffix == "q" || suffix == "f128" || suffix == "f64x" ? 1 : 0;
  if (literal.isFloat) literal.real = std::strtof(text.c_str(), nullptr);
  return suffix.empty() || literal.isFloat || literal.longs > 0 || suffix == "f64" || suffix == "f32x";
}

bool readInteger(std::string_view text, NumberLiteral& literal) {
  unsigned base = text.starts_with('0') ? 8 : 10;
  if (text.starts_with("0x") || text.starts_with("0b")) {
    base = text[1] == 'x' ? 16 : 2;
    text.remove_prefix(2);
  }
  std::size_t digits = 0;
  for (; digits < text.size() && digitValue(text[digits]) < base; ++digits)
    if (literal.value.bitLength() <= 64) literal.value = literal.value * base + digitValue(text[digits]);
  std::string_view suffix = text.substr(digits);
  literal.isDecimal = base == 10;
  literal.isUnsigned = suffix.starts_with('u') || suffix.ends_with('u');
  if (literal.isUnsigned) suffix = suffix.substr(suffix.starts_with('u') ? 1 : 0, suffix.size() - 1);
  literal.longs = static_cast<unsigned>(suffix.size());
  return digits > 0 && (suffix.empty() || suffix == "l" || suffix == "ll");
}

void appendUnit(std::string& bytes, std::uint32_t unit, unsigned unitSize) {
  for (unsigned i = 0; i < unitSize; ++i) bytes += static_cast<char>(unit >> (8 * i));
}

void appendCharacter(std::string& bytes, char32_t character, unsigned unitSize) {
  if (unitSize == 1) {
    appendUtf8(bytes, character);
  } else if (unitSize == 2 && character >= 0x10000) {
    appendUnit(bytes, 0xD800 + ((character - 0x10000) >> 10U), 2);
    appendUnit(bytes, 0xDC00 + (character & 0x3FFU), 2);
  } else {
    appendUnit(bytes, character, unitSize);
  }
}

std::uint32_t readDigits(std::string_view text, std::size_t& at, unsigned base, std::size_t most) {
  std::uint32_t value = 0;
  for (; most > 0 && at < text.size() && digitValue(text[at]) < base; --most)
    value = value * base + digitValue(text[at++]);
  return value;
}

char32_t simpleEscape(char32_t letter) {
  constexpr std::u32string_view letters = U"abfnrtveE";
  constexpr std::u32string_view meanings = U"\a\b\f\n\r\t\v\x1B\x1B";
  const std::size_t at = letters.find(letter);
  return at == std::u32string_view::npos ? letter : meanings[at];
}

} // namespace

NumberLiteral readNumber(const Token& token, const Sources& sources) {
  std::string text(token.text());
  if (text.size() > maxLiteralDigits)
    sources.fail(token.place, "this number has more than " + std::to_string(maxLiteralDigits) + " digits",
                 ErrorKind::Limit);
  std::transform(text.begin(), text.end(), text.begin(), lower);
  NumberLiteral literal;
  const bool isReal = text.find_first_of(text.starts_with("0x") ? ".p" : ".e") != std::string::npos;
  if (!(isReal ? readReal(text, literal) : readInteger(text, literal)))
    sources.fail(token.place, text.find_first_of("ij") != std::string::npos && isReal
                                  ? "complex numbers are not supported"
                                  : "'" + std::string(token.text()) + "' is not a valid number");
  if (literal.value.bitLength() > 64) sources.fail(token.place, "this number is too large for any integer type");
  return literal;
}

unsigned unitSizeOf(const Token& token) {
  const std::string_view text = token.text();
  if (text[0] == 'L' || text[0] == 'U') return 4;
  return text[0] == 'u' && text[1] != '8' ? 2 : 1;
}

void appendUnits(std::string& bytes, const Token& token, unsigned unitSize, const Sources& sources) {
  std::string_view text = token.text();
  text = text.substr(text.find_first_of("\"'") + 1);
  text.remove_suffix(1);
  for (std::size_t at = 0; at < text.size();) {
    const char32_t character = nextCharacter(text, at);
    if (character != '\\' || at == text.size()) {
      if (token.isLegacy && unitSize == 1)
        bytes += legacyByte(character);
      else
        appendCharacter(bytes, character, unitSize);
    } else if (digitValue(text[at]) < 8) {
      appendUnit(bytes, readDigits(text, at, 8, 3), unitSize);
    } else if (const char letter = text[at]; letter == 'x' || lower(letter) == 'u') {
      const std::size_t start = ++at;
      const std::size_t wanted = letter == 'u' ? 4 : 8;
      const std::uint32_t code = readDigits(text, at, 16, letter == 'x' ? text.size() : wanted);
      if (letter == 'x' ? at == start : (at != start + wanted || code > 0x10FFFF))
        sources.fail(token.place, std::string("the escape \\") + letter + " lacks valid hexadecimal digits");
      letter == 'x' ? appendUnit(bytes, code, unitSize) : appendCharacter(bytes, code, unitSize);
    } else {
      appendCharacter(bytes, simpleEscape(nextCharacter(text, at)), unitSize);
    }
  }
}

std::int64_t readCharacter(const Token& token, const Sources& sources) {
  const unsigned unitSize = unitSizeOf(token);
  std::string bytes;
  appendUnits(bytes, token, unitSize, sources);
  if (bytes.empty()) sources.fail(token.place, "this character constant is empty");
  if (bytes.size() == 1) return static_cast<signed char>(bytes[0]);
  if (unitSize > 1) bytes = std::string(bytes.rbegin(), bytes.rbegin() + unitSize);
  std::uint32_t value = 0;
  for (const char byte : bytes) value = value << 8U | static_cast<unsigned char>(byte);
  return token.text()[0] == 'U' ? std::int64_t{value} : std::int64_t{static_cast<std::int32_t>(value)};
}

ir::Op operatorOf(TokenKind sign) {
  using ir::Op;
  switch (sign) {
  case "+"_t:
  case "+="_t:
  case "++"_t: return Op::Add;
  case "-"_t:
  case "-="_t:
  case "--"_t: return Op::Subtract;
  case "*"_t:
  case "*="_t: return Op::Multiply;
  case "/"_t:
  case "/="_t: return Op::Divide;
  case "%"_t:
  case "%="_t: return Op::Remainder;
  case "&"_t:
  case "&="_t: return Op::And;
  case "|"_t:
  case "|="_t: return Op::Or;
  case "^"_t:
  case "^="_t: return Op::Xor;
  case "<<"_t:
  case "<<="_t: return Op::ShiftLeft;
  case ">>"_t:
  case ">>="_t: return Op::ShiftRight;
  case "=="_t: return Op::Equal;
  case "!="_t: return Op::NotEqual;
  case "<"_t: return Op::Less;
  case "<="_t: return Op::LessEqual;
  case ">"_t: return Op::Greater;
  case ">="_t: return Op::GreaterEqual;
  default: return Op::Constant;
  }
}

} // namespace kildall::frontend::c
