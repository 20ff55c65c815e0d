// Copying and filling runs of bytes.
#include "kildall/memory/memory.hpp"

#include "kildall/memory/domains.hpp"

namespace kildall::memory {
namespace {

/// Longer runs are not handled scalar by scalar.
constexpr std::int64_t maxExactBytes = 1 << 14;
constexpr int maxSeparateStarts = 16;

/// The widest aligned word that fits.
ir::Type wordAt(std::int64_t offset, std::int64_t rest) {
  unsigned size = 4;
  while (size > rest || offset % size != 0) size /= 2;
  return ir::Type::integer(size * 8, false);
}

/// The offsets of the bytes of a block.
Range bytesOf(const Location& start, const Range& size) {
  const Range all = start.offsets + Interval(0, size.high() - 1);
  return start.end == Window::noEnd ? all : all.meet(Interval::atMost(Integer(start.end) - 1));
}

} // namespace

bool Memory::isWholeObject(const Location& location, const Range& size) const {
  if (!isExact(location) || !location.offsets.is(0) || !size.constant()) return false;
  const ObjectId object = location.targets.objects().front();
  return !table_.isScalarVariable(object) && sizeOf(object) == size;
}

/// The source is copied in the types that it was written in, so that pointers and ranges arrive whole.
ir::Type Memory::pieceAt(const Location& source, std::int64_t offset, std::int64_t rest) const {
  if (table_.unit.isUnbounded()) return table_.unit;
  const auto typeAt = [&](std::int64_t distance) -> std::optional<ir::Type> {
    for (const ObjectId object : source.targets.objects())
      if (const auto positions = positionsIn(object, source.offsets + Range(distance), 1)) {
        if (table_.isScalarVariable(object))
          return positions->first == 0 ? std::optional(table_.typeOf(object)) : std::nullopt;
        if (const auto type = state_.object(object)->contents.typeAt(positions->first)) return type;
      }
    return std::nullopt;
  };
  if (const auto type = typeAt(offset); type && type->size() <= rest) return *type;
  std::int64_t gap = 1;
  while (gap < std::min<std::int64_t>(rest, 4) && !typeAt(offset + gap)) ++gap;
  return wordAt(offset, gap);
}

/// Any of up to `size` bytes of the contents may become `byte`.
void Memory::blur(const Location& destination, const Value& byte, const Range& size) {
  if (destination.offsets.isBottom() || size.high() <= 0) return;
  // In an array of structs, taking the starts one by one spares the other fields.
  const Range& starts = destination.offsets;
  const Integer& stride = starts.congruence().modulus();
  if (!starts.constant() && size.high() < stride && starts.high() - starts.low() < stride * maxSeparateStarts) {
    Location one = destination;
    for (Integer start = starts.low().value(); starts.contains(start); start += stride) {
      one.offsets = Range(start);
      blur(one, byte, size);
    }
    return;
  }
  for (const ObjectId object : destination.targets.objects())
    if (const auto positions = positionsIn(object, bytesOf(destination, size), 1))
      storeIn(object, *positions, table_.unit, {byte}, false);
}

Operand Memory::loadBytes(const Location& source, const Operand& size) {
  Value all;
  for (const ObjectId object : source.targets.objects()) {
    const auto positions = positionsIn(object, bytesOf(source, size.value.number), 1);
    if (!positions) continue;
    const Contents contents =
        table_.isScalarVariable(object) ? contentsOfScalar(object) : Contents(Contents::Fill::Zero);
    Operand byte{(table_.isScalarVariable(object) ? contents : state_.object(object)->contents)
                     .read(*positions, table_.unit, table_.work)};
    if (const auto span = spanIn(object, source, size, std::nullopt)) {
      Facts facts = factsOf(object, false);
      for (const MemoryDomain* domain : precision_.domains) domain->read(facts, *span, byte);
    }
    all = all.join(byte.value);
  }
  return {std::move(all)};
}

std::optional<Operand> Memory::lengthOf(const Location& string) {
  const auto& domains = precision_.domains;
  if (std::find(domains.begin(), domains.end(), &strings()) == domains.end() || string.targets.flags() != 0)
    return std::nullopt;
  Operand length;
  for (const ObjectId object : string.targets.objects()) {
    const auto span = spanIn(object, string, constantOperand(1), byteType);
    Facts facts = factsOf(object);
    const std::optional<Term> end = span ? terminatorOf(facts, *span) : std::nullopt;
    if (!end) return std::nullopt;
    const Term term = *end - span->offset;
    const Range range =
        state_.numbers.bounds(term).meet(Interval(0, facts.object().size.high() - Integer(span->positions.first + 1)));
    length.value = length.value.join(Value::integer(range));
    if (span->isCertain && !range.constant()) length.term = term;
  }
  return length.value.isBottom() ? std::nullopt : std::optional(length);
}

/// Tells the domains of a write to a block, before the contents change.
void Memory::announceBlock(const Location& destination, const Operand& byte, const Operand& size,
                           const Location* source) {
  for (const ObjectId object : destination.targets.objects()) {
    const auto span = spanIn(object, destination, size, std::nullopt);
    if (!span) continue;
    const bool isApart =
        source && span->isCertain && source->targets.isOneObject() && !source->targets.contains(object);
    const auto from = isApart ? spanIn(source->targets.objects().front(), *source, size, std::nullopt) : std::nullopt;
    Facts facts = factsOf(object);
    for (const MemoryDomain* domain : precision_.domains)
      if (from && from->isCertain) {
        Facts theirs = factsOf(source->targets.objects().front(), !size.value.number.constant());
        domain->copy(facts, *span, byte, theirs, *from);
      } else {
        domain->write(facts, *span, byte);
      }
  }
}

void Memory::copy(const Location& destination, const Location& source, const Operand& size) {
  const Range& sizes = size.value.number;
  if (state_.isBottom() || sizes.is(0)) return;
  if (isWholeObject(destination, sizes) && isWholeObject(source, sizes)) {
    const ObjectId to = destination.targets.objects().front();
    if (source.targets.contains(to)) return;
    const Object original = *state_.object(source.targets.objects().front());
    Object copy = *state_.object(to);
    copy.contents = original.contents;
    copy.facts = original.facts;
    copy.hasSizeVariable = false;
    for (Fact& fact : copy.facts) fact.ghost = table_.ghostOf(to, fact);
    state_.setObject(to, copy);
    for (const Fact& fact : original.facts) state_.numbers.assign(copy.find(fact)->ghost, Term::variable(fact.ghost));
    return;
  }
  const bool isPiecewise = sizes.constant() && sizes.high() <= Integer(maxExactBytes);
  const std::int64_t length = isPiecewise ? sizes.constant()->toInt64() : 0;
  std::vector<Contents::Cell> pieces;
  for (std::int64_t offset = 0; offset < length; offset += pieces.back().type.size()) {
    const ir::Type type = pieceAt(source, offset, length - offset);
    pieces.push_back({type, peek(source.shifted(offset), type)});
    if (pieces.back().value.isBottom()) return state_.setBottom();
  }
  if (!isPiecewise || !precision_.domains.empty()) {
    // The run may copy nothing, so a source with no bytes to read does not end it.
    const Operand byte = loadBytes(source, size);
    if (byte.value.isBottom()) return;
    announceBlock(destination, byte, size, &source);
    if (!isPiecewise) return blur(destination, byte.value, sizes);
  }
  std::int64_t offset = 0;
  for (const Contents::Cell& piece : pieces) {
    storeContents(destination.shifted(offset), piece.type, piece.value);
    offset += piece.type.size();
  }
  table_.work += 8 * pieces.size();
}

void Memory::fill(const Location& destination, const Operand& byte, const Operand& size) {
  if (state_.isBottom()) return;
  const Range& sizes = size.value.number;
  if (byte.value.isZero() && isWholeObject(destination, sizes)) {
    const ObjectId object = destination.targets.objects().front();
    factsOf(object).dropAll();
    state_.editObject(object).contents = Contents(Contents::Fill::Zero);
    return;
  }
  announceBlock(destination, byte, size, nullptr);
  const std::int64_t certain = sizes.low() <= Integer(maxExactBytes) ? sizes.low().value().toInt64() : 0;
  for (std::int64_t offset = 0; offset < certain; table_.work += 4) {
    const ir::Type type =
        byte.value.isKnownNumber() && !table_.unit.isUnbounded() ? wordAt(offset, certain - offset) : table_.unit;
    Value word = byte.value;
    if (type.size() > 1) word.number = word.number * Range(type.max() / 255);
    storeContents(destination.shifted(offset), type, word);
    offset += type.size();
  }
  blur(destination.shifted(certain), byte.value, sizes - Range(certain));
}

} // namespace kildall::memory
