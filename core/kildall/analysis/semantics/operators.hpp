#pragma once

#include "kildall/analysis/semantics/objects.hpp"
#include "kildall/domain/constraint.hpp"

namespace kildall::analysis {

using domain::Operator;

/// Of a binary arithmetic operation.
inline std::optional<Operator> operatorOf(ir::Op op) {
  switch (op) {
  case ir::Op::Add: return Operator::Add;
  case ir::Op::Subtract: return Operator::Subtract;
  case ir::Op::Multiply: return Operator::Multiply;
  case ir::Op::Divide: return Operator::Divide;
  case ir::Op::Remainder: return Operator::Remainder;
  case ir::Op::And: return Operator::And;
  case ir::Op::Or: return Operator::Or;
  case ir::Op::Xor: return Operator::Xor;
  case ir::Op::ShiftLeft: return Operator::ShiftLeft;
  case ir::Op::ShiftRight: return Operator::ShiftRight;
  default: return std::nullopt;
  }
}

/// The constraint that a comparison of integers states.
inline domain::Constraint constraintOf(ir::Op op, Term left, Term right) {
  switch (op) {
  case ir::Op::Equal: return equal(std::move(left), std::move(right));
  case ir::Op::NotEqual: return notEqual(std::move(left), std::move(right));
  case ir::Op::Less: return less(std::move(left), std::move(right));
  case ir::Op::LessEqual: return lessEqual(std::move(left), std::move(right));
  case ir::Op::Greater: return less(std::move(right), std::move(left));
  default: return lessEqual(std::move(right), std::move(left));
  }
}

/// m, if the term is `x % m` or `x & (m - 1)` with so few residues that each can be a case of its own.
inline std::optional<unsigned> smallModulusOf(const Term& term) {
  if (term.kind() != Term::Kind::Binary || !term.right().constant()) return std::nullopt;
  const Integer& operand = *term.right().constant();
  if (term.op() == Operator::Remainder && operand >= 2 && operand <= 4) return static_cast<unsigned>(operand.toInt64());
  if (term.op() == Operator::And && (operand == 1 || operand == 3)) return static_cast<unsigned>(operand.toInt64() + 1);
  return std::nullopt;
}

} // namespace kildall::analysis
