#include "helpers/oracles/planting.hpp"

#include "kildall/ir/builder.hpp"
#include "kildall/ir/printer.hpp"

#include <cmath>

namespace kildall::testing {
namespace {

using interpreter::Target;
using ir::Expression;
using ir::Op;

/// Plants are told apart by columns that no source has.
constexpr std::uint32_t firstColumn = 100000;

using Spot = std::pair<ir::FunctionId, ir::PointId>;

/// One scalar, or two pointers, that are first watched at a point and then asserted to be what they were not.
struct Probe {
  Spot spot;
  Place place;
  std::vector<const Expression*> operands;

  ir::EdgeId firstEdge = 0; ///< of the two that are inserted at the point
  std::vector<ir::VariableId> copies;
  std::vector<interpreter::Value> values; ///< at one of the visits
  bool isInFirstCall = false;
  unsigned visits = 0;
};

/// The interpreter never uses an address twice, but a real allocator may. Where it would, the interpreter gives the new
/// object the slot of the dead one, and their addresses differ only in the top bits.
bool tookPlaceOf(const interpreter::Value& live, const interpreter::Value& dead) {
  return live.target && dead.target && live.target->kind == Target::Kind::Heap &&
         dead.target->kind == Target::Kind::Dangling && live.integer.bitLength() > 48 &&
         live.integer.wrapped(48, false) == dead.integer.wrapped(48, false);
}

class Planter {
public:
  Planter(Trial& trial, ir::Program& program)
      : trial_(trial), dice_(Dice(trial.dice).next()), program_(program), builder_(program, false) {}

  std::vector<interpreter::Failure> plant() {
    const std::vector<Spot> reached = explore();
    for (const Spot& spot : reached)
      if (probes_.size() < trial_.plants / 4) addComparisonProbe(spot);
    for (unsigned tries = 0; !reached.empty() && tries < 3 * trial_.plants && probes_.size() < trial_.plants; ++tries)
      addProbe(reached[dice_.below(reached.size())]);

    const std::size_t variableCount = program_.variables.size();
    const std::size_t expressionCount = program_.expressions.size();
    for (Probe& probe : probes_) insertCopies(probe);
    ir::finish(program_);
    watchCopies();
    program_.variables.resize(variableCount);
    program_.expressions.resize(expressionCount);

    for (const Probe& probe : probes_) replaceCopiesByAssertion(probe);
    ir::finish(program_);
    return std::move(failures_);
  }

private:
  template <typename T>
  const T& oneOf(const std::vector<T>& all) {
    return all[dice_.below(all.size())];
  }

  std::vector<Spot> explore() {
    std::set<Spot> reached;
    watchRuns(trial_, program_,
              {.atPoint = [&](interpreter::View& view) { reached.emplace(view.function(), view.point()); },
               .atFailure = [&](const interpreter::Failure& failure) { failures_.push_back(failure); }});
    std::erase_if(reached, [&](const Spot& spot) {
      const ir::Function& function = program_.functions[spot.first];
      return function.outgoing[spot.second].empty() || function.isLibrary;
    });
    return {reached.begin(), reached.end()};
  }

  /// A field or an element, as an integer.
  const Expression* partOf(ir::VariableId id) {
    const ir::Variable& variable = program_.variables[id];
    const std::uint64_t stride = variable.elementSize != 0 ? variable.elementSize : variable.size;
    const ir::Field part = variable.fields.empty() ? ir::Field{"", 0, stride} : oneOf(variable.fields);
    const std::uint64_t size = part.size == 2 || part.size == 4 || part.size == 8 ? part.size : 1;
    std::uint64_t offset = dice_.below(variable.size / stride) * stride + part.offset;
    if (part.size > size) offset += dice_.below(part.size);
    if (offset + size > variable.size) return nullptr;
    const ir::Type type = ir::Type::integer(8 * static_cast<unsigned>(size), dice_.percent(50));
    return builder_.load(builder_.member(builder_.addressOf(id), offset), type);
  }

  /// Something that the function names, here or elsewhere.
  const Expression* anyVariable(const ir::Function& function, Place place) {
    std::vector<ir::VariableId> named;
    for (unsigned count = 0; count < 3; ++count)
      forEachNodeOf(oneOf(function.edges), [&](const Expression& node) {
        if (node.op != Op::Variable && node.op != Op::AddressOf) return;
        const ir::Variable& variable = program_.variables[node.id];
        if (!variable.isTemporary && variable.size > 0 && isInScope(variable, place.line)) named.push_back(node.id);
      });
    if (named.empty()) return nullptr;
    const ir::VariableId id = oneOf(named);
    if (program_.variables[id].type) return builder_.variable(id);
    return program_.pointerType.isPointer() ? partOf(id) : nullptr;
  }

  /// Something that is about to be evaluated, or has just been assigned. That reaches the heap too.
  std::vector<const Expression*> valuesAt(const ir::Function& function, ir::PointId point) {
    std::vector<const Expression*> values;
    forEachNodeOf(function.edges[function.outgoing[point].front()], [&](const Expression& node) {
      const bool isByteOffset = node.type.isUnbounded() && program_.pointerType.isPointer();
      if ((node.left || node.op == Op::Variable) && !node.isSynthetic && !node.isCopied && !isByteOffset)
        values.push_back(&node);
    });
    for (const ir::EdgeId edge : function.incoming[point])
      if (const auto assigned = ir::assignedVariable(function.edges[edge].operation))
        values.push_back(builder_.variable(*assigned));
    return values;
  }

  const ir::Edge& edgeFrom(Spot spot) const {
    const ir::Function& function = program_.functions[spot.first];
    return function.edges[function.outgoing[spot.second].front()];
  }

  Place placeForProbe(Spot spot) const {
    Place place = edgeFrom(spot).place;
    place.column = firstColumn + static_cast<std::uint32_t>(probes_.size());
    return place;
  }

  /// Two pointers that the program itself compares are the likeliest to be the same.
  void addComparisonProbe(Spot spot) {
    forEachNodeOf(edgeFrom(spot), [&](const Expression& node) {
      if (node.op == Op::Equal && node.left->type.isPointer() && node.right->op != Op::Constant)
        probes_.push_back({spot, placeForProbe(spot), {node.left, node.right}});
    });
  }

  void addProbe(Spot spot) {
    const ir::Function& function = program_.functions[spot.first];
    const Place place = placeForProbe(spot);
    const std::vector<const Expression*> near = valuesAt(function, spot.second);
    const auto draw = [&] { return !near.empty() && dice_.percent(65) ? oneOf(near) : anyVariable(function, place); };
    const Expression* first = draw();
    if (!first || place.line == 0) return;
    Probe& probe = probes_.emplace_back(Probe{spot, place, {first}});
    if (!first->type.isPointer()) return;
    const Expression* second = draw();
    if (second && second != first && second->type.isPointer()) probe.operands.push_back(second);
  }

  void insertCopies(Probe& probe) {
    ir::Function& function = program_.functions[probe.spot.first];
    const ir::PointId middle = function.pointCount++;
    const ir::PointId end = function.pointCount++;
    for (ir::Edge& edge : function.edges)
      if (edge.from == probe.spot.second) edge.from = end;
    probe.firstEdge = static_cast<ir::EdgeId>(function.edges.size());
    function.edges.push_back({probe.spot.second, middle, ir::Skip{}, probe.place});
    function.edges.push_back({middle, end, ir::Skip{}, probe.place});
    for (const Expression* operand : probe.operands) {
      const ir::VariableId copy = builder_.addVariable({.type = operand->type, .isTemporary = true});
      function.edges[probe.firstEdge + probe.copies.size()].operation = ir::Assign{builder_.variable(copy), operand};
      probe.copies.push_back(copy);
    }
  }

  void watchCopies() {
    std::map<Spot, Probe*> byEnd;
    for (Probe& probe : probes_)
      byEnd[{probe.spot.first, program_.functions[probe.spot.first].edges[probe.firstEdge + 1].to}] = &probe;
    const auto atPoint = [&](interpreter::View& view) {
      const auto found = byEnd.find({view.function(), view.point()});
      // Each visit has the same chance of being the one that is kept.
      if (found == byEnd.end() || dice_.below(++found->second->visits) != 0) return;
      Probe& probe = *found->second;
      probe.isInFirstCall = view.depth() == 1;
      probe.values.clear();
      for (const ir::VariableId copy : probe.copies)
        if (const auto value = view.valueOf(copy)) probe.values.push_back(*value);
    };
    watchRuns(trial_, program_, {.atPoint = atPoint});
  }

  /// The pointer as an expression that means the same wherever the probe stands; null if there is none.
  const Expression* nameOf(const Target& target, const Probe& probe) {
    if (target.kind == Target::Kind::Function && target.offset == 0) return builder_.function(target.id);
    if (target.kind != Target::Kind::Variable || target.offset < 0) return nullptr;
    const ir::Variable& variable = program_.variables[target.id];
    if (variable.owner ? !probe.isInFirstCall : trial_.sample.isOutside(variable.name)) return nullptr;
    return builder_.member(builder_.addressOf(target.id), static_cast<std::uint64_t>(target.offset));
  }

  /// A condition that was false at the probe's visit; null if there is none to be had.
  const Expression* falsehood(const Probe& probe) {
    if (probe.values.size() != probe.operands.size()) return nullptr;
    const Expression* operand = probe.operands.front();
    const interpreter::Value& value = probe.values.front();
    const auto compare = [&](Op op, const Expression* other) {
      const ir::Type truth = program_.pointerType.isPointer() ? ir::Type::integer(32, true) : ir::Type::unbounded();
      return builder_.compute(op, truth, operand, other, probe.place);
    };
    if (probe.operands.size() == 2) {
      const interpreter::Value& other = probe.values.back();
      const bool areEqual = value.integer == other.integer || tookPlaceOf(value, other) || tookPlaceOf(other, value);
      return compare(areEqual ? Op::NotEqual : Op::Equal, probe.operands.back());
    }
    const ir::Type type = operand->type;
    if (type.isFloat())
      return std::isnan(value.real) ? compare(Op::Equal, operand)
                                    : compare(Op::NotEqual, builder_.real(value.real, type));
    if (type.isUnbounded() && value.target) return nullptr;
    if (!type.isPointer() || value.integer.isZero())
      return compare(Op::NotEqual, builder_.constant(value.integer, type));
    const Expression* address = value.target ? nameOf(*value.target, probe) : nullptr;
    return address ? compare(Op::NotEqual, address) : compare(Op::Equal, builder_.zero(type));
  }

  /// The side branch comes back through a test that nothing passes, so that it is no new way out of a loop.
  void replaceCopiesByAssertion(const Probe& probe) {
    std::vector<ir::Edge>& edges = program_.functions[probe.spot.first].edges;
    ir::Edge& first = edges[probe.firstEdge];
    ir::Edge& second = edges[probe.firstEdge + 1];
    first.operation = second.operation = ir::Skip{};
    const Expression* condition = falsehood(probe);
    if (!condition) return;
    first.operation = ir::Assert{condition};
    second.operation = ir::Assume{builder_.zero(condition->type)};
    edges.push_back({first.from, second.to, ir::Skip{}, probe.place});
    failures_.push_back({ir::CheckKind::Assert, probe.place, "planted: " + ir::toString(program_, *condition)});
    ++trial_.tally["failures planted"];
  }

  Trial& trial_;
  Dice dice_;
  ir::Program& program_;
  ir::ProgramBuilder builder_;
  std::vector<Probe> probes_;
  std::vector<interpreter::Failure> failures_;
};

} // namespace

std::vector<interpreter::Failure> plantFailures(Trial& trial, ir::Program& whole) {
  return Planter(trial, whole).plant();
}

} // namespace kildall::testing
