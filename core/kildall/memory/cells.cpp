// Cells: the number in a field or element at an exact offset is a variable of the numeric domain, as a scalar
// variable's is. So `q.used ≤ q.size` is a relation like any other (Miné, LCTES 2006).
#include "kildall/memory/domains.hpp"

namespace kildall::memory {
namespace {

/// Whether its number means the same however the bytes around it come to be cut.
bool hasSteadyNumber(const Value& value, ir::Type type) {
  if (type.isPointer()) return !value.targets.has(Targets::Number) && !value.targets.has(Targets::NearNull);
  return type.isUnbounded() || (type.isMachineInteger() && value.targets.isPlain());
}

class Cells final : public MemoryDomain {
public:
  std::string_view name() const override { return "cells"; }
  std::size_t capacity() const override { return 24; }
  bool survivesFolding() const override { return false; }

  Range implied(const Object& object, const Fact& fact) const override {
    const Value value = object.contents.readAt(fact.offset, fact.type);
    return hasSteadyNumber(value, fact.type) ? value.number : Range::top();
  }

  void read(Facts& facts, const Span& span, Operand& operand) const override {
    if (!isCell(span) || !hasSteadyNumber(operand.value, *span.type)) return;
    const Fact wanted{this, *span.type, span.positions.first};
    if (!facts.object().find(wanted) && (operand.value.number.constant() || !deservesCell(facts, span))) return;
    const std::optional<Fact> cell = facts.follow(wanted);
    if (!cell) return;
    facts.numbers().confine(cell->ghost, operand.value.number);
    operand.value.number = operand.value.number.meet(facts.numbers().rangeOf(cell->ghost));
    operand.term = Term::variable(cell->ghost);
  }

  void write(Facts& facts, const Span& span, const Operand& operand) const override {
    std::optional<Fact> written;
    if (isCell(span) && hasSteadyNumber(operand.value, *span.type) && !operand.value.mayBeUninitialised()) {
      const Fact wanted{this, *span.type, span.positions.first};
      if (span.stride == 0 || facts.object().find(wanted) || (operand.term && deservesCell(facts, span)))
        written = facts.follow(wanted);
    }
    if (written) {
      facts.numbers().assign(written->ghost, operand.asTerm());
      facts.numbers().confine(written->ghost, operand.value.number);
    }
    for (const Fact& cell : facts.of(*this))
      if (span.mayOverlap(cell.offset, cell.type.size()) && !(written && cell.isLike(*written))) facts.drop(cell);
  }

  void settle(Facts& facts, const Fact& cell) const override {
    Value value = facts.object().contents.readAt(cell.offset, cell.type);
    const Range tighter = value.number.meet(facts.numbers().rangeOf(cell.ghost));
    if (!hasSteadyNumber(value, cell.type) || tighter.isBottom() || tighter == value.number) return;
    value.number = tighter;
    facts.editContents().write(cell.offset, cell.type, std::move(value));
  }

private:
  /// A loop over an array would use up the cells on its first elements, and leave none for the fields.
  bool deservesCell(const Facts& facts, const Span& span) const {
    return span.stride == 0 || (span.type->size() > 1 && facts.of(*this).size() < capacity() / 4);
  }

  static bool isCell(const Span& span) { return span.type && span.isCertain && span.positions.count() == 1; }
};

} // namespace

const MemoryDomain& cells() {
  static const Cells domain;
  return domain;
}

} // namespace kildall::memory
