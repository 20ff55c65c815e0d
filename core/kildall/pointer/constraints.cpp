#include "kildall/pointer/constraints.hpp"

#include "kildall/pointer/library_effects.hpp"

#include <algorithm>
#include <bit>
#include <unordered_map>
#include <utility>

namespace kildall::pointer {
namespace {

using ir::Expression;
using ir::Op;
using Kind = Constraints::Constraint::Kind;
using Interface = Constraints::Interface;

constexpr std::int64_t unknownSize = std::int64_t{1} << 48U;
constexpr Step anywhere{0, 1};
/// A longer copy mixes the fields of its objects.
constexpr std::uint64_t longestExactCopy = 512;

std::optional<std::int64_t> smallConstant(const Expression& node) {
  if (node.op != Op::Constant || node.type.isFloat() || node.value.abs() >= unknownSize) return std::nullopt;
  return node.value.toInt64();
}

/// Whether it is a variable's address, or that of a fixed part of something.
bool namesPart(const Expression& address) {
  return address.op == Op::AddressOf ||
         (address.op == Op::Add && (address.id != 0 || (smallConstant(*address.right) && namesPart(*address.left))));
}

/// `p + 1` counts as any number of elements: it may be in a loop, which would otherwise make endless offsets.
Step stepOf(const Expression& sum) {
  const std::int64_t elementSize = sum.value.toInt64();
  const std::optional<std::int64_t> bytes = smallConstant(*sum.right);
  if (bytes && (elementSize == 0 || *bytes == 0 || namesPart(*sum.left))) return {*bytes};
  if (elementSize == 0) return anywhere;
  const Expression& index = sum.right->op == Op::Multiply && elementSize != 1 ? *sum.right->left : *sum.right;
  return {0, elementSize, index.op == Op::Subscript ? index.value.toInt64() : 0};
}

struct ConstraintHash {
  std::size_t operator()(const Constraints::Constraint& key) const {
    return Integer((std::uint64_t{key.source} << 24U ^
                    static_cast<std::uint64_t>(key.step.offset * 31 + key.step.stride + key.size)) >>
                   1U)
        .hash();
  }
};

class Generator {
public:
  Generator(const ir::Program& program, const Options& options)
      : program_(program), options_(options), wordSize_(program.pointerType.size()),
        objectOfVariable_(program.variables.size(), noNode), objectOfFunction_(program.functions.size(), noNode) {}

  Constraints run() {
    result_.nodeCount = static_cast<Node>(program_.variables.size());
    describeOutside();
    for (const ir::Function& function : program_.functions) result_.functions.push_back(interfaceOf(function));
    const bool isLibrary = !program_.main || (options_.entry && options_.entry != program_.main);
    for (ir::VariableId id = 0; id < program_.variables.size(); ++id) variable(id, isLibrary);
    for (function_ = 0; function_ < program_.functions.size(); ++function_) {
      const ir::Function& function = program_.functions[function_];
      for (const ir::Edge& edge : function.edges) operation(edge);
      if (function.hasBody &&
          (function_ == options_.entry || function_ == program_.main || (isLibrary && function.isExported)))
        enterFromOutside(function);
    }
    if (callsUnknownCode_ || isLibrary) add(Kind::Copy, escaped_, published_);
    if (getsNarrowNumbers_)
      for (const Node pointer : madeFromNumbers_) add(Kind::Copy, pointer, escaped_);
    return std::move(result_);
  }

private:
  Node newNode() { return result_.nodeCount++; }

  void add(Kind kind, Node target, Node source, Step step = {}, unsigned size = 0) {
    if (target != noNode && source != noNode)
      result_.constraints.push_back({kind, static_cast<std::uint8_t>(size), target, source, step});
  }

  /// The node for a value computed from `source`. Equal computations share one.
  Node derived(Kind kind, Node source, Step step = {}, unsigned size = 0) {
    if (source == noNode || (kind == Kind::Move && step == Step{})) return source;
    const auto [entry, isNew] =
        derived_.try_emplace({kind, static_cast<std::uint8_t>(size), 0, source, step}, result_.nodeCount);
    if (isNew) add(kind, newNode(), source, step, size);
    return entry->second;
  }

  Node newObject(Location location, std::int64_t size, Node contents = noNode, bool isConstant = false) {
    if (contents == noNode && (isConstant || !options_.separatesFields)) contents = newNode();
    result_.objects.push_back({location, size, contents, isConstant});
    return static_cast<Node>(result_.objects.size() - 1);
  }

  Node objectOf(ir::VariableId id) {
    const ir::Variable& variable = program_.variables[id];
    if (objectOfVariable_[id] != noNode) return objectOfVariable_[id];
    objectOfVariable_[id] = newObject(
        {Location::Kind::Variable, id}, variable.size == 0 ? unknownSize : static_cast<std::int64_t>(variable.size),
        variable.type ? id : noNode, variable.isReadOnly && !variable.isExternal && variable.initialValues.empty());
    result_.objects.back().isLiteral = variable.isLiteral;
    return objectOfVariable_[id];
  }

  /// Unknown code may read and write all that it can reach, and call any function whose address it has.
  void describeOutside() {
    escaped_ = newNode();
    published_ = newNode();
    add(Kind::Address, escaped_, newObject({}, unknownSize, escaped_));
    add(Kind::Move, escaped_, escaped_, anywhere);
    add(Kind::Load, escaped_, escaped_, {}, 1);
    add(Kind::Store, escaped_, escaped_, {}, 1);
    result_.calls.push_back({{{}, escaped_, escaped_}, nullptr, 0});
    add(Kind::Call, 0, escaped_);
    absolute_ = derived(Kind::Address, newObject({Location::Kind::Unknown, 1}, unknownSize, newNode()));
  }

  /// Whether unknown code may take a value of this type for an address as it is.
  bool isWide(ir::Type type) const {
    return type == program_.pointerType || (type.isMachineInteger() && type.size() >= wordSize_ && wordSize_ == 8);
  }
  bool isWide(ir::VariableId id) const { return isWide(program_.variables[id].type.value_or(ir::Type{})); }

  void enterFromOutside(const ir::Function& function) {
    for (const ir::Parameter& parameter : function.parameters)
      if (isWide(parameter.variable)) add(Kind::Copy, parameter.variable, escaped_);
    add(Kind::Copy, result_.functions[function_].rest, escaped_);
    if (function.result && isWide(*function.result)) add(Kind::Copy, escaped_, *function.result);
  }

  Interface interfaceOf(const ir::Function& function) {
    if (!function.hasBody) return {};
    Interface interface { {}, noNode, function.result.value_or(noNode) };
    for (const ir::Parameter& parameter : function.parameters) interface.arguments.push_back(parameter.variable);
    if (function.variadicArguments) {
      interface.rest = newNode();
      add(Kind::Address, *function.variadicArguments,
          newObject({Location::Kind::Arguments}, unknownSize, interface.rest));
    }
    return interface;
  }

  void variable(ir::VariableId id, bool isLibrary) {
    const ir::Variable& variable = program_.variables[id];
    if (variable.type == program_.pointerType && !variable.isTemporary) result_.namedPointers.push_back(id);
    if (variable.isExternal || (isLibrary && variable.isExported)) {
      if (!variable.type || variable.isAddressTaken)
        add(Kind::Address, escaped_, objectOf(id));
      else if (isWide(id))
        Constraints::connect({{id}, noNode, id}, {{escaped_}, noNode, escaped_},
                             [&](Node target, Node source) { add(Kind::Copy, target, source); });
    }
    for (const auto& [offset, initial] : variable.initialValues) {
      const Node source = value(*initial);
      if (variable.type)
        add(Kind::Copy, id, source);
      else if (source != noNode)
        store(derived(Kind::Address, objectOf(id), {static_cast<std::int64_t>(offset)}), source, initial->type.size());
    }
  }

  void store(Node address, Node source, unsigned size) { add(Kind::Store, address, source, {}, size); }

  Node functionAddress(ir::FunctionId id) {
    if (objectOfFunction_[id] == noNode) {
      objectOfFunction_[id] = newObject({Location::Kind::Function, id}, 1, noNode, true);
      if (!program_.functions[id].hasBody) { // all its indirect calls share one copy of its model
        Interface& shared = result_.functions[id];
        shared = {{newNode(), newNode()}, newNode(), newNode()};
        libraryCall(effectOf(program_.functions[id].name), shared, {Location::Kind::Unknown, 2 + id}, nullptr);
      }
    }
    return derived(Kind::Address, objectOfFunction_[id]);
  }

  Node either(Node left, Node right) {
    if (left == noNode || right == noNode) return std::min(left, right);
    const Node both = newNode();
    add(Kind::Copy, both, left);
    add(Kind::Copy, both, right);
    return both;
  }

  Node pointerFrom(Node number) {
    return number == noNode ? absolute_ : madeFromNumbers_.emplace_back(either(number, absolute_));
  }

  /// `noNode` if it can hold no address.
  Node value(const Expression& node) {
    switch (node.op) {
    case Op::Constant: return node.type.isPointer() && !node.value.isZero() ? absolute_ : noNode;
    case Op::Variable: return node.id;
    case Op::AddressOf: return derived(Kind::Address, objectOf(node.id));
    case Op::Function: return functionAddress(node.id);
    case Op::Load: return derived(Kind::Load, value(*node.left), {}, node.type.size());
    case Op::Cast: return node.type.isPointer() ? pointerFrom(value(*node.left)) : value(*node.left);
    case Op::Subscript:
    case Op::Length:
    case Op::Apply: return noNode;
    default: break;
    }
    if (node.op == Op::Add && (node.type.isPointer() || node.id != 0 || !node.value.isZero()))
      return derived(Kind::Move, value(*node.left), stepOf(node));
    if (ir::isComparison(node.op) || node.left->type.isPointer() || node.type.isFloat()) return noNode;
    const Node left = derived(Kind::Move, value(*node.left), anywhere);
    return node.right ? either(left, derived(Kind::Move, value(*node.right), anywhere)) : left;
  }

  void copyBytes(Node destination, Node source, std::optional<std::uint64_t> size) {
    if (!size || *size > longestExactCopy) {
      const Node contents = derived(Kind::Load, derived(Kind::Move, source, anywhere), {}, 1);
      store(derived(Kind::Move, destination, anywhere), contents, 1);
      return;
    }
    for (std::uint64_t done = 0; done < *size;) {
      const auto piece = static_cast<unsigned>(std::bit_floor(std::min<std::uint64_t>(*size - done, wordSize_)));
      const Step step{static_cast<std::int64_t>(done)};
      const Node contents = derived(Kind::Load, derived(Kind::Move, source, step), {}, piece);
      store(derived(Kind::Move, destination, step), contents, piece);
      done += piece;
    }
  }

  /// The addresses that a string spells out. Its first byte stands for all, which keeps the fields around it apart.
  Node textAt(Node string) { return derived(Kind::Load, string, {}, 1); }

  void unknownCall(Interface call, const ir::Call* direct) {
    callsUnknownCode_ = true;
    for (std::size_t i = 0; direct && i < call.arguments.size(); ++i)
      if (!isWide(direct->arguments[i]->type)) add(Kind::Copy, published_, std::exchange(call.arguments[i], noNode));
    if (direct && direct->result && !isWide(*direct->result)) {
      getsNarrowNumbers_ = true;
      add(Kind::Copy, std::exchange(call.result, noNode), published_);
    }
    Constraints::connect(call, result_.calls[0].interface,
                         [&](Node target, Node source) { add(Kind::Copy, target, source); });
  }

  void print(const Interface& call, const ir::Call* direct) {
    std::vector<Node> arguments = call.arguments;
    arguments.push_back(call.rest);
    const std::vector<bool> unprinted = direct ? unprintedArguments(program_, *direct) : std::vector<bool>();
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      if (i >= unprinted.size() || !unprinted[i]) add(Kind::Copy, published_, arguments[i]);
      add(Kind::Copy, published_, textAt(arguments[i]));
    }
  }

  /// `direct` is null for the model that all indirect calls share.
  void libraryCall(Effect effect, const Interface& call, Location allocated, const ir::Call* direct) {
    const auto argument = [&](std::size_t index) {
      return index < call.arguments.size() ? call.arguments[index] : noNode;
    };
    const auto allocate = [&] { add(Kind::Address, call.result, newObject(allocated, unknownSize)); };
    const auto writeAndReturn = [&](Node text) {
      store(argument(0), text, 1);
      add(Kind::Copy, call.result, argument(0));
    };
    switch (effect) {
    case Effect::Unknown: unknownCall(call, direct); break;
    case Effect::None: break;
    case Effect::Allocates: allocate(); break;
    case Effect::Duplicates:
      allocate();
      store(derived(Kind::Address, static_cast<Node>(result_.objects.size() - 1)), textAt(argument(0)), 1);
      break;
    case Effect::Reallocates: // the old block stands for the new one too, which keeps its fields apart as a copy would
                              // not
      allocate();
      add(Kind::Copy, call.result, argument(0));
      break;
    case Effect::Copies:
      add(Kind::Copy, call.result, argument(0));
      copyBytes(argument(0), argument(1),
                direct && direct->arguments.size() == 3 ? smallConstant(*direct->arguments[2]) : std::nullopt);
      break;
    case Effect::CopiesText: writeAndReturn(textAt(argument(1))); break;
    case Effect::CopiesTextToEnd: store(argument(0), textAt(argument(1)), 1); [[fallthrough]];
    case Effect::ReturnsInside: add(Kind::Move, call.result, argument(0), anywhere); break;
    case Effect::Fills: writeAndReturn(argument(1)); break;
    case Effect::ReadsText: writeAndReturn(published_); break;
    case Effect::Prints: print(call, direct); break;
    case Effect::Formats:
      print(call, direct);
      store(argument(0), published_, 1);
      break;
    case Effect::Parses:
      add(Kind::Copy, call.result, either(published_, textAt(argument(0))));
      if (argument(1) != noNode) store(argument(1), derived(Kind::Move, argument(0), anywhere), wordSize_);
      break;
    }
  }

  void call(const ir::Edge& edge, const ir::Call& operation) {
    const ir::FunctionId callee = operation.callee->id;
    const bool isDirect = operation.callee->op == Op::Function;
    const bool isExternal = isDirect && !program_.functions[callee].hasBody;
    Interface interface { {}, noNode, operation.result.value_or(noNode) };
    for (const Expression* argument : operation.arguments) interface.arguments.push_back(value(*argument));
    if (!isDirect) {
      const Node pointer = value(*operation.callee);
      callsUnknownCode_ = true;
      add(Kind::Call, static_cast<Node>(result_.calls.size()), pointer);
      result_.calls.push_back({std::move(interface), &edge, function_});
      return;
    }
    result_.directCalls.push_back({&edge, function_, callee});
    if (isExternal)
      libraryCall(effectOf(program_.functions[callee].name), interface, {Location::Kind::Heap, edge.site}, &operation);
    else
      Constraints::connect(interface, result_.functions[callee],
                           [&](Node target, Node source) { add(Kind::Copy, target, source); });
  }

  void operation(const ir::Edge& edge) {
    std::visit(
        Overloaded{
            [&](const ir::Assign& assign) {
              const Node source = value(*assign.value);
              if (assign.target->op == Op::Variable)
                add(Kind::Copy, assign.target->id, source);
              else if (source != noNode)
                store(value(*assign.target->left), source, assign.target->type.size());
            },
            [&](const ir::Input& input) {
              if (program_.variables[input.target].type.value_or(ir::Type{}).isPointer())
                add(Kind::Copy, input.target, escaped_);
            },
            [&](const ir::Copy& copy) {
              const Node source = value(*copy.source);
              copyBytes(value(*copy.destination), source, copy.size);
            },
            [&](const ir::Allocate& allocate) {
              add(Kind::Address, allocate.target,
                  newObject({Location::Kind::Heap, edge.site}, smallConstant(*allocate.size).value_or(unknownSize)));
            },
            [&](const ir::Call& operation) { call(edge, operation); },
            [&](const ir::AliasQuery& query) {
              const Node left = value(*query.left);
              result_.queries.emplace_back(left, value(*query.right));
            },
            [](const auto&) {},
        },
        edge.operation);
  }

  const ir::Program& program_;
  const Options& options_;
  unsigned wordSize_;
  Constraints result_;
  std::vector<Node> objectOfVariable_;
  std::vector<Node> objectOfFunction_;
  std::unordered_map<Constraints::Constraint, Node, ConstraintHash> derived_;
  Node escaped_ = noNode;
  Node absolute_ = noNode; ///< holds the addresses that are made from numbers
  /// The addresses that have left the program as text or in narrow numbers. Any text or number may bring them back.
  Node published_ = noNode;
  std::vector<Node> madeFromNumbers_; ///< the results of casts to pointers
  bool callsUnknownCode_ = false;
  bool getsNarrowNumbers_ = false; ///< from unknown code, so a cast may turn them into any address that it knows
  ir::FunctionId function_ = 0;
};

} // namespace

Constraints constraintsOf(const ir::Program& program, const Options& options) {
  return Generator(program, options).run();
}

} // namespace kildall::pointer
