#pragma once

#include "kildall/support/source.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>
#include <vector>

namespace kildall::frontend::whilelang {

struct Token {
  enum class Kind : std::uint8_t { Word, Number, Symbol, End };
  Kind kind = Kind::End;
  bool startsLine = false;
  std::string_view text; ///< for a mathematical sign, its ASCII spelling
  Place place;
  std::uint32_t endColumn = 0;

  bool isWord() const { return kind == Kind::Word; }
  /// Most comparisons fail, and this one then needs no call.
  bool is(std::string_view other) const { return text.size() == other.size() && text[0] == other[0] && text == other; }
  bool isAny(std::initializer_list<std::string_view> texts) const {
    for (const std::string_view& each : texts)
      if (text.size() == each.size() && is(each)) return true;
    return false;
  }
  bool isAssignment() const {
    return kind == Kind::Symbol && (text.back() == '=' ? !isAny({"==", "!=", "<=", ">="}) : is("++") || is("--"));
  }
};

/// The tokens of a While file, and a position among them.
class Tokens {
public:
  Tokens(const Sources& sources, std::uint32_t file);

  const std::vector<Token>& all() const { return tokens_; }
  const Token& peek(std::size_t ahead = 0) const { return tokens_[std::min(position_ + ahead, tokens_.size() - 1)]; }
  const Token& previous() const { return tokens_[position_ > 0 ? position_ - 1 : 0]; }
  bool atEnd() const { return peek().kind == Token::Kind::End; }
  bool at(std::string_view text) const { return peek().is(text); }
  const Token& next() { return atEnd() ? peek() : tokens_[position_++]; }
  bool accept(std::string_view text);
  void expect(std::string_view text);
  /// A word that is not reserved.
  const Token& expectName(const std::string& what);
  [[noreturn]] void expected(const std::string& what) const;

private:
  const Sources& sources_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
};

} // namespace kildall::frontend::whilelang
