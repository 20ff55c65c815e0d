#pragma once

#include "kildall/analysis/semantics/addresses.hpp"

namespace kildall::analysis {

/// The bits that a read or a write is about: those of its bit-field, or else all.
inline std::uint64_t accessedBits(const ir::Expression& access) {
  const bool isBitField = access.op == ir::Op::Load && !access.value.isZero() && access.type.size() <= 8;
  return isBitField ? access.value.lowBits() : Value::allBits;
}

/// A scalar that a condition has read, and the variable through which the condition refines it.
struct TestedRead {
  Term value;
  Term witness;
  std::optional<Location> cell; ///< where to put the result, if the variable is a scratch one
  ir::Type type;
};

/// Evaluates expressions in a state: it raises their alarms, and leaves the state with the runs that go on.
class Evaluator {
public:
  /// Variables of the numeric domain from here on stand for tested reads.
  static constexpr domain::Dim firstTestedDim = 1U << 29;

  /// Without `choices`, nothing is split into cases.
  Evaluator(const Context& context, State& state, const Choices* choices = nullptr)
      : access(context, state), context_(context), state_(state), choices_(choices),
        arithmetic_(context, state, choices), addresses_(context, state, choices) {}

  Operand evaluate(const ir::Expression& expression);
  /// The same for an operand of a test, which adds what it reads to `reads`.
  Operand evaluateTested(const ir::Expression& expression, std::vector<TestedRead>& reads);
  /// Its one value, if that is quick to see.
  std::optional<std::int64_t> knownWord(const ir::Expression& expression);
  /// Checks an access through `address`, and keeps the runs that pass.
  Location locate(const ir::Expression& address, const Operand& size, Access::Kind kind, ir::SiteId site);
  /// Applies `change` to the variable or cell that `source` reads, if there is exactly one.
  void refine(const ir::Expression* source, const std::function<void(Value&)>& change);

  Access access;

private:
  Operand evaluateNode(const ir::Expression& expression);
  Operand operandOf(const ir::Expression& expression);
  Operand numberOf(const ir::Expression& expression);
  Operand cast(const ir::Expression& expression);
  Operand read(const ir::Expression& expression);
  void noteTested(Operand& operand, const Location* location, ir::Type type);
  Operand subscript(const ir::Expression& expression);
  Operand arrayLength(const ir::Expression& expression);
  Operand applySymbol(const ir::Expression& expression);

  const Context& context_;
  State& state_;
  const Choices* choices_;
  Arithmetic arithmetic_;
  Addresses addresses_;
  std::vector<TestedRead>* tested_ = nullptr;
};

} // namespace kildall::analysis
