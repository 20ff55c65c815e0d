#pragma once

#include "kildall/analysis/memory/contents.hpp"
#include "kildall/analysis/memory/journal.hpp"
#include "kildall/ir/program.hpp"

#include <deque>
#include <map>

namespace kildall::analysis {

/// An object's part of a state.
struct Object {
  Contents contents;
  Range size;
  bool mayBeLive = true;
  bool mayBeFreed = false;

  bool leq(const Object& other) const;
  /// Widens instead if there are thresholds. Returns the work done.
  std::uint64_t join(const Object& other, const domain::Thresholds* thresholds);
};

/// Names the objects of one program. The first numbers are its variables', the next its functions', and the rest are
/// given out as an analysis meets them. A scalar variable's number is also its variable in the numeric domain, and an
/// allocated object's number is the variable for its size.
class Objects {
public:
  enum class Kind : std::uint8_t {
    Variable,
    Function,
    Instance, ///< a local of a call that waits for a recursive one
    Heap,
    Stack,     ///< a variable-length array, or from alloca
    Arguments, ///< the extra arguments of a variadic call
  };
  /// The instance that stands for all the waiting calls of a recursion that is solved as a fixpoint.
  static constexpr unsigned summaryInstance = ~0U;

  struct Info {
    Kind kind;
    std::uint32_t id; ///< of the variable or function
    Place place;
    bool isSummary = false; ///< it stands for many objects, so no update of it is strong
    Targets pointer;        ///< to it alone
  };

  explicit Objects(const ir::Program& program) : program_(program) {}

  const ir::Program& program() const { return program_; }
  const Info& operator[](ObjectId object) const;
  std::string nameOf(ObjectId object) const;
  bool isScalarVariable(ObjectId object) const {
    return object < program_.variables.size() && program_.variables[object].type;
  }
  /// Of a scalar variable, as states keep it.
  ir::Type typeOf(ir::VariableId variable) const {
    const ir::Variable& declared = program_.variables[variable];
    return declared.isAddressTaken ? storedType(*declared.type) : *declared.type;
  }
  bool isReadOnly(ObjectId object) const {
    return object < program_.variables.size() && program_.variables[object].isReadOnly;
  }
  bool isSummary(ObjectId object) const { return object >= firstMade() && (*this)[object].isSummary; }
  /// Whether the targets are the same one object in every run, so that it can be updated strongly.
  bool isCertain(const Targets& targets) const {
    return targets.isOneObject() && !isSummary(targets.objects().front());
  }
  /// Whether two pointers have the same base in every run, so that their offsets can be compared.
  bool shareBase(const Targets& a, const Targets& b) const { return isCertain(a) && b.leq(a); }

  ObjectId ofFunction(ir::FunctionId function) const {
    return static_cast<ObjectId>(program_.variables.size()) + function;
  }
  ObjectId instance(ir::VariableId variable, unsigned instance);
  /// The most recent object made at a site under a calling context. The next number stands for all the older ones
  /// (the recency abstraction; Balakrishnan and Reps, SAS 2006).
  ObjectId allocated(Kind kind, const ir::Edge& site, std::uint64_t context);

  /// What a state that does not mention the object means; null unless it is a variable, as the others do not exist yet.
  const Object* initial(ObjectId object) const;
  /// The value of a static initialiser.
  Value constantValue(const ir::Expression& expression) const;

  /// The cells visited since the budget was last charged, by work that sharing or a cache might have spared.
  mutable std::uint64_t unsharedWork = 0;
  /// Where the states over these objects report each access.
  mutable Journal journal;

private:
  ObjectId firstMade() const { return ofFunction(static_cast<ir::FunctionId>(program_.functions.size())); }
  ObjectId make(Info info);

  const ir::Program& program_;
  std::deque<Info> made_;
  std::map<std::pair<std::uint64_t, std::uint64_t>, ObjectId> numbers_;
  mutable std::vector<std::unique_ptr<Info>> fixed_; // filled on first use, as are the initial objects
  mutable std::vector<std::unique_ptr<Object>> initial_;
};

} // namespace kildall::analysis
