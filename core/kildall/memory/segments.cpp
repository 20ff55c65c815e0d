// Segments: the elements of an array, or one field of each, from some offset up to a variable of the numeric domain
// hold a value of their own. So a prefix that a loop has written is initialised, in a range or not null, whatever the
// rest is (Cousot, Cousot and Logozzo, POPL 2011).
#include "kildall/memory/domains.hpp"

namespace kildall::memory {
namespace {

class Segments final : public MemoryDomain {
public:
  std::string_view name() const override { return "segments"; }
  std::size_t capacity() const override { return 6; }

  Range implied(const Object&, const Fact& segment) const override { return Range(segment.offset); }

  void read(Facts& facts, const Span& span, Operand& operand) const override {
    Value& value = operand.value;
    for (const Fact& segment : facts.of(*this)) {
      if (span.positions.first < segment.offset || segment.value.isBottom()) continue;
      const Term end = facts.numberOf(segment);
      if (isElement(span, segment)) {
        if (!value.leq(segment.value) && facts.entails(less(span.offset, end)))
          value = tighter(value, segment.value.reinterpreted(segment.type, *span.type));
      } else if (isContiguous(segment) && value.mayBeUninitialised() && !segment.value.mayBeUninitialised() &&
                 facts.entails(lessEqual(span.end(), end))) {
        value.unsetBits = 0;
      }
    }
  }

  void write(Facts& facts, const Span& span, const Operand& operand) const override {
    begin(facts, span);
    for (Fact segment : facts.of(*this)) {
      if (!span.mayOverlap(elementsOf(segment), segment.type.size())) continue;
      const Term end = facts.numberOf(segment);
      const bool isOne = isElement(span, segment);
      const bool isWhole = isOne || coversElements(span, segment);
      const bool extendsIt = isWhole && span.isCertain && span.positions.first >= segment.offset &&
                             facts.entails(lessEqual(span.offset, end));
      if (isWhole && !extendsIt && facts.entails(lessEqual(end, span.offset))) continue;
      const Value written =
          isOne ? operand.value.reinterpreted(*span.type, segment.type) : elementOf(operand.value, span, segment);
      segment.value = segment.value.join(isWhole ? written : written.join(segment.value).scrambled(segment.type));
      facts.update(segment);
      if (extendsIt) extend(facts, segment, isOne ? span.offset + Integer(segment.stride) : span.end());
    }
  }

  bool survivesResize(Facts& facts, const Fact& segment, const Term& size) const override {
    return facts.entails(lessEqual(facts.size(), size)) ||
           facts.entails(lessEqual(facts.numberOf(segment) + Integer(segment.type.size() - segment.stride), size));
  }

private:
  static Positions elementsOf(const Fact& segment) {
    return {segment.offset, segment.offset + Positions::maxOffset / segment.stride * segment.stride, segment.stride};
  }
  static bool isContiguous(const Fact& segment) { return segment.stride == segment.type.size(); }
  static bool isInStep(const Span& span, const Fact& segment) {
    return span.positions.stride % segment.stride == 0 && (span.positions.first - segment.offset) % segment.stride == 0;
  }
  static bool isElement(const Span& span, const Fact& segment) {
    return span.type && span.type->size() == segment.type.size() && isInStep(span, segment);
  }
  static bool coversElements(const Span& span, const Fact& segment) {
    return isContiguous(segment) && isInStep(span, segment) &&
           span.size.value.number.congruence().leq(domain::Congruence(segment.stride, 0));
  }

  /// An element that is made of bytes of `written`.
  static Value elementOf(const Value& written, const Span& span, const Fact& segment) {
    if (written.isZero() && !written.mayBeUninitialised()) return Value::zero(segment.type);
    return !span.type && segment.type.size() == 1 ? written.reinterpreted(byteType, segment.type)
                                                  : written.scrambled(segment.type);
  }

  /// Both hold of the same scalar.
  static Value tighter(Value general, const Value& inSegment) {
    const bool areNumbers = general.targets.isPlain() && inSegment.targets.isPlain() && general.real.isEmpty() &&
                            !general.targets.has(Targets::Null) && general.targets.flags() == inSegment.targets.flags();
    if (!areNumbers) return inSegment.leq(general) || general.mayBeUninitialised() ? inSegment : general;
    general.number = general.number.meet(inSegment.number);
    general.unsetBits &= inSegment.unsetBits;
    return general;
  }

  /// A loop's first iteration writes at a known offset, where its segment begins.
  void begin(Facts& facts, const Span& span) const {
    const bool isBlock = !span.type && !span.size.value.number.constant();
    if (!span.isCertain || span.positions.count() > 1 || (!isBlock && (!span.type || span.stride < span.type->size())))
      return;
    const Fact wanted = isBlock ? Fact{this, byteType, span.positions.first, 1}
                                : Fact{this, *span.type, span.positions.first, span.stride};
    for (const Fact& other : facts.of(*this))
      if (other.offset <= wanted.offset && (isElement(span, other) || (isBlock && isContiguous(other))) &&
          facts.admits(lessEqual(span.offset, facts.numberOf(other))))
        return;
    if (facts.object().size.high() > Integer(wanted.offset + wanted.stride) || facts.object().hasSizeVariable)
      facts.follow(wanted);
  }

  /// The segment now ends at `offset`, unless it went further already.
  static void extend(Facts& facts, const Fact& segment, const Term& offset) {
    const Term end = Term::variable(segment.ghost);
    if (facts.entails(lessEqual(offset, end))) return;
    if (facts.entails(lessEqual(end, offset))) return facts.numbers().assign(segment.ghost, offset);
    facts.numbers().assign(segment.ghost, end + Term(Range(Interval::atLeast(0))));
    facts.numbers().assume(lessEqual(offset, end));
  }
};

} // namespace

const MemoryDomain& segments() {
  static const Segments domain;
  return domain;
}

} // namespace kildall::memory
