#pragma once

#include "kildall/frontend/c/token.hpp"
#include "kildall/ir/expression.hpp"

namespace kildall::frontend::c {

struct NumberLiteral {
  Integer value;
  double real = 0;
  bool isReal = false;
  bool isDecimal = false;
  bool isUnsigned = false;
  bool isFloat = false; ///< has the suffix f
  unsigned longs = 0;   ///< how many l's its suffix has
};

NumberLiteral readNumber(const Token& token, const Sources& sources);

/// The bytes in each unit of a string or character literal: 1, or 2 or 4 after a prefix.
unsigned unitSizeOf(const Token& token);
/// Appends the little-endian units of a string or character literal.
void appendUnits(std::string& bytes, const Token& token, unsigned unitSize, const Sources& sources);
std::int64_t readCharacter(const Token& token, const Sources& sources);

/// The operator for a binary or compound-assignment sign other than `&&` and `||`.
ir::Op operatorOf(TokenKind sign);

} // namespace kildall::frontend::c
