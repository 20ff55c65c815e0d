// Copying and filling runs of bytes.
#include "kildall/analysis/engine/memory.hpp"

namespace kildall::analysis {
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

} // namespace

bool Memory::isWholeObject(const Location& location, const Range& size) const {
  if (!isExact(location) || !location.offsets.is(0) || !size.constant()) return false;
  const ObjectId object = location.targets.objects().front();
  return !run_.objects.isScalarVariable(object) && sizeOf(object) == size;
}

/// The source is copied in the types that it was written in, so that pointers and ranges arrive whole.
ir::Type Memory::pieceAt(const Location& source, std::int64_t offset, std::int64_t rest) const {
  if (run_.program.pointerType.isUnbounded()) return ir::Type::unbounded();
  const auto typeAt = [&](std::int64_t distance) -> std::optional<ir::Type> {
    for (const ObjectId object : source.targets.objects())
      if (const auto positions = positionsIn(object, source.offsets + Range(distance), 1)) {
        if (run_.objects.isScalarVariable(object))
          return positions->first == 0 ? std::optional(run_.objects.typeOf(object)) : std::nullopt;
        if (const auto type = state_.object(object)->contents.typeAt(positions->first)) return type;
      }
    return std::nullopt;
  };
  if (const auto type = typeAt(offset); type && type->size() <= rest) return *type;
  std::int64_t gap = 1;
  while (gap < std::min<std::int64_t>(rest, 4) && !typeAt(offset + gap)) ++gap;
  return wordAt(offset, gap);
}

/// Any of up to `size` bytes may become `byte`.
void Memory::blur(const Location& destination, const Value& byte, const Range& size) {
  if (destination.offsets.isBottom() || size.high() <= 0) return;
  // In an array of structs, taking the starts one by one spares the other fields.
  const Range& starts = destination.offsets;
  const Integer& stride = starts.congruence().modulus();
  if (!starts.constant() && size.high() < stride && starts.high() - starts.low() < stride * maxSeparateStarts) {
    for (Integer start = starts.low().value(); starts.contains(start); start += stride)
      blur({destination.targets, Range(start)}, byte, size);
    return;
  }
  const Range offsets = destination.offsets + Interval(0, size.high() - 1);
  if (destination.targets.has(Targets::Number)) store({Targets(Targets::Number), offsets}, byteType, {byte});
  const ir::Type unit = run_.program.pointerType.isUnbounded() ? ir::Type::unbounded() : byteType;
  for (const ObjectId object : destination.targets.objects())
    if (const auto positions = positionsIn(object, offsets, 1)) storeIn(object, *positions, unit, {byte}, false);
}

void Memory::copy(const Location& destination, const Location& source, const Range& size) {
  if (state_.isBottom() || size.is(0)) return;
  if (isWholeObject(destination, size) && isWholeObject(source, size)) {
    Contents contents = state_.object(source.targets.objects().front())->contents;
    state_.editObject(destination.targets.objects().front()).contents = std::move(contents);
    return;
  }
  if (!size.constant() || size.high() > Integer(maxExactBytes)) {
    const ir::Type unit = run_.program.pointerType.isUnbounded() ? ir::Type::unbounded() : byteType;
    // The run may copy nothing, so a source with no bytes to read does not end it.
    State scratch = state_;
    const Value byte =
        Memory(run_, scratch).load({source.targets, source.offsets + Interval(0, size.high() - 1)}, unit).value;
    if (!byte.isBottom()) blur(destination, byte, size);
    return;
  }
  const std::int64_t length = size.constant()->toInt64();
  std::vector<Contents::Cell> pieces;
  for (std::int64_t offset = 0; offset < length && !state_.isBottom(); offset += pieces.back().type.size()) {
    const ir::Type type = pieceAt(source, offset, length - offset);
    pieces.push_back({type, load(source.shifted(offset), type).value});
  }
  std::int64_t offset = 0;
  for (Contents::Cell& piece : pieces) {
    store(destination.shifted(offset), piece.type, {std::move(piece.value)});
    offset += piece.type.size();
  }
  run_.cellsVisited += 8 * pieces.size();
}

void Memory::fill(const Location& destination, const Value& byte, const Range& size) {
  if (state_.isBottom()) return;
  if (byte.isZero() && isWholeObject(destination, size)) {
    state_.editObject(destination.targets.objects().front()).contents = Contents(Contents::Fill::Zero);
    return;
  }
  const std::int64_t certain = size.low() <= Integer(maxExactBytes) ? size.low().value().toInt64() : 0;
  for (std::int64_t offset = 0; offset < certain; run_.cellsVisited += 4) {
    const ir::Type type = run_.program.pointerType.isUnbounded() ? ir::Type::unbounded()
                          : byte.isKnownNumber()                 ? wordAt(offset, certain - offset)
                                                                 : byteType;
    Value word = byte;
    if (type.size() > 1) word.number = byte.number * Range(type.max() / 255);
    store(destination.shifted(offset), type, {std::move(word)});
    offset += type.size();
  }
  blur(destination.shifted(certain), byte, size - Range(certain));
}

} // namespace kildall::analysis
