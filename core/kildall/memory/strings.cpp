// Strings: the offset of the first zero byte from the start of an array is a variable of the numeric domain. If there
// is none, it is any offset past the object (Journault, Miné and Ouadjaout, SAS 2018).
#include "kildall/memory/domains.hpp"

namespace kildall::memory {
namespace {

/// The contents are searched for a terminator this far.
constexpr std::int64_t maxSearched = 1024;

class Strings final : public MemoryDomain {
public:
  std::string_view name() const override { return "strings"; }
  std::size_t capacity() const override { return 4; }

  Range implied(const Object& object, const Fact& fact) const override {
    std::optional<Integer> first;
    std::int64_t at = fact.offset;
    for (; at < fact.offset + maxSearched && object.size.high() > Integer(at); ++at) {
      const Operand byte{object.contents.readAt(at, fact.type)};
      if (!first && !byte.isNeverZero()) first = at;
      if (byte.value.isZero()) return Interval(*first, Integer(at));
    }
    return Interval::atLeast(first.value_or(at));
  }

  void read(Facts& facts, const Span& span, Operand& operand) const override {
    if (!isCharacter(span) || !span.isCertain || !operand.value.targets.isPlain()) return;
    // An array that nothing is known to end is seldom a string.
    const Fact wanted = factAt(span);
    const bool mayWalk =
        span.positions.count() > 1 || (span.positions.first == span.start && !operand.value.number.constant());
    if (!facts.object().find(wanted) && (!mayWalk || !implied(facts.object(), wanted).high().isFinite())) return;
    const std::optional<Fact> string = facts.follow(wanted);
    if (!string || !isWithin(facts, span, *string)) return;
    const Term end = facts.numberOf(*string);
    operand.witness = end - span.offset;
    if (facts.entails(less(span.offset, end))) {
      operand.mayBeZero = false;
      operand.value.number = Range::compare(domain::Relation::NotEqual, operand.value.number, Range(0)).first;
    } else if (facts.entails(lessEqual(end, span.offset))) {
      operand.value.number = operand.value.number.meet(Range(0));
    }
  }

  void write(Facts& facts, const Span& span, const Operand& operand) const override {
    if (isCharacter(span) && span.isCertain && operand.value.isZero() && span.positions.count() > 1)
      facts.follow(factAt(span));
    for (const Fact& string : facts.of(*this))
      if (span.mayOverlap({string.offset, Positions::maxOffset, 1}, 1)) change(facts, string, span, operand);
  }

  void copy(Facts& facts, const Span& span, const Operand& byte, Facts& source, const Span& from) const override {
    const std::optional<Term> sourceEnd = terminatorOf(source, from);
    const bool isWhole = sourceEnd && facts.entails(less(*sourceEnd, from.end()));
    const std::optional<Fact> string =
        isWhole && span.positions.first >= span.start ? facts.follow(factAt(span)) : std::nullopt;
    const bool isAppended = string && isWithin(facts, span, *string);
    Operand each = byte;
    each.mayBeZero = !sourceEnd || !facts.entails(lessEqual(from.end(), *sourceEnd));
    write(facts, span, each);
    if (!string) return;
    const Term end = *sourceEnd - from.offset + span.offset;
    if (isAppended)
      facts.numbers().assign(string->ghost, end);
    else
      endBy(facts, *string, end);
  }

  Fact factAt(const Span& span) const { return {this, byteType, span.start}; }

  /// Whether the span begins between the start of the string and its terminator.
  static bool isWithin(Facts& facts, const Span& span, const Fact& string) {
    return span.positions.first >= string.offset && facts.entails(lessEqual(span.offset, facts.numberOf(string)));
  }

private:
  static bool isCharacter(const Span& span) {
    return span.type && span.type->isMachineInteger() && span.type->size() == 1;
  }

  static void mayMoveDown(Facts& facts, const Fact& string, const Bound& least) {
    const Bound low =
        std::min(facts.numbers().rangeOf(string.ghost).low(), std::max(least, Bound(Integer(string.offset))));
    facts.numbers().assign(string.ghost, Term::variable(string.ghost) - Term(Range(Interval::atLeast(0))));
    facts.numbers().confine(string.ghost, Interval::atLeast(low));
  }

  /// The byte at `offset`, which is not before the string, is now zero.
  static void endBy(Facts& facts, const Fact& string, const Term& offset) {
    mayMoveDown(facts, string, facts.numbers().bounds(offset).low());
    facts.numbers().assume(lessEqual(Term::variable(string.ghost), offset));
  }

  static void change(Facts& facts, const Fact& string, const Span& span, const Operand& operand) {
    const Term end = facts.numberOf(string);
    if (!end.isVariable()) return facts.drop(string);
    if (facts.entails(less(end, span.offset))) return;
    const bool isSure = span.isCertain && span.positions.first >= string.offset;
    const bool isInside = isSure && isWithin(facts, span, string);
    if (operand.value.isZero() && isSure && span.size.value.number.low() > 0)
      return isInside ? facts.numbers().assign(string.ghost, span.offset) : endBy(facts, string, span.offset);
    const bool mayRemoveEnd = !operand.value.isZero() && !facts.entails(lessEqual(span.end(), end));
    const bool mayAddEnd = !operand.isNeverZero() || (span.type && span.type->size() > 1);
    if (mayRemoveEnd) facts.numbers().assign(string.ghost, end + Term(Range(Interval::atLeast(0))));
    if (mayAddEnd) mayMoveDown(facts, string, Integer(span.positions.first));
    if (isInside) facts.numbers().assume(lessEqual(mayAddEnd ? span.offset : span.end(), end));
  }
};

const Strings stringDomain;

} // namespace

const MemoryDomain& strings() { return stringDomain; }

std::optional<Term> terminatorOf(Facts& facts, const Span& span) {
  const std::optional<Fact> string = facts.follow(stringDomain.factAt(span));
  if (!string || !Strings::isWithin(facts, span, *string)) return std::nullopt;
  const Term end = facts.numberOf(*string);
  if (facts.holds(end + 1)) return end;
  const Range inContents = stringDomain.implied(facts.object(), *string);
  if (!span.isCertain || inContents.high() >= facts.object().size.low()) return std::nullopt;
  facts.numbers().confine(string->ghost, inContents);
  return end;
}

} // namespace kildall::memory
