#include "kildall/analysis/strategy/slices.hpp"

#include "kildall/ir/graph.hpp"

#include <algorithm>
#include <numeric>

namespace kildall::analysis {
namespace {

/// By point, the edges whose being taken decides that it is reached (Ferrante, Ottenstein and Warren, 1987).
std::vector<std::vector<ir::EdgeId>> controllingEdges(const ir::Function& function) {
  const graph::PointId end = function.pointCount;
  std::vector<graph::Arc> reversed;
  for (const ir::Edge& edge : function.edges) reversed.push_back({edge.to, edge.from});
  for (const graph::PointId last : graph::coveringRoots(graph::Digraph(end, reversed), {ir::Function::exit}))
    reversed.push_back({end, last});
  const graph::Dominators after(graph::Digraph(end + 1, std::move(reversed)), end);
  // A long chain of early returns would give each point all the tests before it; the nearest are enough to link them.
  constexpr std::size_t maxControls = 4;
  std::vector<std::vector<ir::EdgeId>> controls(end);
  for (ir::EdgeId id = 0; id < function.edges.size(); ++id)
    if (const ir::Edge& edge = function.edges[id]; function.outgoing[edge.from].size() > 1)
      for (graph::PointId point = edge.to;
           point < end && point != after.immediate(edge.from) && controls[point].size() < maxControls;
           point = after.immediate(point))
        controls[point].push_back(id);
  return controls;
}

bool isTest(const ir::Edge& edge) {
  return std::holds_alternative<ir::Assume>(edge.operation) || std::holds_alternative<ir::Assert>(edge.operation);
}

/// Whether it returns only for some arguments, as `assume` does.
bool mayStop(const ir::Function& function) {
  return std::any_of(function.edges.begin(), function.edges.end(), [&](const ir::Edge& edge) {
    return std::holds_alternative<ir::Halt>(edge.operation) ||
           (isTest(edge) && function.outgoing[edge.from].size() == 1);
  });
}

} // namespace

void Slice::add(const Slice& other) {
  checks.insert(checks.end(), other.checks.begin(), other.checks.end());
  objects.insert(objects.end(), other.objects.begin(), other.objects.end());
  edges.insert(edges.end(), other.edges.begin(), other.edges.end());
}

Dependences::Dependences(ProgramFacts& facts, const Outcome& outcome)
    : program_(facts.program), accesses_(outcome.accesses), objectCount_(facts.objects.count()),
      firstEdge_(objectCount_ + static_cast<Vertex>(program_.functions.size())), needs_(firstEdge_) {
  for (ir::FunctionId id = 0; id < program_.functions.size(); ++id) {
    const ir::Function& function = program_.functions[id];
    if (!function.edges.empty() &&
        outcome.isReached[function.edges[function.outgoing[ir::Function::entry].front()].site])
      addFunction(facts.of(id), id, outcome);
  }
  // An object's instances and older selves go with it.
  for (ObjectId object = 0; object < objectCount_; ++object)
    if (const ObjectId twin = facts.objects[object].kind == Objects::Kind::Instance ? facts.objects[object].id
                              : facts.objects.isRecent(object)                      ? object + 1
                                                                                    : object;
        twin != object) {
      needs_[object].push_back(twin);
      needs_[twin].push_back(object);
    }
}

const Location* Dependences::accessAt(ir::SiteId site) const {
  const auto found = accesses_.find(site);
  return found == accesses_.end() ? nullptr : &found->second;
}

void Dependences::addAccessed(ir::SiteId site, Vertices& objects) const {
  if (const Location* location = accessAt(site))
    objects.insert(objects.end(), location->targets.objects().begin(), location->targets.objects().end());
}

void Dependences::addRead(const ir::Expression& expression, Vertices& objects) const {
  ir::forEachNode(expression, [&](const ir::Expression& node) {
    if (node.op == ir::Op::Variable && !node.isVolatile) objects.push_back(node.id);
    if (node.op == ir::Op::Load && !node.isVolatile) addAccessed(node.site, objects);
  });
}

void Dependences::addFunction(FunctionFacts& facts, ir::FunctionId id, const Outcome& outcome) {
  const ir::Function& function = facts.function;
  const auto first = static_cast<Vertex>(needs_.size());
  needs_.resize(first + function.edges.size());
  const auto controlling = controllingEdges(function);
  for (const ir::Edge& edge : function.edges) {
    const Vertex vertex = firstEdge_ + static_cast<Vertex>(edges_.size());
    edges_.emplace_back(id, &edge);
    if (!outcome.isReached[edge.site]) continue;
    Vertices& controls = controls_[&edge];
    for (const ir::EdgeId test : controlling[edge.from]) controls.push_back(first + test);
    controls.push_back(vertexOf(id));
    needs_[vertex] = controls;
    Vertices changed;
    if (const auto assigned = ir::assignedVariable(edge.operation)) changed.push_back(*assigned);
    if (const auto* assign = std::get_if<ir::Assign>(&edge.operation)) addAccessed(assign->target->site, changed);
    addAccessed(edge.site, changed);
    addAccessed(edge.site, needs_[vertex]);
    if (std::holds_alternative<ir::Call>(edge.operation))
      addCall(edge, vertex, controls, outcome);
    else
      ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) {
        addRead(operand, needs_[vertex]);
        if (isTest(edge)) addRead(operand, changed); // a test tells of what it reads
      });
    for (const Vertex object : changed) needs_[object].push_back(vertex);
  }
}

void Dependences::addCall(const ir::Edge& edge, Vertex vertex, const Vertices& controls, const Outcome& outcome) {
  const auto& call = std::get<ir::Call>(edge.operation);
  addRead(*call.callee, needs_[vertex]);
  for (auto found = outcome.calls.lower_bound({edge.site, 0});
       found != outcome.calls.end() && found->first == edge.site; ++found) {
    const ir::Function& callee = program_.functions[found->second];
    Vertices& ofCallee = needs_[vertexOf(found->second)];
    ofCallee.insert(ofCallee.end(), controls.begin(), controls.end());
    addRead(*call.callee, ofCallee);
    if (callee.hasBody && callee.result) needs_[vertex].push_back(*callee.result);
    for (std::size_t i = 0; i < call.arguments.size(); ++i) {
      const bool isNamed = callee.hasBody && i < callee.parameters.size();
      const Vertex receiver = isNamed ? callee.parameters[i].variable : callee.variadicArguments.value_or(vertex);
      Vertices given;
      addRead(*call.arguments[i], given);
      needs_[receiver].insert(needs_[receiver].end(), given.begin(), given.end());
      if (isNamed && mayStop(callee))
        for (const Vertex object : given) needs_[object].push_back(receiver);
    }
  }
}

std::vector<Slice> Dependences::slicesOf(const std::vector<CheckSite>& checks) const {
  constexpr std::size_t unowned = ~std::size_t{0};
  std::vector<std::size_t> owners(needs_.size(), unowned); // the first check to need it
  std::vector<std::size_t> leaders(checks.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto leaderOf = [&](std::size_t check) {
    while (leaders[check] != check) check = leaders[check] = leaders[leaders[check]];
    return check;
  };
  for (std::size_t number = 0; number < checks.size(); ++number) {
    const CheckSite& check = checks[number];
    const auto controls = controls_.find(check.edge);
    Vertices pending = controls == controls_.end() ? Vertices() : controls->second;
    if (check.expression && check.expression->op == ir::Op::Load) addAccessed(check.site(), pending);
    if (check.expression) addRead(*check.expression, pending);
    if (!check.expression) addAccessed(check.site(), pending);
    if (!check.expression)
      ir::forEachOperand(check.edge->operation, [&](const ir::Expression& operand) { addRead(operand, pending); });
    // Being in one function links nothing, so each check walks through the functions for itself.
    std::set<Vertex> functions;
    while (!pending.empty()) {
      const Vertex vertex = pending.back();
      pending.pop_back();
      if (owners[vertex] != unowned) leaders[leaderOf(owners[vertex])] = leaderOf(number);
      if (isFunction(vertex) ? !functions.insert(vertex).second : std::exchange(owners[vertex], number) != unowned)
        continue;
      pending.insert(pending.end(), needs_[vertex].begin(), needs_[vertex].end());
    }
  }
  std::vector<Slice> slices(checks.size());
  for (std::size_t number = 0; number < checks.size(); ++number)
    slices[leaderOf(number)].checks.push_back(checks[number]);
  for (Vertex vertex = 0; vertex < needs_.size(); ++vertex)
    if (owners[vertex] != unowned && vertex < objectCount_)
      slices[leaderOf(owners[vertex])].objects.push_back(vertex);
    else if (owners[vertex] != unowned)
      slices[leaderOf(owners[vertex])].edges.push_back(edges_[vertex - firstEdge_]);
  std::erase_if(slices, [](const Slice& slice) { return slice.checks.empty(); });
  std::stable_sort(slices.begin(), slices.end(),
                   [](const Slice& a, const Slice& b) { return a.edges.size() < b.edges.size(); });
  return slices;
}

} // namespace kildall::analysis
