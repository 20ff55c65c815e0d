#pragma once

#include "kildall/ir/program.hpp"

#include <string>
#include <string_view>

// The IR as people would write it: `a[i] + p->f`, with few parentheses and no implicit casts.
namespace kildall::ir {

std::string toString(Type type);
std::string toString(const Program& program, const Expression& expression);
/// `x := a + b`, `assume x < 90`, `r := f(x)`.
std::string toString(const Program& program, const Operation& operation);
/// The object at an address: `x` for `&x`, `*p` for `p`, `a[i]`, `p->f`.
std::string objectAt(const Program& program, const Expression& address);
/// The sign of a unary or binary operator, as in C; empty for other nodes.
std::string_view symbolOf(Op op);
/// The shortest decimal text that reads back as the same value of the type.
std::string formatReal(double value, Type type = Type::floating(64));

} // namespace kildall::ir
