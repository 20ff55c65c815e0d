#pragma once

#include "kildall/pointer/pointer.hpp"

namespace kildall::pointer {

/// Something that holds a set of addresses: a variable, an intermediate value or a cell of memory.
using Node = std::uint32_t;
inline constexpr Node noNode = ~Node{0};

/// A move of an address by `offset`, plus any multiple of `stride` (below `count`, unless that is 0).
struct Step {
  std::int64_t offset = 0;
  std::int64_t stride = 0;
  std::int64_t count = 0;

  bool operator==(const Step&) const = default;
};

/// A program with the order of its statements forgotten. Scalars of every type are followed, so that no pointer is
/// lost in an integer or a copy of bytes.
struct Constraints {
  struct Object {
    Location location;
    std::int64_t size; ///< if it is not known, larger than any offset
    /// The one node for all its contents, if it has no parts. It is `noNode` for an object whose cells are told apart.
    Node contents;
    bool isConstant = false; ///< it never holds an address
    bool isLiteral = false;  ///< a compiler may store it inside another literal
  };
  struct Constraint {
    enum class Kind : std::uint8_t {
      Address, ///< `target` ⊇ {the object `source`, at `step.offset`}
      Copy,    ///< `target` ⊇ `source`
      Move,    ///< `target` ⊇ `source` + `step`
      Load,    ///< `target` ⊇ *`source`, `size` units wide
      Store,   ///< *`target` ⊇ `source`
      Call,    ///< `calls[target]` goes to each function in `source`
    };
    Kind kind;
    std::uint8_t size;
    Node target;
    Node source;
    Step step;

    bool operator==(const Constraint&) const = default;
    /// The node whose addresses make it act.
    Node trigger() const { return kind == Kind::Store ? target : source; }
  };
  /// Of a call or a function. `rest` stands for all arguments past those listed. Any may be `noNode`.
  struct Interface {
    std::vector<Node> arguments;
    Node rest = noNode;
    Node result = noNode;
  };
  struct Call {
    Interface interface;
    const ir::Edge* edge; ///< null for the calls that unknown code makes
    ir::FunctionId caller;
  };

  /// Calls `copy(target, source)` for each value that the call passes or gets back.
  template <typename Copy>
  static void connect(const Interface& call, const Interface& callee, Copy copy) {
    const auto pass = [&](Node target, Node source) {
      if (target != noNode && source != noNode) copy(target, source);
    };
    for (std::size_t i = 0; i <= std::max(call.arguments.size(), callee.arguments.size()); ++i)
      pass(i < callee.arguments.size() ? callee.arguments[i] : callee.rest,
           i < call.arguments.size() ? call.arguments[i] : call.rest);
    pass(call.result, callee.result);
  }

  Node nodeCount = 0; ///< the first nodes are the program's variables
  std::vector<Object> objects;
  std::vector<Constraint> constraints;
  std::vector<Interface> functions; ///< by function
  std::vector<Call> calls;
  std::vector<CallEdge> directCalls;
  std::vector<std::pair<Node, Node>> queries; ///< in the order of functions and edges
  std::vector<ir::VariableId> namedPointers;  ///< the scalar variables whose sets are reported
};

Constraints constraintsOf(const ir::Program& program, const Options& options);

} // namespace kildall::pointer
