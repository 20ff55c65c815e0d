#pragma once

#include "kildall/memory/value.hpp"
#include "kildall/support/persistent_map.hpp"

namespace kildall::memory {

/// The offsets `first`, `first + stride`, ..., `last`.
struct Positions {
  static constexpr std::int64_t maxOffset = std::int64_t{1} << 47;

  std::int64_t first;
  std::int64_t last;
  std::int64_t stride; ///< 0 if there is one position

  Positions(std::int64_t offset) : first(offset), last(offset), stride(0) {}
  Positions(std::int64_t first, std::int64_t last, std::int64_t stride)
      : first(first), last(last), stride(first == last ? 0 : stride) {}
  /// Of a range that is not empty and lies between 0 and `maxOffset`.
  static Positions of(const Range& offsets);

  std::int64_t count() const { return stride == 0 ? 1 : (last - first) / stride + 1; }
  bool operator==(const Positions&) const = default;
};

enum class Overlap : std::uint8_t { None, Aligned, Partial };

/// How scalars of the two sizes at the two sets of positions can meet.
Overlap overlapOf(const Positions& a, std::int64_t sizeA, const Positions& b, std::int64_t sizeB);

/// The bytes of one object, whatever types they are accessed in.
///
/// Disjoint typed cells hold what is known at exact offsets. Every other byte is background: the fill that the object
/// started with, or one of the summaries of writes to many possible positions. So small arrays are expanded, large ones
/// summarised, and unions, casts and byte copies need no special case.
class Contents {
public:
  enum class Fill : std::uint8_t { Zero, Any, Uninitialised };
  struct Cell {
    ir::Type type;
    Value value;
  };

  explicit Contents(Fill fill) : fill_(fill) {}

  /// `work` grows by the number of cells that it takes in, whether or not the result was remembered.
  Value read(const Positions& positions, ir::Type type, std::uint64_t& work) const;
  Value readAt(std::int64_t offset, ir::Type type) const;
  /// The type of the cell or summary that starts at the offset, if one does.
  std::optional<ir::Type> typeAt(std::int64_t offset) const;
  void write(std::int64_t offset, ir::Type type, Value value);
  /// One of the positions may get the value.
  void writeWeakly(const Positions& positions, ir::Type type, const Value& value, std::uint64_t& work);

  /// Each byte of an object of at most `size` bytes may change, or stay uninitialised.
  void scramble(const Bound& size);
  /// Of an object that is given another size: from now on, any byte past the first `kept` may be uninitialised, and so
  /// may one that no cell holds.
  void resize(const Integer& kept);

  /// At least the objects that its pointers lead to.
  const Targets& held() const { return held_; }
  void replaceTargets(const Targets& gone, const Targets& replacement);
  bool mayHoldUnknownAddress() const { return fill_ == Fill::Any || held_.has(Targets::Number); }
  bool hasSummaries() const { return !summaries_.empty(); }
  const PersistentMap<Cell>& cells() const { return cells_; }

  bool leq(const Contents& other) const;
  /// Widens instead if there are thresholds. Returns the work done.
  std::uint64_t join(const Contents& other, const domain::Thresholds* thresholds);

private:
  struct Summary {
    Positions positions;
    ir::Type type;
    Value value;
  };
  struct Read : Summary {
    std::uint64_t work;
  };
  struct Background {
    Value value;
    bool isScrambled;
  };

  template <typename Visit>
  void forEachCellOver(std::int64_t first, std::int64_t last, Visit visit) const;
  bool mayBeUninitialised(const Bound& size) const;
  bool hasCellOver(std::int64_t offset, ir::Type type) const;
  Background background(const Positions& positions, ir::Type type) const;
  Value readMany(const Positions& positions, ir::Type type, std::uint64_t& work) const;
  void noteHeld(ir::Type type, const Value& value);
  void addSummary(const Summary& summary, const domain::Thresholds* thresholds);
  bool covers(const Summary& summary) const;
  bool backgroundCovers(std::int64_t offset, const Cell& cell) const;

  PersistentMap<Cell> cells_;
  std::vector<Summary> summaries_;
  Fill fill_;
  Targets held_;
  mutable std::shared_ptr<const Read> lastRead_; // a table is often read many times at unknown positions
};

} // namespace kildall::memory
