#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace kildall {

struct DecodedText {
  std::string text;      ///< UTF-8 with "\n" line ends and no byte-order mark
  bool isLegacy = false; ///< the bytes were not Unicode, and were read as Windows-1252 (a superset of Latin-1)
};

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or failing those Windows-1252.
DecodedText decodeText(std::string bytes);
/// The Windows-1252 byte that was decoded as `character`.
char legacyByte(char32_t character);

void appendUtf8(std::string& text, char32_t character);
/// The character at `at` in valid UTF-8. It moves `at` past it.
char32_t nextCharacter(std::string_view text, std::size_t& at);
inline bool isContinuationByte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; }

/// A blank outside ASCII, such as the non-breaking space that comes with code copied from a slide.
bool isUnicodeSpace(char32_t character);
/// Whether a character outside ASCII may be part of a name: anything but blanks, punctuation and symbols.
bool isUnicodeLetter(char32_t character);
/// A message that names a character which has no place in a program, and what was probably meant.
std::string unexpectedCharacter(char32_t character);

} // namespace kildall
