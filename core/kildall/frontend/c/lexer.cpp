#include "kildall/frontend/c/lexer.hpp"

#include "kildall/frontend/limits.hpp"
#include "kildall/support/text.hpp"

#include <algorithm>
#include <utility>

namespace kildall::frontend::c {
namespace {

constexpr bool isDigit(char byte) { return byte >= '0' && byte <= '9'; }
bool isAscii(char byte) { return static_cast<unsigned char>(byte) < 0x80; }

bool isAsciiNamePart(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || byte == '_' || isDigit(byte) || byte == '$';
}

/// For each character, the first punctuator that starts with it; longer ones come before their prefixes.
constexpr std::array<TokenKind, 128> firstPunctuator = [] {
  std::array<TokenKind, 128> table{};
  for (TokenKind kind = fixedToken("#"); kind >= Tok::FirstFixed; --kind)
    table[static_cast<std::size_t>(fixedSpellings[kind - Tok::FirstFixed][0])] = kind;
  return table;
}();

constexpr auto digraphs = std::to_array<std::pair<std::string_view, TokenKind>>(
    {{"%:%:", "##"_t}, {"%:", "#"_t}, {"<:", "["_t}, {":>", "]"_t}, {"<%", "{"_t}, {"%>", "}"_t}});

} // namespace

Lexer::Lexer(Names& names, const Sources& sources, std::string_view text, Place start, bool isLegacy)
    : names_(names), sources_(sources), text_(text), place_(start), isLegacy_(isLegacy) {
  removeSplices();
}

void Lexer::removeSplices() {
  std::size_t copied = 0;
  for (std::size_t at = text_.find('\\'); at != std::string_view::npos; at = text_.find('\\', at + 1)) {
    const std::size_t end = text_.find_first_not_of(" \t", at + 1);
    if (end == std::string_view::npos || text_[end] != '\n') continue;
    spliced_ += text_.substr(copied, at - copied);
    splices_.push_back(spliced_.size());
    copied = end + 1;
  }
  if (splices_.empty()) return;
  spliced_ += text_.substr(copied);
  text_ = spliced_;
  std::reverse(splices_.begin(), splices_.end());
}

Place Lexer::placeHere() {
  const auto countUpTo = [&](std::size_t end) {
    Place place = place_;
    for (const char byte : text_.substr(placed_, end - placed_)) {
      if (byte == '\n')
        place = {place.file, place.line + 1, 1};
      else if (!isContinuationByte(byte))
        ++place.column;
    }
    place_ = place;
    placed_ = end;
  };
  for (; !splices_.empty() && splices_.back() <= at_; splices_.pop_back()) {
    countUpTo(splices_.back());
    place_ = {place_.file, place_.line + 1, 1};
  }
  countUpTo(at_);
  return place_;
}

void Lexer::renumber(std::uint32_t file, std::uint32_t line) {
  placeHere();
  place_ = {file, line - 1, 1};
}

bool Lexer::skipComment() {
  if (peek(1) == '/') {
    at_ = std::min(text_.find('\n', at_), text_.size());
    return true;
  }
  if (peek(1) != '*') return false;
  const std::size_t end = text_.find("*/", at_ + 2);
  if (end == std::string_view::npos) sources_.fail(placeHere(), "this comment is never closed; expected '*/'");
  at_ = end + 2;
  return true;
}

bool Lexer::skipBlanks(bool staysOnLine) {
  for (; at_ < text_.size(); followsSpace_ = true) {
    const char byte = text_[at_];
    if (byte == '\n') {
      if (staysOnLine) return false;
      startsLine_ = true;
      ++at_;
    } else if (byte == ' ' || (byte >= '\t' && byte <= '\r')) {
      ++at_;
    } else if (!isAscii(byte)) {
      std::size_t after = at_;
      if (!isUnicodeSpace(nextCharacter(text_, after))) return true;
      at_ = after;
    } else if (byte != '/' || !skipComment()) {
      return true;
    }
  }
  return false;
}

Token Lexer::next() { return skipBlanks(false) ? scan() : Token{.place = placeHere()}; }

std::vector<Token> Lexer::restOfLine() {
  std::vector<Token> tokens;
  tokens.reserve(8);
  while (skipBlanks(true)) {
    tokens.push_back(scan());
    requireTokenCount(tokens.size(), sources_, place_);
  }
  return tokens;
}

std::optional<std::string> Lexer::angledName() {
  if (!skipBlanks(true) || peek() != '<') return std::nullopt;
  const std::size_t end = text_.find_first_of(">\n", at_);
  if (end == std::string_view::npos || text_[end] != '>') return std::nullopt;
  const std::size_t start = std::exchange(at_, end + 1) + 1;
  return std::string(text_.substr(start, end - start));
}

Token Lexer::scan() {
  Token token{.startsLine = startsLine_, .followsSpace = followsSpace_, .isLegacy = isLegacy_, .place = placeHere()};
  startsLine_ = followsSpace_ = false;
  const std::size_t start = at_;
  token.kind = scanKind();
  if (token.kind < Tok::FirstFixed) token.name = names_.intern(text_.substr(start, at_ - start));
  return token;
}

bool Lexer::scanNamePart() {
  const char byte = peek();
  if (isAsciiNamePart(byte) || (byte == '\\' && (peek(1) == 'u' || peek(1) == 'U'))) {
    ++at_;
    return true;
  }
  std::size_t after = at_;
  if (isAscii(byte) || !isUnicodeLetter(nextCharacter(text_, after))) return false;
  at_ = after;
  return true;
}

TokenKind Lexer::scanKind() {
  const std::size_t start = at_;
  const char first = peek();
  if (isDigit(first) || (first == '.' && isDigit(peek(1)))) {
    scanNumber();
    return Tok::Number;
  }
  if (first == '"' || first == '\'') return scanQuoted();
  if (!scanNamePart()) return scanPunctuator();
  do {
    while (isAsciiNamePart(peek())) ++at_;
  } while (scanNamePart());
  if (peek() != '"' && peek() != '\'') return Tok::Identifier;
  const std::string_view prefix = text_.substr(start, at_ - start);
  return prefix == "L" || prefix == "u" || prefix == "U" || prefix == "u8" ? scanQuoted() : Tok::Identifier;
}

void Lexer::scanNumber() {
  for (++at_;; ++at_) {
    const char last = text_[at_ - 1];
    const bool isExponentSign =
        (peek() == '+' || peek() == '-') && (last == 'e' || last == 'E' || last == 'p' || last == 'P');
    if (!isAsciiNamePart(peek()) && peek() != '.' && !isExponentSign) return;
  }
}

TokenKind Lexer::scanQuoted() {
  const char quote = text_[at_++];
  while (at_ < text_.size() && peek() != '\n') {
    const char byte = text_[at_++];
    if (byte == quote) return quote == '"' ? Tok::String : Tok::Character;
    if (byte == '\\' && at_ < text_.size()) ++at_;
  }
  return Tok::Other;
}

TokenKind Lexer::scanPunctuator() {
  const std::string_view rest = text_.substr(at_);
  const char first = rest[0];
  if (first == '%' || first == '<' || first == ':') {
    for (const auto& [text, kind] : digraphs) {
      if (!rest.starts_with(text)) continue;
      at_ += text.size();
      return kind;
    }
  }
  TokenKind kind = isAscii(first) ? firstPunctuator[static_cast<unsigned char>(first)] : Tok::End;
  if (kind == Tok::End) {
    nextCharacter(text_, at_);
    return Tok::Other;
  }
  while (spellingOf(kind).size() > 1 && !rest.starts_with(spellingOf(kind))) ++kind;
  at_ += spellingOf(kind).size();
  return kind;
}

} // namespace kildall::frontend::c
