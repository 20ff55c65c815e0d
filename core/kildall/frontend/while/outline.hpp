#pragma once

#include "kildall/frontend/while/lowering.hpp"

// What a look over a whole file tells, before its statements are parsed.
namespace kildall::frontend::whilelang {

inline bool isCloser(const Token& token) { return token.isAny({"end", "fi", "od", "done", "endif", "endwhile"}); }
inline bool isElseIf(const Token& token) { return token.isAny({"elif", "elsif", "elseif"}); }

/// Words such as `end` and `array` are keywords only where they cannot be variables or labels.
inline bool isKeywordUse(const Token& following) {
  return !following.isAssignment() && !following.isAny({"[", "->", ".", ":"});
}

/// How a file closes its `then` and `do` blocks.
enum class Closing : std::uint8_t {
  Each,
  ChainsShare, ///< `if a then ... else if b then ... end` has one `end`
  Never,       ///< a body is one statement, or several in parentheses
};

Closing closingOf(const std::vector<Token>& tokens);

/// Finds the functions and fields, and says whether any statement stands outside a function.
bool collectDeclarations(const std::vector<Token>& tokens, ir::ProgramBuilder& builder, Declarations& declarations);

} // namespace kildall::frontend::whilelang
