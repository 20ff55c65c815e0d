#include "kildall/analysis/results/invariants.hpp"

#include "kildall/domain/products.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::analysis {

using domain::Constraint;
using domain::Constraints;
using domain::contains;
using domain::Dim;
using domain::Dims;

namespace {

/// The line that a point belongs to: that of what comes next, or else of what came before.
std::uint32_t lineOf(const ir::Function& function, ir::PointId point) {
  for (const auto* edges : {&function.outgoing[point], &function.incoming[point]})
    for (const ir::EdgeId edge : *edges)
      if (const std::uint32_t line = function.edges[edge].place.line) return line;
  return function.place.line;
}

} // namespace

domain::Names namesOf(const ir::Program& program) {
  return {[&program](Dim dim) { return dim < program.variables.size() ? program.variables[dim].name : "?"; },
          [&program](std::uint32_t symbol) { return program.symbols[symbol]; }};
}

std::string describeValue(const Objects& objects, const Value& value, ir::Type type) {
  if (type.isFloat()) return value.real.toString();
  const Targets& targets = value.targets;
  if (targets.isPlain() && !type.isPointer()) return value.number.toString();
  if (type.isMachineInteger() && type.size() == 1) return "part of an address";
  const std::string offset = value.number.is(0) ? "" : " + " + value.number.toString();
  std::vector<std::string> parts;
  for (const ObjectId object : targets.objects())
    if (const std::string part = "&" + objects.nameOf(object) + offset; parts.empty() || parts.back() != part)
      parts.push_back(part);
  if (targets.has(Targets::Null) || (targets.has(Targets::Number) && value.number.is(0))) parts.emplace_back("null");
  if (targets.has(Targets::NearNull)) parts.push_back("null" + offset);
  if (targets.has(Targets::Dangling)) parts.emplace_back("dangling");
  if (targets.has(Targets::Number) && !value.number.is(0))
    parts.push_back(value.number.constant() ? value.number.toString() : "unknown");
  return joined(parts, " or ");
}

const Dims& Describer::variablesOf(ir::FunctionId function) {
  const auto [entry, isNew] = variables_.try_emplace(function);
  Dims& variables = entry->second;
  if (!isNew) return variables;
  variables = program_.functions[function].locals;
  for (const ir::Edge& edge : program_.functions[function].edges) {
    if (const auto assigned = ir::assignedVariable(edge.operation)) variables.push_back(*assigned);
    ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) {
      ir::forEachNode(operand, [&](const ir::Expression& node) {
        if (node.op == ir::Op::Variable || node.op == ir::Op::AddressOf) variables.push_back(node.id);
      });
    });
  }
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  std::erase_if(variables, [&](Dim id) {
    return program_.variables[id].isTemporary || (program_.variables[id].isReadOnly && !program_.variables[id].type);
  });
  return variables;
}

/// The one that the name stands for on the whole line, if that can be told: the last to be declared before it.
std::optional<Dim> Describer::meantOn(std::uint32_t line, ir::FunctionId function, const Dims& namesakes) const {
  const Place start = program_.functions[function].place;
  std::optional<Dim> innermost;
  Place latest;
  for (const Dim id : namesakes) {
    const ir::Variable& variable = program_.variables[id];
    const bool isLocal =
        variable.owner || variable.lastLine != 0 || (variable.place.file == start.file && start < variable.place);
    if (isLocal && variable.place.line > line) continue;
    if (isLocal && (variable.place.line == line || variable.lastLine == line)) return std::nullopt;
    if (!innermost || (isLocal && latest < variable.place)) {
      innermost = id;
      latest = isLocal ? variable.place : Place();
    }
  }
  return innermost;
}

Invariant Describer::describe(const States& states, ir::FunctionId function, ir::PointId point) {
  const std::uint32_t line = lineOf(program_.functions[function], point);
  Dims shown = variablesOf(function);
  std::erase_if(shown, [&](Dim id) {
    const ir::Variable& variable = program_.variables[id];
    return variable.lastLine != 0 && (line > variable.lastLine || line < variable.place.line);
  });
  const Dims inScope = shown;
  std::map<std::string_view, Dims> byName;
  for (const Dim id : inScope) byName[program_.variables[id].name].push_back(id);
  std::erase_if(shown, [&](Dim id) {
    const Dims& namesakes = byName[program_.variables[id].name];
    return namesakes.size() > 1 && id != meantOn(line, function, namesakes);
  });
  return describe(states, shown,
                  &memoryFacts_.try_emplace(function, objects_, program_.functions[function]).first->second);
}

std::vector<Constraints> Describer::casesOf(const State& state, const Dims& integers) const {
  const auto isShown = [&](Dim dim) {
    const auto factors = domain::factorsOf(dim, multiplied_);
    return factors ? contains(integers, factors->first) && contains(integers, factors->second)
                   : contains(integers, dim);
  };
  domain::Domain numbers = state.numbers;
  std::vector<Constraints> cases(1);
  if (numbers.traits().isSeparable) {
    numbers.constraints(&integers, cases.front());
  } else {
    for (const Constraints& each : state.numbers.cases())
      for (const Constraint& fact : each)
        for (const Dim dim : fact.dims())
          if (!isShown(dim)) numbers.forget(dim);
    cases = numbers.cases();
  }
  const auto saysNothing = [&](const Constraint& fact) {
    const Dims dims = fact.dims();
    if (!std::all_of(dims.begin(), dims.end(), isShown)) return true;
    if (fact.relation != domain::Relation::LessEqual || dims.size() != 1 || domain::factorsOf(dims[0], multiplied_))
      return false;
    const Interval limits = limitsOf(*program_.variables[dims[0]].type);
    return (fact.left.constant() && fact.right.isVariable() && limits.low() >= *fact.left.constant()) ||
           (fact.right.constant() && fact.left.isVariable() && limits.high() <= *fact.right.constant());
  };
  for (Constraints& each : cases) std::erase_if(each, saysNothing);
  return cases;
}

std::optional<VariableValue> Describer::valueOf(const State& state, ir::VariableId variable) const {
  if (const std::optional<ir::Type> type = program_.variables[variable].type) {
    Value value = state.valueOf(variable);
    const bool isInteger = value.targets.isPlain() && !type->isFloat() && !type->isPointer();
    if (isInteger) value.number = value.number.meet(limitsOf(objects_.typeOf(variable)));
    return VariableValue{variable, describeValue(objects_, value, *type),
                         isInteger ? std::optional(value.number) : std::nullopt};
  }
  const Object* object = state.object(variable);
  const std::optional<ir::Type> element =
      object != objects_.initial(variable) ? object->contents.typeAt(0) : std::nullopt;
  if (!element || element->size() != program_.variables[variable].elementSize ||
      object->size.low() < Integer(element->size()))
    return std::nullopt;
  std::uint64_t work = 0;
  const Value value = object->contents.read(
      {0, object->size.low().value().toInt64() - element->size(), element->size()}, *element, work);
  if (element->isMachineInteger() && limitsOf(*element).leq(value.number.interval()) &&
      value.number.congruence().isTop())
    return std::nullopt;
  return VariableValue{variable, describeValue(objects_, value, *element), std::nullopt};
}

Invariant Describer::describe(const States& states, const Dims& shown, const MemoryFacts* facts) const {
  Invariant invariant;
  const State all = joinAll(states);
  if (all.isBottom()) return invariant;
  Dims integers;
  std::vector<std::string> others;
  for (const Dim variable : shown) {
    const auto value = valueOf(all, variable);
    if (!value) continue;
    invariant.values.push_back(*value);
    const ir::Variable& declared = program_.variables[variable];
    const bool isAny =
        value->text == "unknown" || value->text == FloatRange::any().toString() || value->text == Range().toString();
    if (value->range)
      integers.push_back(variable);
    else if (const auto shape = shapeAt(objects_, states, variable); shape != memory::Shape::Unknown)
      others.push_back((shape == memory::Shape::List ? "list(" : "tree(") + declared.name + ")");
    else if (!isAny)
      others.push_back(declared.name + (declared.type ? "" : "[…]") + (value->text.front() == '[' ? " ∈ " : " = ") +
                       value->text);
  }
  if (facts)
    for (std::string& fact : facts->describe(all, shown, integers)) others.push_back(std::move(fact));
  for (const State& state : states)
    for (Constraints& each : casesOf(state, integers)) invariant.cases.push_back(std::move(each));
  invariant.cases = domain::minimise(invariant.cases);
  if (invariant.cases.empty()) return {};
  for (Constraints& each : invariant.cases)
    for (Constraint& fact : each)
      fact = fact.substitute([&](Dim dim) {
        const auto factors = domain::factorsOf(dim, multiplied_);
        return factors ? Term::variable(factors->first) * Term::variable(factors->second) : Term();
      });
  invariant.isReachable = true;
  const std::string numbers = domain::toText(invariant.cases, namesOf(program_));
  if (others.empty() || !invariant.cases.front().empty())
    others.insert(others.begin(), invariant.cases.size() > 1 && !others.empty() ? "(" + numbers + ")" : numbers);
  invariant.text = joined(others, " ∧ ");
  return invariant;
}

} // namespace kildall::analysis
