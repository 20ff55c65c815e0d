#include "kildall/memory/contents.hpp"

#include <algorithm>
#include <numeric>

namespace kildall::memory {
namespace {

constexpr std::int64_t largestCell = 16;
/// Up to this many positions are read and written one by one.
constexpr std::int64_t maxExpanded = 32;
/// A write to more positions than this takes the cells that it covers into its summary.
constexpr std::int64_t maxKeptCells = 512;
constexpr std::size_t maxSummaries = 24;

/// Joins values that are read whole with values of which only some bytes are.
class Mixture {
public:
  explicit Mixture(ir::Type type) : type_(type) {}

  void add(Overlap overlap, ir::Type type, const Value& value) {
    if (overlap == Overlap::None) return;
    if (isAllZero_) isAllZero_ = value.isZero();
    hasParts_ = hasParts_ || overlap == Overlap::Partial;
    if (overlap == Overlap::Partial)
      parts_ = parts_.join(value);
    else if (type != type_)
      whole_ = whole_.join(value.reinterpreted(type, type_));
    else if (type.isFloat() && !whole_.isBottom() && value.targets.isPlain()) {
      whole_.real = whole_.real.join(value.real);
      whole_.unsetBits |= value.unsetBits;
    } else if (!value.leq(whole_))
      whole_ = whole_.join(value);
  }
  void addZero() { whole_ = whole_.join(Value::zero(type_)); }

  bool isScrambled() const { return hasParts_ && !isAllZero_; }
  Value result() const {
    return isScrambled() ? whole_.join(parts_).scrambled(type_) : hasParts_ ? Value::zero(type_) : whole_;
  }

private:
  ir::Type type_;
  Value whole_;
  Value parts_;
  bool hasParts_ = false;
  bool isAllZero_ = true;
};

Value combined(const Value& old, const Value& next, ir::Type type, const domain::Thresholds* thresholds) {
  return thresholds ? old.widen(next, *thresholds, type) : old.join(next);
}

} // namespace

Overlap overlapOf(const Positions& a, std::int64_t sizeA, const Positions& b, std::int64_t sizeB) {
  if (a.last + sizeA <= b.first || b.last + sizeB <= a.first) return Overlap::None;
  const std::int64_t period = b.stride == 0 ? a.stride : std::gcd(a.stride, b.stride);
  std::int64_t phase = b.first - a.first;
  if (period != 0) phase = (period & (period - 1)) == 0 ? phase & (period - 1) : (phase % period + period) % period;
  if (period != 0 && phase >= sizeA && period - phase >= sizeB) return Overlap::None;
  return phase == 0 && sizeA == sizeB && (period == 0 || period >= sizeA) ? Overlap::Aligned : Overlap::Partial;
}

Positions Positions::of(const Range& offsets) {
  return {offsets.low().value().toInt64(), offsets.high().value().toInt64(), offsets.congruence().modulus().toInt64()};
}

template <typename Visit>
void Contents::forEachCellOver(std::int64_t first, std::int64_t last, Visit visit) const {
  cells_.forEachIn(static_cast<std::uint64_t>(std::max<std::int64_t>(first - largestCell + 1, 0)),
                   static_cast<std::uint64_t>(last), [&](std::uint64_t key, const Cell& cell) {
                     if (const auto offset = static_cast<std::int64_t>(key); offset + cell.type.size() > first)
                       visit(offset, cell);
                   });
}

bool Contents::hasCellOver(std::int64_t offset, ir::Type type) const {
  bool isFound = false;
  forEachCellOver(offset, offset + type.size() - 1, [&](std::int64_t, const Cell&) { isFound = true; });
  return isFound;
}

Contents::Background Contents::background(const Positions& positions, ir::Type type) const {
  Mixture mixture(type);
  if (fill_ == Fill::Zero) {
    mixture.addZero();
  } else {
    mixture.add(Overlap::Aligned, type, fill_ == Fill::Any ? Value::any(type) : Value::uninitialised(type));
  }
  for (const Summary& summary : summaries_)
    mixture.add(overlapOf(positions, type.size(), summary.positions, summary.type.size()), summary.type, summary.value);
  return {mixture.result(), mixture.isScrambled()};
}

Value Contents::readAt(std::int64_t offset, ir::Type type) const {
  if (const Cell* cell = cells_.find(static_cast<std::uint64_t>(offset)); cell && cell->type.size() == type.size())
    return cell->value.reinterpreted(cell->type, type);
  if (!hasCellOver(offset, type)) return background(offset, type).value;
  const auto byteAt = [&](unsigned index) {
    const std::int64_t at = offset + index;
    Value byte;
    forEachCellOver(at, at, [&](std::int64_t start, const Cell& cell) {
      byte = cell.value.byteAt(cell.type, static_cast<unsigned>(at - start));
    });
    return byte.isBottom() ? background(at, byteType).value : byte;
  };
  Value all = byteAt(0);
  if (type.size() == 1) return all.reinterpreted(byteType, type);
  std::optional<Value> address = type.isFloat() ? std::nullopt : all.addressOfFirstByte(type.size());
  Range bits = all.number;
  std::uint64_t unsetBits = all.unsetBits & 0xFFU;
  for (unsigned index = 1; index < type.size(); ++index) {
    const Value byte = byteAt(index);
    if (address && !byte.leq(address->byteAt(type, index))) address.reset();
    bits = bits + byte.number * Range(Integer::powerOfTwo(8 * index));
    if (index < 8) unsetBits |= (byte.unsetBits & 0xFFU) << (8 * index);
    all = all.join(byte);
  }
  if (address) return *address;
  if (!all.targets.isPlain()) return all.scrambled(type);
  if (type.size() <= 8) all.unsetBits = unsetBits;
  all.number = bits;
  return all.reinterpreted(ir::Type::integer(type.size() * 8, false), type);
}

Value Contents::readMany(const Positions& positions, ir::Type type, std::uint64_t& work) const {
  Mixture mixture(type);
  const std::int64_t end = positions.last + type.size();
  std::int64_t aligned = 0;
  std::int64_t covered = 0;
  forEachCellOver(positions.first, end - 1, [&](std::int64_t offset, const Cell& cell) {
    const Overlap overlap = overlapOf(positions, type.size(), offset, cell.type.size());
    aligned += overlap == Overlap::Aligned ? 1 : 0;
    covered += std::min(end, offset + cell.type.size()) - std::max(positions.first, offset);
    mixture.add(overlap, cell.type, cell.value);
    ++work;
  });
  if (aligned < positions.count() && covered < end - positions.first) {
    const Value rest = background(positions, type).value;
    if (fill_ == Fill::Zero && summaries_.empty())
      mixture.addZero();
    else
      mixture.add(Overlap::Aligned, type, rest);
  }
  if (!mixture.isScrambled() || positions.count() > 4 * maxExpanded) return mixture.result();
  Value all;
  for (std::int64_t at = positions.first; at <= positions.last; at += positions.stride, work += type.size())
    all = all.join(readAt(at, type));
  return all;
}

Value Contents::read(const Positions& positions, ir::Type type, std::uint64_t& work) const {
  if (positions.stride == 0) return readAt(positions.first, type);
  if (!lastRead_ || lastRead_->positions != positions || lastRead_->type != type) {
    std::uint64_t cells = 0;
    Value value = readMany(positions, type, cells);
    lastRead_ = std::make_shared<const Read>(Read{{positions, type, std::move(value)}, cells});
  }
  work += lastRead_->work;
  return lastRead_->value;
}

std::optional<ir::Type> Contents::typeAt(std::int64_t offset) const {
  if (const Cell* cell = cells_.find(static_cast<std::uint64_t>(offset))) return cell->type;
  for (const Summary& summary : summaries_)
    if (overlapOf(offset, summary.type.size(), summary.positions, summary.type.size()) == Overlap::Aligned)
      return summary.type;
  return std::nullopt;
}

void Contents::write(std::int64_t offset, ir::Type type, Value value) {
  lastRead_.reset();
  noteHeld(type, value);
  const std::int64_t end = offset + type.size();
  if (const Cell* old = cells_.find(static_cast<std::uint64_t>(offset)); !old || old->type.size() != type.size()) {
    std::vector<std::pair<std::int64_t, Cell>> overlapped;
    forEachCellOver(offset, end - 1,
                    [&](std::int64_t start, const Cell& cell) { overlapped.emplace_back(start, cell); });
    for (const auto& [start, cell] : overlapped) {
      cells_.erase(static_cast<std::uint64_t>(start));
      for (unsigned i = 0; i < cell.type.size(); ++i)
        if (start + i < offset || start + i >= end)
          cells_.set(static_cast<std::uint64_t>(start + i), {byteType, cell.value.byteAt(cell.type, i)});
    }
  }
  cells_.set(static_cast<std::uint64_t>(offset), {type, std::move(value)});
}

void Contents::writeWeakly(const Positions& positions, ir::Type type, const Value& value, std::uint64_t& work) {
  if (positions.count() <= maxExpanded) {
    for (std::int64_t i = 0; i < positions.count(); ++i, work += 4) {
      const std::int64_t offset = positions.first + i * positions.stride;
      const Cell* cell = cells_.find(static_cast<std::uint64_t>(offset));
      if (!cell || cell->type != type || !value.leq(cell->value)) write(offset, type, readAt(offset, type).join(value));
    }
    return;
  }
  lastRead_.reset();
  noteHeld(type, value);
  Summary summary{positions, type, value};
  const bool absorbsCells = fill_ == Fill::Zero && positions.count() > maxKeptCells;
  const Contents before = *this;
  before.forEachCellOver(positions.first, positions.last + type.size() - 1, [&](std::int64_t offset, const Cell& cell) {
    ++work;
    const Overlap overlap = overlapOf(positions, type.size(), offset, cell.type.size());
    if (overlap == Overlap::Aligned && absorbsCells && cell.type == type) {
      summary.value = summary.value.join(cell.value);
      return cells_.erase(static_cast<std::uint64_t>(offset));
    }
    if (overlap == Overlap::None || (cell.type == type && overlap == Overlap::Aligned && value.leq(cell.value))) return;
    Mixture mixture(cell.type);
    mixture.add(Overlap::Aligned, cell.type, cell.value);
    mixture.add(overlap, type, value);
    cells_.set(static_cast<std::uint64_t>(offset), {cell.type, mixture.result()});
    work += 4;
  });
  addSummary(summary, nullptr);
}

void Contents::scramble(const Bound& size) {
  *this = Contents(mayBeUninitialised(size) ? Fill::Uninitialised : Fill::Any);
  held_ = Targets(Targets::Number);
}

void Contents::resize(const Integer& kept) {
  fill_ = Fill::Uninitialised;
  lastRead_.reset();
  Contents(*this).forEachCellOver(std::min(kept.toInt64(), Positions::maxOffset), Positions::maxOffset,
                                  [&](std::int64_t offset, const Cell& cell) {
                                    write(offset, cell.type, cell.value.join(Value::uninitialised(cell.type)));
                                  });
}

bool Contents::covers(const Summary& summary) const {
  const Positions& wanted = summary.positions;
  return std::any_of(summaries_.begin(), summaries_.end(), [&](const Summary& mine) {
    const Positions& held = mine.positions;
    if (held.first > wanted.first) return false;
    const bool isCatchAll =
        mine.type == byteType && held.stride == 1 && summary.value.scrambled(byteType).leq(mine.value);
    if (isCatchAll) return wanted.last + summary.type.size() - 1 <= held.last;
    return mine.type == summary.type && wanted.last <= held.last && wanted.stride % held.stride == 0 &&
           (wanted.first - held.first) % held.stride == 0 && summary.value.leq(mine.value);
  });
}

void Contents::addSummary(const Summary& summary, const domain::Thresholds* thresholds) {
  if (covers(summary)) return;
  const Positions& added = summary.positions;
  for (Summary& mine : summaries_) {
    const Positions old = mine.positions;
    const bool continuesIt = mine.type == summary.type && old.stride == added.stride &&
                             (old.first - added.first) % old.stride == 0 && added.first <= old.last + old.stride &&
                             old.first <= added.last + old.stride;
    if (!continuesIt) continue;
    mine.positions = {std::min(old.first, added.first), std::max(old.last, added.last), old.stride};
    mine.value = combined(mine.value, summary.value, mine.type, thresholds);
    return;
  }
  summaries_.push_back(summary);
  if (summaries_.size() <= maxSummaries) return;
  Value all;
  for (const Summary& each : summaries_) all = all.join(each.value.scrambled(byteType));
  summaries_ = {{{0, Positions::maxOffset + largestCell, 1}, byteType, all}};
}

void Contents::replaceTargets(const Targets& gone, const Targets& replacement) {
  if (!held_.sharesObjectWith(gone)) return;
  lastRead_.reset();
  held_ = held_.replaced(gone, replacement.withFlags(0));
  PersistentMap<Cell>(cells_).forEach([&](std::uint64_t offset, const Cell& cell) {
    if (cell.value.targets.sharesObjectWith(gone))
      cells_.edit(offset).value.targets = cell.value.targets.replaced(gone, replacement);
  });
  for (Summary& summary : summaries_) summary.value.targets = summary.value.targets.replaced(gone, replacement);
}

bool Contents::mayBeUninitialised(const Bound& size) const {
  bool isFound = std::any_of(summaries_.begin(), summaries_.end(),
                             [](const Summary& each) { return each.value.mayBeUninitialised(); });
  Integer covered;
  cells_.forEach([&](std::uint64_t, const Cell& cell) {
    isFound = isFound || cell.value.mayBeUninitialised();
    covered += cell.type.size();
  });
  return isFound || (fill_ == Fill::Uninitialised && size > covered);
}

void Contents::noteHeld(ir::Type type, const Value& value) {
  // An unknown address may also arrive as an integer, or byte by byte.
  const bool mayBeAddress = type.isPointer() || (type.isMachineInteger() && value.number.high() >= type.max() &&
                                                 !value.number.constant() && !value.mayBeUninitialised());
  const unsigned flags = mayBeAddress ? value.targets.flags() & Targets::Number : 0;
  if (flags != 0 || !value.targets.isPlain()) held_ = held_.join(value.targets.withFlags(flags));
}

/// Whether the bytes of `cell` that no cell here lies over are allowed by the background.
bool Contents::backgroundCovers(std::int64_t offset, const Cell& cell) const {
  const auto allows = [&](std::int64_t at, ir::Type type, const Value& value) {
    const Background mine = background(at, type);
    return !mine.isScrambled && value.leq(mine.value);
  };
  if (!hasCellOver(offset, cell.type)) return allows(offset, cell.type, cell.value);
  for (unsigned i = 0; i < cell.type.size(); ++i)
    if (!hasCellOver(offset + i, byteType) && !allows(offset + i, byteType, cell.value.byteAt(cell.type, i)))
      return false;
  return true;
}

bool Contents::leq(const Contents& other) const {
  if (fill_ > other.fill_ ||
      !std::all_of(summaries_.begin(), summaries_.end(), [&](const Summary& each) { return other.covers(each); }))
    return false;
  return cells_.allDifferences(other.cells_, [&](std::uint64_t key, const Cell* mine, const Cell* theirs) {
    const auto offset = static_cast<std::int64_t>(key);
    if (mine && theirs && mine->type == theirs->type) return mine->value.leq(theirs->value);
    return (!theirs || readAt(offset, theirs->type).leq(theirs->value)) &&
           (!mine || other.backgroundCovers(offset, *mine));
  });
}

std::uint64_t Contents::join(const Contents& other, const domain::Thresholds* thresholds) {
  const Contents before = *this;
  std::uint64_t work = 0;
  lastRead_.reset();
  std::vector<std::pair<std::int64_t, const Cell*>> unmatched;
  before.cells_.allDifferences(other.cells_, [&](std::uint64_t key, const Cell* mine, const Cell* theirs) {
    work += 2;
    if (mine && theirs && mine->type == theirs->type) {
      if (!theirs->value.leq(mine->value))
        cells_.set(key, {mine->type, combined(mine->value, theirs->value, mine->type, thresholds)});
      return true;
    }
    cells_.erase(key);
    for (const Cell* cell : {mine, theirs})
      if (cell) unmatched.emplace_back(static_cast<std::int64_t>(key), cell);
    return true;
  });
  // Where the two are cut differently, a known number gives way: it reads exactly in any shape.
  std::stable_partition(unmatched.begin(), unmatched.end(),
                        [](const auto& entry) { return !entry.second->value.isKnownNumber(); });
  const auto place = [&](std::int64_t offset, ir::Type type) {
    if (hasCellOver(offset, type)) return false;
    cells_.set(static_cast<std::uint64_t>(offset),
               {type, combined(before.readAt(offset, type), other.readAt(offset, type), type, thresholds)});
    return true;
  };
  for (const auto& [offset, cell] : unmatched)
    if (!place(offset, cell->type))
      for (unsigned i = 0; i < cell->type.size(); ++i) place(offset + i, byteType);
  fill_ = std::max(fill_, other.fill_);
  held_ = held_.join(other.held_);
  for (const Summary& summary : other.summaries_) addSummary(summary, thresholds);
  return work + 8 * unmatched.size();
}

} // namespace kildall::memory
