#include "kildall/ir/builder.hpp"

#include "kildall/ir/arithmetic.hpp"

#include <algorithm>

namespace kildall::ir {
namespace {

bool isConstant(const Expression* expression) { return expression->op == Op::Constant; }

std::uint32_t intern(const std::string& name, std::vector<std::string>& names,
                     std::unordered_map<std::string, std::uint32_t>& numbers) {
  const auto [entry, isNew] = numbers.try_emplace(name, static_cast<std::uint32_t>(names.size()));
  if (isNew) names.push_back(name);
  return entry->second;
}

} // namespace

VariableId ProgramBuilder::addVariable(Variable variable) {
  const auto id = static_cast<VariableId>(program_.variables.size());
  if (variable.type) variable.size = variable.type->size();
  if (variable.owner) program_.functions[*variable.owner].locals.push_back(id);
  program_.variables.push_back(std::move(variable));
  return id;
}

FunctionId ProgramBuilder::addFunction(std::string name, Place place) {
  program_.functions.push_back({.name = std::move(name), .place = place});
  return static_cast<FunctionId>(program_.functions.size() - 1);
}

const Expression* ProgramBuilder::add(Expression node) {
  node.depth = static_cast<std::uint16_t>(
      1 + std::max<unsigned>(node.left ? node.left->depth : 0, node.right ? node.right->depth : 0));
  if (node.depth > maxExpressionDepth)
    program_.sources.fail(node.place,
                          "this expression is more than " + std::to_string(maxExpressionDepth) + " operators deep",
                          ErrorKind::Limit);
  return &program_.expressions.emplace_back(std::move(node));
}

const Expression* ProgramBuilder::constant(Integer value, Type type, Place place) {
  return add({.op = Op::Constant, .type = type, .place = place, .value = std::move(value)});
}

const Expression* ProgramBuilder::real(double value, Type type, Place place) {
  return add({.op = Op::Constant, .type = type, .place = place, .real = roundTo(value, type)});
}

const Expression* ProgramBuilder::variable(VariableId id, Place place, bool isVolatile) {
  const Type type = program_.variables[id].type.value_or(Type{});
  return add({.op = Op::Variable, .type = type, .isVolatile = isVolatile, .id = id, .place = place});
}

const Expression* ProgramBuilder::addressOf(VariableId id, Place place) {
  return add({.op = Op::AddressOf, .type = program_.pointerType, .id = id, .place = place});
}

const Expression* ProgramBuilder::function(FunctionId id, Place place) {
  return add({.op = Op::Function, .type = program_.pointerType, .id = id, .place = place});
}

const Expression* ProgramBuilder::load(const Expression* address, Type type, Place place, bool isVolatile) {
  return add({.op = Op::Load, .type = type, .isVolatile = isVolatile, .place = place, .left = address});
}

const Expression* ProgramBuilder::cast(const Expression* operand, Type type, bool isExplicit) {
  if (operand->type == type) return operand;
  if (folds_ && isConstant(operand)) {
    const bool fromFloat = operand->type.isFloat();
    if (type.isFloat()) return real(fromFloat ? operand->real : toFloat(operand->value, type), type, operand->place);
    if (!fromFloat) return constant(wrap(operand->value, type), type, operand->place);
    if (const auto whole = truncate(operand->real, type)) return constant(*whole, type, operand->place);
  }
  return add({.op = Op::Cast, .type = type, .isSynthetic = !isExplicit, .place = operand->place, .left = operand});
}

const Expression* ProgramBuilder::unary(Op op, const Expression* operand, Place place) {
  return compute(op, operand->type, operand, nullptr, place);
}

const Expression* ProgramBuilder::binary(Op op, const Expression* left, const Expression* right, Place place) {
  return compute(op, left->type, left, right, place);
}

const Expression* ProgramBuilder::compute(Op op, Type type, const Expression* left, const Expression* right,
                                          Place place, bool isSynthetic) {
  if (folds_ && isConstant(left) && (!right || isConstant(right))) {
    const Expression& second = right ? *right : *left;
    if (left->type.isFloat())
      return isComparison(op) ? constant(compare(op, left->real, second.real) ? 1 : 0, type, place)
                              : real(computeFloat(op, type, left->real, second.real), type, place);
    const Computed<Integer> result = computeInteger(op, type, left->value, second.value);
    if (!result.failure) return constant(result.value, type, place);
  }
  return add({.op = op, .type = type, .isSynthetic = isSynthetic, .place = place, .left = left, .right = right});
}

const Expression* ProgramBuilder::logicalNot(const Expression* operand, Type type, Place place) {
  if (isComparison(operand->op) && !operand->left->type.isFloat())
    return compute(negated(operand->op), type, operand->left, operand->right, operand->place);
  return compute(Op::Equal, type, operand, zero(operand->type), place);
}

const Expression* ProgramBuilder::subscript(const Expression* index, const Integer& length, Place place) {
  if (folds_ && isConstant(index) && index->value >= 0 && index->value < length) return index;
  return add({.op = Op::Subscript, .type = index->type, .place = place, .left = index, .value = length});
}

const Expression* ProgramBuilder::element(const Expression* base, const Expression* index, std::uint64_t elementSize,
                                          Place place) {
  const Expression* bytes =
      elementSize == 1 ? index : compute(Op::Multiply, {}, index, constant(elementSize), place, true);
  if (isConstant(base) && isConstant(bytes)) return binary(Op::Add, base, bytes, place);
  return add({.op = Op::Add, .type = base->type, .place = place, .left = base, .right = bytes, .value = elementSize});
}

const Expression* ProgramBuilder::member(const Expression* base, std::uint64_t offset, std::string_view name,
                                         Place place) {
  if (name.empty() && offset == 0) return base;
  if (name.empty() || (folds_ && isConstant(base))) return binary(Op::Add, base, constant(offset), place);
  const std::uint32_t id = 1 + intern(std::string(name), program_.memberNames, memberNumbers_);
  return add({.op = Op::Add, .type = base->type, .id = id, .place = place, .left = base, .right = constant(offset)});
}

const Expression* ProgramBuilder::apply(const std::string& symbol, const std::vector<const Expression*>& arguments,
                                        Place place) {
  const auto node = [&](const std::string& name, const Expression* left, const Expression* right) {
    const std::uint32_t id = intern(name, program_.symbols, symbolNumbers_);
    return add({.op = Op::Apply, .id = id, .place = place, .left = left, .right = right});
  };
  const Expression* rest = nullptr;
  for (std::size_t i = arguments.size(); i > 1; --i) rest = rest ? node(",", arguments[i - 1], rest) : arguments[i - 1];
  return node(symbol, arguments.empty() ? nullptr : arguments.front(), rest);
}

FunctionBuilder::FunctionBuilder(ProgramBuilder& builder, FunctionId id)
    : builder_(builder), id_(id), function_(builder.program().functions[id]), here_(2), mergedInto_{0, 1, 2} {
  function_.hasBody = true;
}

VariableId FunctionBuilder::addLocal(Variable variable) {
  variable.owner = id_;
  return builder_.addVariable(std::move(variable));
}

VariableId FunctionBuilder::addTemporary(Type type, Place place, std::string name) {
  if (name.empty()) name = "tmp" + std::to_string(++temporaries_);
  return addLocal({.name = std::move(name), .place = place, .type = type, .isTemporary = true});
}

PointId FunctionBuilder::newPoint() {
  mergedInto_.push_back(static_cast<PointId>(mergedInto_.size()));
  return mergedInto_.back();
}

PointId FunctionBuilder::representative(PointId point) {
  while (mergedInto_[point] != point) point = mergedInto_[point] = mergedInto_[mergedInto_[point]];
  return point;
}

void FunctionBuilder::addEdge(PointId to, Operation operation, Place place) {
  if (to != nowhere) function_.edges.push_back({here_, to, std::move(operation), place});
}

void FunctionBuilder::emit(Operation operation, Place place) {
  const PointId next = newPoint();
  addEdge(next, std::move(operation), place);
  here_ = next;
}

void FunctionBuilder::assign(VariableId target, const Expression* value, Place place) {
  emit(Assign{builder_.variable(target, place), value}, place);
}

void FunctionBuilder::jump(PointId target) {
  if (target != nowhere) {
    if (representative(target) == representative(here_))
      addEdge(target, Skip{}, {}); // an empty endless loop
    else
      mergedInto_[representative(here_)] = representative(target);
  }
  stop();
}

void FunctionBuilder::enter(PointId point) {
  mergedInto_[representative(here_)] = representative(point);
  here_ = point;
}

void FunctionBuilder::branch(const Expression* condition, PointId ifTrue, PointId ifFalse, Place place) {
  addEdge(ifTrue, Assume{condition, true}, place);
  addEdge(ifFalse, Assume{condition, false}, place);
  stop();
}

void FunctionBuilder::bothOutcomes(const Test& test, const std::function<Operation(int)>& operation, Place place) {
  const PointId ifTrue = newPoint();
  const PointId ifFalse = newPoint();
  const PointId done = newPoint();
  test(ifTrue, ifFalse);
  for (const PointId start : {ifTrue, ifFalse}) {
    resume(start);
    addEdge(done, operation(start == ifTrue ? 1 : 0), place);
  }
  resume(done);
}

void FunctionBuilder::assignTruth(VariableId target, Place place, const Test& test) {
  const Expression* variable = builder_.variable(target, place);
  bothOutcomes(
      test,
      [&](int outcome) {
        return Assign{variable, builder_.constant(outcome, variable->type)};
      },
      place);
}

const Expression* FunctionBuilder::truthValue(Type type, Place place, const Test& test) {
  const VariableId result = addTemporary(type, place);
  assignTruth(result, place, test);
  return builder_.variable(result, place);
}

void FunctionBuilder::assertion(Type type, Place place, const Test& test) {
  bothOutcomes(
      test, [&](int outcome) { return Assert{builder_.constant(outcome, type)}; }, place);
}

const Expression* FunctionBuilder::spill(const Expression* expression, std::string name) {
  const VariableId temporary = addTemporary(expression->type, expression->place, std::move(name));
  assign(temporary, expression, expression->place);
  return builder_.variable(temporary, expression->place);
}

const Expression* FunctionBuilder::shallow(const Expression* expression) {
  constexpr unsigned headroom = 16;
  return expression->depth + headroom > maxExpressionDepth ? spill(expression) : expression;
}

Statement FunctionBuilder::beginStatement(Place place) const {
  return {place, here_, here_, static_cast<EdgeId>(function_.edges.size())};
}

void FunctionBuilder::endStatement(Statement statement, PointId after) {
  statement.after = after;
  statement.endEdge = static_cast<EdgeId>(function_.edges.size());
  if (statement.endEdge > statement.firstEdge) function_.statements.push_back(statement);
}

void FunctionBuilder::close() {
  jump(Function::exit);
  const PointId start = representative(2);
  std::vector<Edge>& edges = function_.edges;
  const bool isEntered =
      std::any_of(edges.begin(), edges.end(), [&](const Edge& edge) { return representative(edge.to) == start; });
  if (isEntered || start == Function::exit)
    edges.push_back({Function::entry, start, Skip{}, function_.place});
  else
    mergedInto_[start] = Function::entry;

  std::vector<PointId> numbers(mergedInto_.size(), nowhere);
  numbers[Function::entry] = Function::entry;
  numbers[Function::exit] = Function::exit;
  const auto renumber = [&](PointId& point) {
    PointId& number = numbers[representative(point)];
    if (number == nowhere) number = function_.pointCount++;
    point = number;
  };
  for (Edge& edge : edges) renumber(edge.from);
  for (Edge& edge : edges) renumber(edge.to);
  for (Statement& statement : function_.statements) {
    renumber(statement.before);
    renumber(statement.after);
  }
  std::stable_sort(function_.statements.begin(), function_.statements.end(),
                   [](const Statement& a, const Statement& b) { return a.place < b.place; });
}

void finish(Program& program) {
  SiteId site = 0;
  for (Expression& expression : program.expressions) {
    expression.site = site++;
    if (expression.op == Op::AddressOf) program.variables[expression.id].isAddressTaken = true;
  }
  for (Function& function : program.functions) {
    function.outgoing.assign(function.pointCount, {});
    function.incoming.assign(function.pointCount, {});
    for (EdgeId id = 0; id < function.edges.size(); ++id) {
      Edge& edge = function.edges[id];
      edge.site = site++;
      function.outgoing[edge.from].push_back(id);
      function.incoming[edge.to].push_back(id);
    }
  }
  program.siteCount = site;
}

} // namespace kildall::ir
