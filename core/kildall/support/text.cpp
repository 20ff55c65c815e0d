#include "kildall/support/text.hpp"

#include <algorithm>
#include <array>

namespace kildall {
namespace {

constexpr char32_t replacement = 0xFFFD;

/// Windows-1252 from 0x80 to 0x9F; its other bytes are their own code points.
constexpr std::u16string_view legacyBlock = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

struct Lookalike {
  char32_t character;
  std::string_view name;
  std::string_view meant;
};

constexpr auto lookalikes = std::to_array<Lookalike>({
    {U'‘', "left single quotation mark", "'"},
    {U'’', "right single quotation mark", "'"},
    {U'“', "left double quotation mark", "\""},
    {U'”', "right double quotation mark", "\""},
    {U'„', "low double quotation mark", "\""},
    {U'«', "left guillemet", "<<"},
    {U'»', "right guillemet", ">>"},
    {U'´', "acute accent", "'"},
    {U'′', "prime", "'"},
    {U'‐', "hyphen", "-"},
    {U'‑', "non-breaking hyphen", "-"},
    {U'‒', "figure dash", "-"},
    {U'–', "en dash", "-"},
    {U'—', "em dash", "-"},
    {U'−', "minus sign", "-"},
    {U'×', "multiplication sign", "*"},
    {U'∗', "asterisk operator", "*"},
    {U'·', "middle dot", "*"},
    {U'÷', "division sign", "/"},
    {U'…', "ellipsis", "..."},
    {U'≤', "less-than or equal sign", "<="},
    {U'≥', "greater-than or equal sign", ">="},
    {U'≠', "not-equal sign", "!="},
    {U'→', "right arrow", "->"},
    {U'ˆ', "circumflex accent", "^"},
    {U'˜', "small tilde", "~"},
    {U'∼', "tilde operator", "~"},
    {U'ﬀ', "ligature", "ff"},
    {U'ﬁ', "ligature", "fi"},
    {U'ﬂ', "ligature", "fl"},
    {0x37E, "Greek question mark", ";"},
    {U'；', "full-width semicolon", ";"},
    {U'，', "full-width comma", ","},
    {U'（', "full-width parenthesis", "("},
    {U'）', "full-width parenthesis", ")"},
});

const Lookalike* findLookalike(char32_t character) {
  for (const Lookalike& entry : lookalikes)
    if (entry.character == character) return &entry;
  return nullptr;
}

bool isSurrogate(char32_t unit) { return unit >= 0xD800 && unit <= 0xDFFF; }

unsigned sequenceLength(unsigned char lead) {
  if (lead < 0x80) return 1;
  if (lead < 0xE0) return 2;
  return lead < 0xF0 ? 3 : 4;
}

bool isUtf8(std::string_view bytes) {
  constexpr std::array<char32_t, 5> smallest = {0, 0, 0x80, 0x800, 0x10000};
  for (std::size_t at = 0; at < bytes.size();) {
    const auto lead = static_cast<unsigned char>(bytes[at]);
    if (lead < 0x80) {
      ++at;
      continue;
    }
    const unsigned length = sequenceLength(lead);
    if (lead < 0xC2 || lead > 0xF4 || at + length > bytes.size()) return false;
    for (unsigned i = 1; i < length; ++i)
      if (!isContinuationByte(bytes[at + i])) return false;
    const char32_t character = nextCharacter(bytes, at);
    if (character < smallest[length] || character > 0x10FFFF || isSurrogate(character)) return false;
  }
  return true;
}

std::string fromUnits(std::string_view bytes, unsigned width, bool isBigEndian) {
  const auto unitAt = [&](std::size_t at) {
    char32_t unit = 0;
    for (unsigned i = 0; i < width; ++i)
      unit = unit << 8U | static_cast<unsigned char>(bytes[at + (isBigEndian ? i : width - 1 - i)]);
    return unit;
  };
  std::string text;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t character = unitAt(at);
    if (width == 2 && character >> 10U == 0x36 && at + 4 <= bytes.size() && unitAt(at + 2) >> 10U == 0x37) {
      at += 2;
      character = 0x10000 + ((character & 0x3FFU) << 10U) + (unitAt(at) & 0x3FFU);
    }
    appendUtf8(text, isSurrogate(character) || character > 0x10FFFF ? replacement : character);
  }
  return text;
}

/// Programs are mostly ASCII, so in UTF-16 most units have one zero byte, always on the same side.
bool looksLikeUtf16(std::string_view bytes, unsigned zeroSide) {
  const std::size_t units = std::min<std::size_t>(bytes.size() / 2, 256);
  std::size_t ascii = 0;
  for (std::size_t i = 0; i < units; ++i) ascii += bytes[2 * i + zeroSide] == 0 && bytes[2 * i + 1 - zeroSide] != 0;
  return ascii * 3 > units;
}

void normalizeLineEnds(std::string& text) {
  std::size_t out = text.find('\r');
  if (out == std::string::npos) return;
  for (std::size_t in = out; in < text.size(); ++in) {
    const bool isReturn = text[in] == '\r';
    text[out++] = isReturn ? '\n' : text[in];
    if (isReturn && in + 1 < text.size() && text[in + 1] == '\n') ++in;
  }
  text.resize(out);
}

} // namespace

DecodedText decodeText(std::string bytes) {
  using namespace std::string_view_literals;
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  DecodedText result;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    result.text = fromUnits(bytes, 4, bytes[0] == 0);
  } else if (bytes.starts_with("\xFF\xFE") || looksLikeUtf16(bytes, 1)) {
    result.text = fromUnits(bytes, 2, false);
  } else if (bytes.starts_with("\xFE\xFF") || looksLikeUtf16(bytes, 0)) {
    result.text = fromUnits(bytes, 2, true);
  } else if (isUtf8(bytes)) {
    result.text = std::move(bytes);
  } else {
    result.isLegacy = true;
    for (const char byte : std::string_view(bytes).substr(bytes.starts_with(mark) ? mark.size() : 0)) {
      const auto code = static_cast<unsigned char>(byte);
      appendUtf8(result.text, code >= 0x80 && code < 0xA0 ? legacyBlock[code - 0x80] : code);
    }
  }
  if (result.text.starts_with(mark)) result.text.erase(0, mark.size());
  if (result.text.ends_with('\x1A')) result.text.pop_back(); // the end-of-file mark of DOS editors
  normalizeLineEnds(result.text);
  return result;
}

char legacyByte(char32_t character) {
  const std::size_t at = legacyBlock.find(static_cast<char16_t>(character));
  return static_cast<char>(at == std::u16string_view::npos ? character : 0x80 + at);
}

void appendUtf8(std::string& text, char32_t character) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  unsigned rest = 1U + (character >= 0x800 ? 1U : 0U) + (character >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xFF80U >> rest) | (character >> (6 * rest)));
  while (rest-- > 0) text += static_cast<char>(0x80U | ((character >> (6 * rest)) & 0x3FU));
}

char32_t nextCharacter(std::string_view text, std::size_t& at) {
  const auto lead = static_cast<unsigned char>(text[at++]);
  const unsigned length = sequenceLength(lead);
  char32_t character = length == 1 ? lead : lead & (0x7FU >> length);
  for (unsigned i = 1; i < length && at < text.size(); ++i)
    character = character << 6U | (static_cast<unsigned char>(text[at++]) & 0x3FU);
  return character;
}

bool isUnicodeSpace(char32_t character) {
  return character == 0xA0 || (character >= 0x2000 && character <= 0x200B) || character == 0x202F ||
         character == 0x205F || character == 0x2060 || character == 0x3000 || character == 0xFEFF;
}

bool isUnicodeLetter(char32_t character) {
  const auto within = [&](char32_t first, char32_t last) { return character >= first && character <= last; };
  if (character == U'µ' || within(0x2070, 0x209C) || within(0x2100, 0x214F)) return true; // subscripts, ℓ and kin
  return character >= 0xC0 && !within(0x2000, 0x2BFF) && !within(0x3000, 0x3003) && !within(0xFEFF, 0xFF20) &&
         character != replacement && findLookalike(character) == nullptr;
}

std::string unexpectedCharacter(char32_t character) {
  if (character == 0) return "unexpected null byte; is this a text file?";
  std::string code;
  for (char32_t rest = character; rest != 0 || code.size() < 4; rest >>= 4U)
    code.insert(code.begin(), "0123456789ABCDEF"[rest & 15U]);
  if (character < ' ' || (character >= 0x7F && character < 0xA0)) return "unexpected control character U+" + code;
  std::string message = "unexpected character '";
  appendUtf8(message, character);
  message += "'";
  if (const Lookalike* entry = findLookalike(character))
    return message + " (U+" + code + ", " + std::string(entry->name) + "); write " + std::string(entry->meant) +
           " instead";
  return character < 0x80 ? message : message + " (U+" + code + ")";
}

} // namespace kildall
