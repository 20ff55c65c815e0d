#pragma once

#include "kildall/analysis/engine/memory.hpp"

namespace kildall::analysis {

/// The case taken in each split, where an edge is followed case by case.
struct Choices {
  static constexpr std::size_t maxSplits = 3;

  /// A way to cut the runs in `count` cases. Two that are equal cut the same value into the same cases. It is thrown to
  /// have the edge followed again, once for each.
  struct Request {
    enum class On : std::uint8_t { Sign, Residue, Turns, Side, Truth };

    On on;
    ir::SiteId site; ///< of the expression whose value is cut
    unsigned count;
    Integer first = 0; ///< of `Turns`: the number of turns in case 0

    bool operator==(const Request&) const = default;
  };

  std::vector<std::pair<Request, unsigned>> taken;
};

/// The bits that a read or a write is about: those of its bit-field, or else all.
inline std::uint64_t accessedBits(const ir::Expression& access) {
  const bool isBitField = access.op == ir::Op::Load && !access.value.isZero() && access.type.size() <= 8;
  return isBitField ? access.value.lowBits() : Value::allBits;
}

/// Evaluates expressions in a state: it raises their alarms, and leaves the state with the runs that go on.
class Evaluator {
public:
  /// Without `choices`, nothing is split into cases.
  Evaluator(Run& run, State& state, const Choices* choices = nullptr)
      : memory(run, state), run_(run), state_(state), choices_(choices) {}

  Operand evaluate(const ir::Expression& expression);
  /// Keeps the runs in which the condition is not zero, or is zero if `holds` is false.
  void assume(const ir::Expression& condition, bool holds);
  /// Checks an access through `address`, and keeps the runs that pass.
  Location locate(const ir::Expression& address, const Operand& size, Memory::Access access, ir::SiteId site);
  /// `site` is that of the expression that asks for it, or 0 to have no split into cases.
  Operand convert(Operand operand, ir::Type from, ir::Type to, ir::SiteId site);

  Memory memory;

private:
  /// A cell that a condition has read, and the scratch variable through which the condition can refine it.
  struct BoundCell {
    Location location;
    ir::Type type;
  };

  using On = Choices::Request::On;

  // evaluator.cpp
  std::optional<std::int64_t> knownWord(const ir::Expression& expression);
  Operand evaluateNode(const ir::Expression& expression);
  Operand operandOf(const ir::Expression& expression);
  Operand read(const ir::Expression& expression);
  Operand subscript(const ir::Expression& expression);
  Operand arrayLength(const ir::Expression& expression);
  Operand numberOf(const ir::Expression& expression);
  Operand applySymbol(const ir::Expression& expression);
  std::optional<Operand> step(const ir::Expression& expression, const Operand& address, Operand distance);
  bool haveComparableOffsets(ir::Type type, const Value& a, const Value& b) const;
  Operand pointerArithmetic(const ir::Expression& expression, Operand left, Operand right);
  std::optional<unsigned> choose(const Choices::Request& request);
  Operand end();

  // machine_integers.cpp
  Operand combine(Operator op, const Operand& left, const Operand& right);
  Operand arithmetic(const ir::Expression& expression, Operand left, Operand right);
  void excludeZero(const ir::Expression& division, Operand& divisor);
  Operand shift(const ir::Expression& expression, const Operand& left, const Operand& count);
  Operand splitRemainder(const ir::Expression& expression, Operand result, const Operand& dividend);
  void splitOnSign(ir::SiteId site, Operand& factor);
  bool fits(Operand& operand, const Interval& limits, bool asksDomain);
  void keepWithin(Operand& operand, const Interval& limits, bool tellsDomain);
  Operand wrap(Operand operand, ir::Type type, ir::SiteId site);

  // conditions.cpp
  Operand truthOf(const ir::Expression& comparison);
  bool assumeBitwiseLogic(const ir::Expression& condition, bool holds);
  ir::Op sideOf(const ir::Expression& condition, ir::Op op, const Operand& left, const Operand& right);
  void noteNonZero(const Operand& tested);
  void assumeIntegers(ir::Op op, const Operand& left, const Operand& right);
  void assumePointers(ir::Op op, const ir::Expression* leftSource, const Operand& left,
                      const ir::Expression* rightSource, const Operand& right);
  void assumeFloats(ir::Op op, bool holds, const ir::Expression* leftSource, const Operand& left,
                    const ir::Expression* rightSource, const Operand& right);
  Term bindCell(const Location& location, ir::Type type, const Range& range);
  void writeBackCells();
  /// Applies `change` to the variable or cell that `source` reads, if there is exactly one.
  void refine(const ir::Expression* source, const std::function<void(Value&)>& change);

  Run& run_;
  State& state_;
  const Choices* choices_;
  bool bindsCells_ = false;
  std::vector<BoundCell> boundCells_;
};

} // namespace kildall::analysis
