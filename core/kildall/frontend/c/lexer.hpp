#pragma once

#include "kildall/frontend/c/token.hpp"

#include <optional>

namespace kildall::frontend::c {

/// Splits text into preprocessing tokens. What is no token comes out as `Tok::Other`, which is an error only if it
/// reaches the parser.
class Lexer {
public:
  /// `text` must outlive the lexer.
  Lexer(Names& names, const Sources& sources, std::string_view text, Place start, bool isLegacy = false);
  Lexer(const Lexer&) = delete;
  Lexer& operator=(const Lexer&) = delete;

  Token next();
  /// `Tok::End` at the end of the line.
  Token nextOnLine() { return skipBlanks(true) ? scan() : Token{}; }
  /// The remaining tokens of this line.
  std::vector<Token> restOfLine();
  /// The name in `<name>`, if that comes next on this line.
  std::optional<std::string> angledName();
  /// At the end of a line: the next one is called `line` of `file`.
  void renumber(std::uint32_t file, std::uint32_t line);

private:
  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  void removeSplices();
  /// Returns whether a token follows.
  bool skipBlanks(bool staysOnLine);
  bool skipComment();
  Place placeHere();
  Token scan();
  TokenKind scanKind();
  bool scanNamePart();
  void scanNumber();
  TokenKind scanQuoted();
  TokenKind scanPunctuator();

  Names& names_;
  const Sources& sources_;
  std::string_view text_;
  std::string spliced_;
  std::vector<std::size_t> splices_; ///< where a backslash and a line end were removed, last first
  std::size_t at_ = 0;
  std::size_t placed_ = 0; ///< the offset that `place_` describes
  Place place_;
  bool isLegacy_;
  bool startsLine_ = true;
  bool followsSpace_ = false;
};

} // namespace kildall::frontend::c
