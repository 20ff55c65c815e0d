#include "kildall/frontend/while/tokens.hpp"

#include "kildall/frontend/limits.hpp"
#include "kildall/support/text.hpp"

#include <array>

namespace kildall::frontend::whilelang {
namespace {

/// Longer ones come first.
constexpr auto symbols =
    std::to_array<std::string_view>({"<<=", ">>=", ":=", "==", "!=", "<>", "<=", ">=", "&&", "||", "<<", ">>",
                                     "++",  "--",  "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "->", "+",
                                     "-",   "*",   "/",  "%",  "&",  "|",  "^",  "~",  "!",  "<",  ">",  "=",
                                     "(",   ")",   "[",  "]",  "{",  "}",  ",",  ";",  ":",  "?",  "."});

std::string_view asciiSpelling(char32_t sign) {
  switch (sign) {
  case U'≤': return "<=";
  case U'≥': return ">=";
  case U'≠': return "!=";
  case U'∧': return "&&";
  case U'∨': return "||";
  case U'¬': return "not";
  case U'≔':
  case U'←': return ":=";
  default: return {};
  }
}

bool isDigit(char32_t character) { return character >= '0' && character <= '9'; }

bool isNamePart(char32_t character) {
  if (character >= 0x80) return isUnicodeLetter(character);
  return character == '_' || isDigit(character) || ((character | 0x20U) >= 'a' && (character | 0x20U) <= 'z');
}

class Scanner {
public:
  Scanner(const Sources& sources, std::uint32_t file)
      : sources_(sources), text_(sources.text(file)), place_{file, 1, 1} {}

  Token scan() {
    skipBlanks();
    Token token{.startsLine = place_.line != lastLine_, .place = place_};
    lastLine_ = place_.line;
    if (at_ == text_.size()) return token;
    const char32_t first = current();
    const std::size_t start = at_;
    token.kind = Token::Kind::Symbol;
    if (isNamePart(first)) {
      while (at_ < text_.size() && (isNamePart(current()) || current() == '\'')) advance();
      token.kind = isDigit(first) ? Token::Kind::Number : Token::Kind::Word;
      token.text = text_.substr(start, at_ - start);
    } else if (token.text = asciiSpelling(first); !token.text.empty()) {
      advance();
    } else {
      const auto* const symbol = std::find_if(symbols.begin(), symbols.end(), [&](const std::string_view& text) {
        return text[0] == text_[at_] && at(text);
      });
      if (symbol == symbols.end()) sources_.fail(place_, unexpectedCharacter(first));
      token.text = *symbol;
      while (at_ < start + symbol->size()) advance();
    }
    token.endColumn = place_.column;
    return token;
  }

private:
  bool at(std::string_view text) const {
    return at_ < text_.size() && text_[at_] == text[0] && text_.substr(at_).starts_with(text);
  }

  bool isAscii() const { return static_cast<unsigned char>(text_[at_]) < 0x80; }

  char32_t current() const {
    if (isAscii()) return static_cast<char32_t>(text_[at_]);
    std::size_t position = at_;
    return nextCharacter(text_, position);
  }

  void advance() {
    if ((isAscii() ? static_cast<char32_t>(text_[at_++]) : nextCharacter(text_, at_)) == '\n')
      place_ = {place_.file, place_.line + 1, 1};
    else
      ++place_.column;
  }

  void skipBlanks() {
    while (at_ < text_.size()) {
      const char32_t character = current();
      if (character == ' ' || (character >= '\t' && character <= '\r') || isUnicodeSpace(character)) {
        advance();
      } else if (character != '#' && character != '/') {
        return;
      } else if (character == '#' || at("//")) {
        while (at_ < text_.size() && !at("\n")) advance();
      } else if (at("/*")) {
        const std::size_t end = text_.find("*/", at_ + 2);
        if (end == std::string_view::npos) sources_.fail(place_, "this comment is never closed; expected '*/'");
        while (at_ < end + 2) advance();
      } else {
        return;
      }
    }
  }

  const Sources& sources_;
  std::string_view text_;
  std::size_t at_ = 0;
  Place place_;
  std::uint32_t lastLine_ = 0;
};

} // namespace

Tokens::Tokens(const Sources& sources, std::uint32_t file) : sources_(sources) {
  Scanner scanner(sources, file);
  do {
    tokens_.push_back(scanner.scan());
    requireTokenCount(tokens_.size(), sources, tokens_.back().place);
  } while (tokens_.back().kind != Token::Kind::End);
}

bool Tokens::accept(std::string_view text) {
  if (!at(text)) return false;
  next();
  return true;
}

void Tokens::expect(std::string_view text) {
  if (!accept(text)) expected("'" + std::string(text) + "'");
}

const Token& Tokens::expectName(const std::string& what) {
  if (!peek().isWord() ||
      peek().isAny({"if",   "then",  "else",   "while",  "do",  "for", "goto", "break", "continue", "return", "fun",
                    "skip", "print", "assume", "assert", "and", "or",  "not",  "true",  "false",    "null",   "new"}))
    expected(what);
  return next();
}

void Tokens::expected(const std::string& what) const {
  const Token& last = previous();
  if (atEnd())
    sources_.fail({last.place.file, last.place.line, last.endColumn},
                  "expected " + what + " before the end of the file");
  sources_.fail(peek().place, "expected " + what + ", found '" + std::string(peek().text) + "'");
}

} // namespace kildall::frontend::whilelang
