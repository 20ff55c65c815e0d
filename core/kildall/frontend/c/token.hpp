#pragma once

#include "kildall/support/source.hpp"

#include <array>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace kildall::frontend::c {

/// The kind of a token. Each punctuator and keyword has its own, written as in `"while"_t`.
using TokenKind = std::uint8_t;

/// The kinds whose spelling varies.
struct Tok {
  static constexpr TokenKind End = 0;
  static constexpr TokenKind Identifier = 1;
  static constexpr TokenKind Number = 2;
  static constexpr TokenKind Character = 3;
  static constexpr TokenKind String = 4;
  static constexpr TokenKind Other = 5;
  static constexpr TokenKind Parameter = 6;
  static constexpr TokenKind Placemarker = 7;
  static constexpr TokenKind FirstFixed = 8;
};

// clang-format off
inline constexpr auto fixedSpellings = std::to_array<std::string_view>({
    "(", ")", ",", ";", "{", "}", "[", "]", "~", "?", ":", "...", ".", "->", "--", "-=", "-", "++", "+=", "+",
    "==", "=", "*=", "*", "&&", "&=", "&", "||", "|=", "|", "!=", "!", "<<=", "<<", "<=", "<", ">>=", ">>", ">=", ">",
    "/=", "/", "%=", "%", "^=", "^", "##", "#",
    // Keywords that can start a type name
    "void", "_Bool", "char", "short", "int", "long", "signed", "unsigned", "float", "double", "_Complex", "__int128",
    "struct", "union", "enum", "typeof", "__auto_type", "const", "volatile", "restrict", "_Atomic", "__attribute__",
    // ... and those that can start only a declaration
    "typedef", "extern", "static", "auto", "register", "_Thread_local", "inline", "_Noreturn", "_Alignas",
    "_Static_assert",
    "if", "else", "while", "do", "for", "switch", "case", "default", "break", "continue", "goto", "return", "sizeof",
    "_Alignof", "_Generic", "asm", "__extension__", "__label__"});
// clang-format on

constexpr TokenKind fixedToken(std::string_view spelling) {
  unsigned index = 0;
  while (fixedSpellings.at(index) != spelling) ++index;
  return static_cast<TokenKind>(Tok::FirstFixed + index);
}

consteval TokenKind operator""_t(const char* text, std::size_t length) { return fixedToken({text, length}); }

inline std::string_view spellingOf(TokenKind kind) { return fixedSpellings[kind - Tok::FirstFixed]; }

struct Macro;
struct Entity;
struct Global;
struct Tag;

/// A spelling, stored once, with what it means at this moment: looking a name up is following a pointer.
struct Name {
  std::string text;
  TokenKind keyword = Tok::Identifier;
  Macro* macro = nullptr;
  Entity* entity = nullptr;
  Tag* tag = nullptr;
};

class Names {
public:
  Names();
  Name* intern(std::string_view text);
  void forgetMacros();

private:
  Name*& slotOf(std::string_view text);

  std::deque<Name> names_;
  std::vector<Name*> table_;
};

struct Token {
  TokenKind kind = Tok::End;
  bool startsLine : 1 = false;
  bool followsSpace : 1 = false;
  bool isPainted : 1 = false; ///< it named a macro during that macro's own expansion, so it never expands
  bool isLegacy : 1 = false;  ///< its file is not in Unicode
  std::uint16_t parameter = 0;
  Place place;
  Name* name = nullptr; ///< null for a punctuator

  std::string_view text() const {
    if (name) return name->text;
    return kind >= Tok::FirstFixed ? spellingOf(kind) : "";
  }
};

/// Something that the front end takes on trust.
struct Assumption {
  Place place;
  std::string claim;
  const Global* function = nullptr; ///< it matters only if the program uses this function
};

/// Whether `word` is one of `list`, in which each word has a space before and after it.
bool isListed(std::string_view word, std::string_view list);

/// How tightly a binary operator binds, from 1 for `||`; 0 for other tokens.
int precedenceOf(TokenKind kind);

} // namespace kildall::frontend::c
