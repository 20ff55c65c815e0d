#include "kildall/analysis/results/memory_facts.hpp"

#include "kildall/analysis/results/invariants.hpp"
#include "kildall/ir/printer.hpp"
#include "kildall/memory/domains.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

using domain::Dim;
using domain::Dims;

/// The name of a ghost, less the offset that it counts from.
using GhostNames = std::map<Dim, std::pair<std::string, Integer>>;

std::optional<std::string> describeSegment(const Objects& objects, const State& state, const memory::Fact& segment,
                                           const std::string& array, const Dims& integers) {
  if (segment.value.isBottom() || segment.value.mayBeUninitialised()) return std::nullopt;
  const Term length = Term::variable(segment.ghost) - Integer(segment.offset);
  const Bound least = state.numbers.bounds(length).low();
  std::string end = least > Integer(segment.stride) ? floorDiv(least.value(), segment.stride).toString() : "";
  for (const Dim variable : integers)
    if (const Range range = state.numbers.rangeOf(variable);
        !range.constant() && range.high() * Integer(segment.stride) > least &&
        state.numbers.entails(lessEqual(Term::variable(variable) * Integer(segment.stride), length)))
      end = objects.program().variables[variable].name;
  if (end.empty()) return std::nullopt;
  const std::string value = describeValue(objects, segment.value, segment.type);
  // The array may be declared with the other sign.
  const bool isOfEitherSign = !segment.type.isMachineInteger() ||
                              segment.value.number.isWithin({0, ir::Type::integer(segment.type.bits, true).max()});
  const bool saysNothing = !isOfEitherSign || Value::any(segment.type).leq(segment.value);
  if (segment.stride != segment.type.size()) return array + "[0.." + end + ") has its first field initialised";
  return array + "[0.." + end + ")" + (saysNothing ? " initialised" : (value.front() == '[' ? " ∈ " : " = ") + value);
}

bool endsInside(const State& state, ObjectId id, const memory::Fact& string) {
  const Object& object = *state.object(id);
  return state.numbers.rangeOf(string.ghost).high() < object.size.low() ||
         (object.hasSizeVariable && state.numbers.entails(less(Term::variable(string.ghost), Term::variable(id))));
}

/// The constraints that mention a named ghost, and nothing that has no name.
std::string describeNumbers(const ir::Program& program, domain::Domain numbers, const GhostNames& ghosts,
                            const Dims& integers, const std::map<Dim, Interval>& limits) {
  const auto isGhost = [&](Dim dim) { return ghosts.contains(dim); };
  for (const domain::Constraint& fact : numbers.constraints())
    for (const Dim dim : fact.dims())
      if (!isGhost(dim) && !domain::contains(integers, dim)) numbers.forget(dim);
  for (const auto& [ghost, name] : ghosts) numbers.assign(ghost, Term::variable(ghost) - name.second);
  domain::Constraints known = domain::minimise(numbers.constraints()).value_or(domain::Constraints());
  std::erase_if(known, [&](const domain::Constraint& fact) {
    const Dims dims = fact.dims();
    if (std::none_of(dims.begin(), dims.end(), isGhost)) return true;
    if (dims.size() != 1 || fact.relation != domain::Relation::LessEqual) return false;
    const Interval& limit = limits.at(dims.front());
    return fact.left.constant() ? limit.low() >= *fact.left.constant()
                                : fact.right.constant() && limit.high() <= *fact.right.constant();
  });
  domain::Names names = namesOf(program);
  names.variable = [&](Dim dim) { return isGhost(dim) ? ghosts.at(dim).first : program.variables[dim].name; };
  return known.empty() ? "" : domain::toText({known}, names);
}

} // namespace

memory::Shape shapeAt(const Objects& objects, const States& states, ir::VariableId variable) {
  using memory::Shape;
  Shape widest = Shape::Unknown;
  for (const State& state : states) {
    if (!objects.isScalarVariable(variable) || state.valueOf(variable).mayBeUninitialised()) return Shape::Unknown;
    if (state.valueOf(variable).isZero()) continue;
    const Shape shape = memory::describeShape(state, state.valueOf(variable));
    if (shape == Shape::Unknown) return shape;
    widest = std::max(widest, shape);
  }
  return widest;
}

MemoryFacts::MemoryFacts(const Objects& objects, const ir::Function& function) : objects_(objects) {
  const auto addAll = [&](const ir::Expression& root) {
    ir::forEachNode(root, [&](const ir::Expression& node) {
      const bool isWholeScalar = node.op == ir::Op::Load && node.value.isZero() && !node.isSynthetic;
      if (isWholeScalar) addPath(*node.left, node, memory::storedType(node.type), 0);
      if (node.op == ir::Op::Add && !node.value.isZero()) addPath(*node.left, *node.left, {}, node.value.toInt64());
      const std::uint64_t stride = node.op == ir::Op::AddressOf ? objects.program().variables[node.id].elementSize : 0;
      if (stride != 0 || node.extent != 0 || (node.op == ir::Op::Variable && node.type.isPointer()))
        addPath(node, node, {}, static_cast<std::int64_t>(stride));
    });
  };
  for (const ir::Edge& edge : function.edges) {
    ir::forEachOperand(edge.operation, addAll);
    if (const auto* assign = std::get_if<ir::Assign>(&edge.operation)) addAll(*assign->target);
  }
}

void MemoryFacts::addPath(const ir::Expression& address, const ir::Expression& spelling, std::optional<ir::Type> type,
                          std::int64_t stride) {
  std::int64_t offset = 0;
  const ir::Expression* base = &address;
  for (; base->op == ir::Op::Add && base->right->op == ir::Op::Constant && base->right->value.isSmall();
       base = base->left)
    offset += base->right->value.toInt64();
  if (base->op != ir::Op::Variable && base->op != ir::Op::AddressOf) return;
  const bool isThroughPointer = base->op == ir::Op::Variable;
  const auto isSame = [&](const Path& path) {
    return path.variable == base->id && path.isThroughPointer == isThroughPointer && path.offset == offset &&
           path.type == type && path.stride == stride;
  };
  std::string text = ir::toString(objects_.program(), spelling);
  if (!type && text.starts_with('&')) text.erase(0, 1);
  const auto known = std::find_if(paths_.begin(), paths_.end(), isSame);
  if (known == paths_.end())
    paths_.push_back({base->id, isThroughPointer, offset, std::move(text), type, stride});
  else if (!type && text.size() > known->text.size()) // a struct starts where its first member does
    known->text = std::move(text);
}

std::vector<std::string> MemoryFacts::describe(const State& state, const Dims& shown, const Dims& integers) const {
  std::vector<std::string> sentences;
  GhostNames ghosts;
  std::map<Dim, Interval> limits;
  Dims segments;
  for (const Path& path : paths_) {
    if (!domain::contains(shown, path.variable)) continue;
    const Value base =
        path.isThroughPointer ? state.valueOf(path.variable) : Value::addressOf(objects_.only(path.variable));
    if (!objects_.isCertain(base.targets) || !base.number.constant() ||
        objects_.isScalarVariable(base.targets.objects().front()))
      continue;
    const Object* object = state.object(base.targets.objects().front());
    if (!object) continue;
    for (const memory::Fact& fact : object->facts) {
      if (*base.number.constant() + path.offset != fact.offset ||
          path.type.has_value() != (fact.domain == &memory::cells()))
        continue;
      if (fact.domain == &memory::segments() && fact.stride == path.stride && domain::insert(segments, fact.ghost)) {
        if (auto sentence = describeSegment(objects_, state, fact, path.text, integers))
          sentences.push_back(std::move(*sentence));
      } else if (fact.domain == &memory::strings() && endsInside(state, base.targets.objects().front(), fact)) {
        ghosts.try_emplace(fact.ghost, "strlen(" + path.text + ")", fact.offset);
        limits[fact.ghost] = Interval::atLeast(0);
      } else if (fact.domain == &memory::cells() && fact.type == path.type && !fact.type.isPointer() &&
                 object->contents.readAt(fact.offset, fact.type).targets.isPlain()) {
        ghosts.try_emplace(fact.ghost, path.text, 0);
        limits[fact.ghost] = limitsOf(fact.type);
      }
    }
  }
  if (std::string numbers =
          ghosts.empty() ? "" : describeNumbers(objects_.program(), state.numbers, ghosts, integers, limits);
      !numbers.empty())
    sentences.insert(sentences.begin(), std::move(numbers));
  return sentences;
}

} // namespace kildall::analysis
