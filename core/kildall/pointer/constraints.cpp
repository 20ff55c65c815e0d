#include "kildall/pointer/constraints.hpp"

#include <algorithm>
#include <bit>
#include <unordered_map>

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

/// What a library function does with addresses.
enum class Effect : std::uint8_t {
  Unknown,
  None,
  Allocates,
  Reallocates,
  Copies,
  ReturnsArgument,
  ReturnsInside,
  SetsEnd
};

Effect effectOf(const std::string& name) {
  constexpr auto effects = std::to_array<std::pair<Effect, std::string_view>>({
      {Effect::None, " free printf fprintf sprintf snprintf vprintf vfprintf vsprintf vsnprintf puts fputs putchar "
                     "putc fputc fflush perror"
                     " strlen strnlen strcmp strncmp strcasecmp strncasecmp strspn strcspn memcmp bzero atoi atol "
                     "atoll atof time frexp modf "},
      {Effect::Allocates, " malloc calloc aligned_alloc strdup strndup "},
      {Effect::Reallocates, " realloc "},
      {Effect::Copies, " memcpy memmove "},
      {Effect::ReturnsArgument, " memset strcpy strncpy strcat strncat fgets "},
      {Effect::ReturnsInside, " memchr strchr strrchr strstr strpbrk stpcpy "},
      {Effect::SetsEnd, " strtol strtoll strtoul strtoull strtod strtof "},
  });
  for (const auto& [effect, names] : effects)
    if (names.find(" " + name + " ") != std::string_view::npos) return effect;
  return Effect::Unknown;
}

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
    add(Kind::Address, escaped_, newObject({}, unknownSize, escaped_));
    add(Kind::Move, escaped_, escaped_, anywhere);
    add(Kind::Load, escaped_, escaped_, {}, 1);
    add(Kind::Store, escaped_, escaped_, {}, 1);
    result_.calls.push_back({{{}, escaped_, escaped_}, nullptr, 0});
    add(Kind::Call, 0, escaped_);
    absolute_ = derived(Kind::Address, newObject({Location::Kind::Unknown, 1}, unknownSize, newNode()));
  }

  /// Unknown code exchanges addresses only in values that are wide enough.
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
        libraryCall(effectOf(program_.functions[id].name), shared, {Location::Kind::Unknown, 2 + id}, std::nullopt);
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

  /// `noNode` if it can hold no address.
  Node value(const Expression& node) {
    switch (node.op) {
    case Op::Constant: return node.type.isPointer() && !node.value.isZero() ? absolute_ : noNode;
    case Op::Variable: return node.id;
    case Op::AddressOf: return derived(Kind::Address, objectOf(node.id));
    case Op::Function: return functionAddress(node.id);
    case Op::Load: return derived(Kind::Load, value(*node.left), {}, node.type.size());
    case Op::Cast: return either(value(*node.left), node.type.isPointer() ? absolute_ : noNode);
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

  void libraryCall(Effect effect, const Interface& call, Location allocated, std::optional<std::uint64_t> size) {
    const auto argument = [&](std::size_t index) {
      return index < call.arguments.size() ? call.arguments[index] : noNode;
    };
    if (effect == Effect::Unknown)
      Constraints::connect(call, result_.calls[0].interface,
                           [&](Node target, Node source) { add(Kind::Copy, target, source); });
    if (effect == Effect::Allocates || effect == Effect::Reallocates)
      add(Kind::Address, call.result, newObject(allocated, unknownSize));
    // The old block stands for the new one too, which keeps its fields apart as a copy would not.
    if (effect == Effect::Reallocates || effect == Effect::Copies || effect == Effect::ReturnsArgument)
      add(Kind::Copy, call.result, argument(0));
    if (effect == Effect::Copies) copyBytes(argument(0), argument(1), size);
    if (effect == Effect::ReturnsInside) add(Kind::Move, call.result, argument(0), anywhere);
    if (effect == Effect::SetsEnd) store(argument(1), derived(Kind::Move, argument(0), anywhere), wordSize_);
  }

  void call(const ir::Edge& edge, const ir::Call& operation) {
    const ir::FunctionId callee = operation.callee->id;
    const bool isDirect = operation.callee->op == Op::Function;
    const bool isExternal = isDirect && !program_.functions[callee].hasBody;
    Interface interface {
      {}, noNode, operation.result && (!isExternal || isWide(*operation.result)) ? *operation.result : noNode
    };
    for (const Expression* argument : operation.arguments)
      interface.arguments.push_back(isExternal && !isWide(argument->type) ? noNode : value(*argument));
    if (!isDirect) {
      const Node pointer = value(*operation.callee);
      add(Kind::Call, static_cast<Node>(result_.calls.size()), pointer);
      result_.calls.push_back({std::move(interface), &edge, function_});
      return;
    }
    result_.directCalls.push_back({&edge, function_, callee});
    if (isExternal)
      libraryCall(effectOf(program_.functions[callee].name), interface, {Location::Kind::Heap, edge.site},
                  operation.arguments.size() == 3 ? smallConstant(*operation.arguments[2]) : std::nullopt);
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
  ir::FunctionId function_ = 0;
};

} // namespace

Constraints constraintsOf(const ir::Program& program, const Options& options) {
  return Generator(program, options).run();
}

} // namespace kildall::pointer
