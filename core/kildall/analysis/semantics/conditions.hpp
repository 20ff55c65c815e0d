#pragma once

#include "kildall/analysis/semantics/evaluator.hpp"

namespace kildall::analysis {

/// What the outcome of a test says about the state.
class Conditions {
public:
  /// `outer` are the reads of a test that this one is part of.
  Conditions(const Context& context, State& state, const Choices* choices = nullptr,
             const std::vector<TestedRead>* outer = nullptr)
      : context_(context), state_(state), choices_(choices), evaluator_(context, state, choices),
        reads_(outer ? *outer : std::vector<TestedRead>()) {}

  /// Keeps the runs in which the condition is not zero, or is zero if `holds` is false.
  void assume(const ir::Expression& condition, bool holds);
  /// A comparison as a value.
  Operand truthOf(const ir::Expression& comparison);

private:
  using On = Choices::Request::On;

  bool assumeBitwiseLogic(const ir::Expression& condition, bool holds);
  ir::Op sideOf(const ir::Expression& condition, ir::Op op, const Operand& left, const Operand& right);
  void noteNonZero(const Operand& tested);
  void assumeIntegers(ir::Op op, const Operand& left, const Operand& right);
  void assumePointers(ir::Op op, const ir::Expression* leftSource, const Operand& left,
                      const ir::Expression* rightSource, const Operand& right);
  void assumeFloats(ir::Op op, bool holds, const ir::Expression* leftSource, const Operand& left,
                    const ir::Expression* rightSource, const Operand& right);
  void settleReads();
  Term witnessOf(const ir::Expression& comparison);

  const Context& context_;
  State& state_;
  const Choices* choices_;
  Evaluator evaluator_;
  std::vector<TestedRead> reads_;
};

} // namespace kildall::analysis
