#include "kildall/frontend/c/token.hpp"

#include <utility>

namespace kildall::frontend::c {
namespace {

constexpr auto otherSpellings = std::to_array<std::pair<std::string_view, TokenKind>>({
    {"__const", "const"_t},
    {"__const__", "const"_t},
    {"__volatile", "volatile"_t},
    {"__volatile__", "volatile"_t},
    {"__restrict", "restrict"_t},
    {"__restrict__", "restrict"_t},
    {"__inline", "inline"_t},
    {"__inline__", "inline"_t},
    {"__signed", "signed"_t},
    {"__signed__", "signed"_t},
    {"__typeof", "typeof"_t},
    {"__typeof__", "typeof"_t},
    {"__asm", "asm"_t},
    {"__asm__", "asm"_t},
    {"__alignof", "_Alignof"_t},
    {"__alignof__", "_Alignof"_t},
    {"__attribute", "__attribute__"_t},
    {"__thread", "_Thread_local"_t},
    {"__complex__", "_Complex"_t},
});

} // namespace

Names::Names() : table_(2048) {
  for (TokenKind kind = "void"_t; kind <= "__label__"_t; ++kind) intern(spellingOf(kind))->keyword = kind;
  for (const auto& [text, kind] : otherSpellings) intern(text)->keyword = kind;
}

Name*& Names::slotOf(std::string_view text) {
  const std::size_t mask = table_.size() - 1;
  std::size_t at = std::hash<std::string_view>{}(text)&mask;
  while (table_[at] && table_[at]->text != text) at = (at + 1) & mask;
  return table_[at];
}

Name* Names::intern(std::string_view text) {
  Name*& slot = slotOf(text);
  if (slot) return slot;
  slot = &names_.emplace_back(Name{std::string(text)});
  if (names_.size() * 2 > table_.size()) {
    table_.assign(table_.size() * 4, nullptr);
    for (Name& name : names_) slotOf(name.text) = &name;
  }
  return &names_.back();
}

void Names::forgetMacros() {
  for (Name& name : names_) name.macro = nullptr;
}

bool isListed(std::string_view word, std::string_view list) {
  return list.find(" " + std::string(word) + " ") != std::string_view::npos;
}

int precedenceOf(TokenKind kind) {
  switch (kind) {
  case "||"_t: return 1;
  case "&&"_t: return 2;
  case "|"_t: return 3;
  case "^"_t: return 4;
  case "&"_t: return 5;
  case "=="_t:
  case "!="_t: return 6;
  case "<"_t:
  case "<="_t:
  case ">"_t:
  case ">="_t: return 7;
  case "<<"_t:
  case ">>"_t: return 8;
  case "+"_t:
  case "-"_t: return 9;
  case "*"_t:
  case "/"_t:
  case "%"_t: return 10;
  default: return 0;
  }
}

} // namespace kildall::frontend::c
