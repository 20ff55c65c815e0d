// Random expressions over integers of a few bits, against the interpreter on every value of their variables.
#include "helpers/concrete_terms.hpp"
#include "helpers/program_writer.hpp"
#include "kildall/analysis/calls/engine.hpp"
#include "kildall/analysis/strategy/stages.hpp"
#include "kildall/interpreter/interpreter.hpp"
#include "kildall/ir/builder.hpp"
#include "kildall/ir/printer.hpp"

#include <gtest/gtest.h>

namespace kildall::analysis {
namespace {

using ir::Op;

/// `x` and `y` are inputs within random bounds, and `z` is an expression over them.
class Formula {
public:
  explicit Formula(unsigned seed) : dice_(seed), builder_(program, false) {
    program.pointerType = ir::Type::pointer(64);
    program.main = builder_.addFunction("main");
    ir::FunctionBuilder code(builder_, *program.main);
    for (const char* name : {"x", "y", "z"}) code.addLocal({.name = name, .type = randomType()});
    for (const ir::VariableId input : {0, 1}) {
      code.emit(ir::Input{input}, {});
      const ir::Expression* variable = builder_.variable(input);
      for (const Op op : {Op::GreaterEqual, Op::LessEqual})
        if (dice_.percent(40))
          code.emit(ir::Assume{builder_.compute(op, variable->type, variable, constant(variable->type))}, {});
    }
    value = expression(*program.variables[2].type, 3);
    code.assign(2, value, {});
    code.close();
    ir::finish(program);
  }

  ir::Program program;
  const ir::Expression* value;

private:
  ir::Type randomType() {
    const unsigned bits = 3 + dice_.below(2);
    return ir::Type::integer(bits, dice_.percent(60));
  }
  const ir::Expression* constant(ir::Type type) {
    return builder_.constant(Integer(dice_.below(16)).wrapped(type.bits, type.isSigned()), type);
  }

  const ir::Expression* expression(ir::Type type, unsigned depth) {
    constexpr std::array operators = {Op::Add,       Op::Subtract,   Op::Multiply,    Op::Multiply,   Op::Divide,
                                      Op::Remainder, Op::Remainder,  Op::And,         Op::Or,         Op::Xor,
                                      Op::ShiftLeft, Op::ShiftRight, Op::Negate,      Op::Complement, Op::Equal,
                                      Op::NotEqual,  Op::Less,       Op::GreaterEqual};
    if (depth == 0 || dice_.percent(15)) return builder_.cast(builder_.variable(dice_.below(2)), type);
    if (dice_.percent(20)) return builder_.cast(expression(randomType(), depth - 1), type);
    const Op op = operators[dice_.below(operators.size())];
    const ir::Expression* left = expression(type, depth - 1);
    const ir::Expression* right = op == Op::Negate || op == Op::Complement ? nullptr
                                  : dice_.percent(10)                      ? left
                                  : dice_.percent(40)                      ? constant(type)
                                                                           : expression(type, depth - 1);
    return builder_.compute(op, type, left, right);
  }

  testing::Dice dice_;
  ir::ProgramBuilder builder_;
};

bool hasAlarm(const Outcome& outcome, ir::CheckKind kind) {
  bool isFound = false;
  outcome.findings.alarms.forEach(
      [&](std::uint64_t key, const auto&) { isFound = isFound || (key & 0xFF) == static_cast<unsigned>(kind); });
  return isFound;
}

bool isAmong(const States* states, const std::vector<Integer>& values) {
  return states && std::any_of(states->begin(), states->end(), [&](const State& state) {
           domain::Domain numbers = state.numbers;
           for (domain::Dim dim = 0; dim < values.size(); ++dim) numbers.confine(dim, Range(values[dim]));
           return !numbers.isBottom();
         });
}

TEST(Operators, HoldEveryResultAndFailureOnSmallWidths) {
  const std::vector<Stage> stages = stagesFor({}, SliceKind::Scalar);
  std::uint64_t splits = 0;
  for (const unsigned seed : testing::seeds(600)) {
    const Formula formula(seed);
    const ir::Program& program = formula.program;
    Settings settings = settingsOf(stages[seed % 2 == 0 ? 3 : seed / 2 % 3], {}, *program.main);
    if (seed % 8 == 1) settings.partitioning.reset();
    settings.observing = Settings::Observing::AllPoints;
    ProgramFacts facts(program);
    Budget budget;
    const Outcome outcome = runEngine(facts, settings, budget);
    splits += outcome.usage.splits;
    interpreter::Interpreter machine(program);
    for (int inputs = 0; inputs < 256; ++inputs) {
      std::vector<Integer> values;
      const auto observe = [&](interpreter::View& view) {
        for (ir::VariableId id = 0; id < 3 && view.point() == ir::Function::exit; ++id)
          values.push_back(view.valueOf(id)->integer);
      };
      const auto run =
          machine.run({.input = interpreter::replay({inputs / 16, inputs % 16}), .observer = observe}, budget);
      bool isAllowed =
          values.empty() || isAmong(outcome.findings.states.find(Findings::keyOf(0U, ir::Function::exit)), values);
      for (const interpreter::Failure& warning : run.warnings) isAllowed = isAllowed && hasAlarm(outcome, warning.kind);
      if (run.kind == interpreter::Outcome::Kind::Failed) isAllowed = isAllowed && hasAlarm(outcome, run.failure.kind);
      if (!isAllowed)
        FAIL() << "seed " << seed << ": " << ir::toString(program, *formula.value) << " on " << inputs / 16 << ", "
               << inputs % 16;
    }
  }
  EXPECT_GE(splits, testing::seeds(600).size() / 10);
}

} // namespace
} // namespace kildall::analysis
