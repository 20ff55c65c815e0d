#pragma once

#include "kildall/domain/constraint.hpp"
#include "kildall/ir/type.hpp"

#include <string>

/// SMT-LIB 2 text over the integers.
namespace kildall::analysis::smt {

using Text = std::string;

/// The functions that the other texts use.
extern const char* const prelude;

Text number(const Integer& value);
Text call(std::string_view function, const std::vector<Text>& arguments);
Text all(const std::vector<Text>& conjuncts);
Text any(const std::vector<Text>& disjuncts);
Text inType(const Text& value, ir::Type type);
Text wrapped(const Text& value, ir::Type type);
/// `constant` is the right operand's value, if that is known.
Text operation(domain::Operator op, const Text& left, const Text& right, const Integer* constant);
Text symbol(std::uint32_t id, const Text& left, const Text& right);
Text formula(const std::vector<domain::Constraints>& cases, const std::function<Text(domain::Dim)>& variable);

} // namespace kildall::analysis::smt
