#pragma once

#include "kildall/memory/journal.hpp"
#include "kildall/memory/object.hpp"

#include <deque>
#include <map>

namespace kildall::memory {

/// What is the same in all the states of one memory: which objects there are, and how they start.
///
/// The variables come first. A scalar one is not kept as bytes: its number is its variable in the numeric domain.
class ObjectTable {
public:
  /// Variables of the numeric domain from here on are ghosts.
  static constexpr domain::Dim firstGhost = 1U << 26;

  struct Entry {
    std::optional<ir::Type> scalarType; ///< as it is kept
    bool isSummary = false;             ///< it stands for many objects, so no update of it is strong
    bool isPlainArray = false;          ///< its elements have no fields
    std::optional<ObjectId> family;     ///< if it is a node, the summary of the shared nodes like it; see shapes.hpp
  };

  /// `unit` is the type of the smallest thing that has an address.
  explicit ObjectTable(ir::Type unit) : unit(unit) {}
  virtual ~ObjectTable() = default;

  ObjectId add(Entry entry);
  bool isScalarVariable(ObjectId object) const { return entries_[object].scalarType.has_value(); }
  ir::Type typeOf(ObjectId scalarVariable) const { return *entries_[scalarVariable].scalarType; }
  bool isSummary(ObjectId object) const { return entries_[object].isSummary; }
  bool isPlainArray(ObjectId object) const { return entries_[object].isPlainArray; }
  bool isNode(ObjectId object) const { return entries_[object].family.has_value(); }
  ObjectId familyOf(ObjectId node) const { return *entries_[node].family; }
  /// The targets that are this object alone.
  const Targets& only(ObjectId object) const;
  /// Whether the targets are the same one object in every run, so that it can be updated strongly.
  bool isCertain(const Targets& targets) const {
    return targets.isOneObject() && !isSummary(targets.objects().front());
  }
  /// Whether two pointers have the same base in every run, so that their offsets can be compared.
  bool shareBase(const Targets& a, const Targets& b) const { return isCertain(a) && b.leq(a); }

  /// What a state that does not mention the object means; null if that is that it does not exist.
  virtual const Object* initial(ObjectId object) const = 0;

  static domain::Dim witnessOf(ObjectId scalarVariable) { return firstGhost + scalarVariable; }
  domain::Dim ghostOf(ObjectId object, const Fact& fact) const;

  const ir::Type unit;
  /// Where the states report each access.
  mutable Journal journal;
  /// The cells visited since these were last reset. The second counts work that sharing or a cache might have spared.
  mutable std::uint64_t work = 0;
  mutable std::uint64_t unsharedWork = 0;

private:
  std::vector<Entry> entries_;
  mutable std::deque<Targets> only_; // by object, filled on first use
  mutable std::map<ObjectId, std::vector<Fact>> ghosts_;
  mutable domain::Dim nextGhost_ = 2 * firstGhost;
};

} // namespace kildall::memory
