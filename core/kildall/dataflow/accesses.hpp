#pragma once

#include "kildall/ir/program.hpp"
#include "kildall/support/bit_set.hpp"

#include <unordered_map>

namespace kildall::dataflow {

/// The number of a variable among those of one function, so that sets of them are dense.
using Slot = std::uint32_t;

/// What an edge does to variables.
struct Access {
  BitSet reads;      ///< by name, as in `x` or `a[i]`
  BitSet readsValue; ///< those of `reads` of which only the plain value is taken: not volatile, and not as bytes
  BitSet mayRead;    ///< through a pointer or in a call
  std::optional<Slot> writes;  ///< the variable that surely gets a whole new value
  BitSet mayWrite;             ///< in part, through a pointer or in a call
  std::optional<Slot> forgets; ///< the variable whose lifetime starts or ends
  bool writesHeap = false;     ///< it may change memory that is no variable
};

/// The variables that a function owns or names, and how its edges touch them. With no pointer analysis, a pointer may
/// lead to any variable that is external or whose address is taken, and a call may also touch any static variable.
class Accesses {
public:
  Accesses(const ir::Program& program, const ir::Function& function);

  const Access& operator[](ir::EdgeId edge) const { return accesses_[edge]; }
  Slot slotCount() const { return static_cast<Slot>(variables_.size()); }
  Slot slot(ir::VariableId variable) const { return slots_.at(variable); }
  ir::VariableId id(Slot slot) const { return variables_[slot]; }
  const ir::Variable& variable(Slot slot) const { return program.variables[variables_[slot]]; }
  /// Empty for a temporary.
  std::string_view name(Slot slot) const;
  const BitSet& addressTaken() const { return addressTaken_; }
  /// What the caller may read after the function returns.
  const BitSet& readAfterReturn() const { return readAfterReturn_; }
  /// The variable that an address surely lies in, as in `&a + i`.
  std::optional<Slot> baseOf(const ir::Expression& address) const;

  const ir::Program& program;
  const ir::Function& function;

private:
  void number(ir::VariableId id);
  Access accessOf(const ir::Operation& operation) const;
  void readThrough(const ir::Expression& address, Access& access) const;
  void writeThrough(const ir::Expression& address, Access& access) const;
  bool mayBeCalledBack() const;
  bool mayTouchMemory(const ir::Call& call) const;

  std::vector<ir::VariableId> variables_;
  std::unordered_map<ir::VariableId, Slot> slots_;
  BitSet addressTaken_;
  BitSet seenByCallees_;
  BitSet external_;
  mutable std::optional<bool> hasCallbacks_; ///< found on first need
  BitSet readOnly_;
  BitSet readAfterReturn_;
  std::vector<Access> accesses_;
};

} // namespace kildall::dataflow
