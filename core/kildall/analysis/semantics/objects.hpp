#pragma once

#include "kildall/ir/program.hpp"
#include "kildall/memory/memory.hpp"
#include "kildall/memory/node_name.hpp"

namespace kildall::analysis {

using domain::Bound, domain::Interval, domain::Range, domain::Term;
using memory::byteType, memory::constantOperand, memory::limitsOf, memory::storedType, memory::wrapInto;
using memory::Contents, memory::FloatRange, memory::Footprint, memory::Journal, memory::Location, memory::Memory,
    memory::Object, memory::ObjectId, memory::Operand, memory::State, memory::States, memory::Targets, memory::Use,
    memory::Value, memory::Window;

/// Names the objects of one program. The first numbers are its variables', the next its functions', and the rest are
/// given out as an analysis meets them.
class Objects final : public memory::ObjectTable {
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
    std::uint32_t id; ///< of the variable or function, or the site of the allocation
    Place place;
  };

  explicit Objects(const ir::Program& program);

  const ir::Program& program() const { return program_; }
  const Info& operator[](ObjectId object) const { return infos_[object]; }
  ObjectId count() const { return static_cast<ObjectId>(infos_.size()); }
  std::string nameOf(ObjectId object) const;
  /// A power of two that divides its address on every target.
  unsigned alignmentOf(ObjectId object) const;
  bool isReadOnly(ObjectId object) const {
    return object < program_.variables.size() && program_.variables[object].isReadOnly;
  }

  ObjectId ofFunction(ir::FunctionId function) const {
    return static_cast<ObjectId>(program_.variables.size()) + function;
  }
  ObjectId instance(ir::VariableId variable, unsigned instance);
  /// The most recent object made at a site under a calling context. The next number stands for all the older ones
  /// (the recency abstraction; Balakrishnan and Reps, SAS 2006).
  ObjectId allocated(Kind kind, const ir::Edge& site, std::uint64_t context);
  /// Whether it is such a most recent object.
  bool isRecent(ObjectId object) const {
    return infos_[object].kind >= Kind::Heap && !isSummary(object) && !isNode(object);
  }

  /// Whether the program seems to allocate the nodes of a list or a tree.
  bool hasLinkedNodes();
  /// The family of the nodes that the edge allocates, if it does. `size` is 0 unless it is known.
  std::optional<ObjectId> familyMadeAt(const ir::Edge& site, std::uint64_t size);
  ObjectId node(const memory::NodeName& name);
  /// Pointer variables that are in no program. A recursive call keeps in them the nodes that its callers point to.
  const std::vector<ObjectId>& cutpoints();
  /// An empty object. While a state has it, pointers to nodes are hidden from that state, so no node may be renamed.
  ObjectId hidingMark();

  const Object* initial(ObjectId object) const override;
  /// The value of a static initialiser.
  Value constantValue(const ir::Expression& expression) const;

  Targets externals;   ///< the variables that are declared and never defined, and so belong to code outside
  Targets errorNumber; ///< `errno`, if it is one of those

private:
  ObjectId make(Info info, Entry entry);
  const std::map<ir::SiteId, std::uint32_t>& linkedSites();

  const ir::Program& program_;
  std::vector<Info> infos_;
  std::map<std::pair<std::uint64_t, std::uint64_t>, ObjectId> numbers_;
  std::optional<std::map<ir::SiteId, std::uint32_t>> linkedSites_; // found on first use
  std::map<std::pair<std::uint32_t, std::uint64_t>, ObjectId> families_;
  std::map<memory::NodeName, ObjectId> nodes_;
  std::vector<ObjectId> cutpoints_;
  std::optional<ObjectId> hidingMark_;
  mutable std::vector<std::unique_ptr<Object>> initial_; // filled on first use
};

} // namespace kildall::analysis
