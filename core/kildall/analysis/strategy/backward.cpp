#include "kildall/analysis/strategy/backward.hpp"

#include "kildall/analysis/results/invariants.hpp"
#include "kildall/analysis/semantics/conditions.hpp"
#include "kildall/ir/graph.hpp"
#include "kildall/solver/solve.hpp"

#include <algorithm>

namespace kildall::analysis {

using domain::Dim;
using domain::Domain;

namespace {

constexpr std::size_t maxSharedScalars = 12;
constexpr std::size_t maxLayers = 4;
constexpr Dim firstSavedDim = (1U << 29) + (1U << 20);

} // namespace

/// One layer's equations: forward or backward, within the layer before.
class BackwardAnalysis::Problem {
public:
  using Value = Domain;

  Problem(BackwardAnalysis& analysis, const Layer& within, const std::vector<CheckSite>& checks, bool isBackward)
      : analysis_(analysis), within_(within), checks_(checks), isBackward_(isBackward) {}

  Domain bottom() const { return {}; }
  Domain initial(ir::PointId point) const { return isBackward_ ? Domain() : within_[point]; }
  bool leq(const Domain& a, const Domain& b) const { return a.leq(b); }
  Domain join(Domain a, const Domain& b) const {
    a.join(b);
    return a;
  }
  Domain widen(ir::PointId, Domain old, const Domain& next) const {
    old.widen(next, {-1, 0, 1});
    return old;
  }

  Domain transfer(ir::EdgeId id, Domain value) {
    const ir::Edge& edge = analysis_.function_.edges[id];
    if (isBackward_)
      return join(analysis_.before(id, within_[edge.from], value),
                  analysis_.failingOn(id, within_[edge.from], checks_));
    value.meet(within_[edge.from]);
    value = analysis_.after(id, value);
    value.meet(within_[edge.to]);
    return value;
  }

private:
  BackwardAnalysis& analysis_;
  const Layer& within_;
  const std::vector<CheckSite>& checks_;
  bool isBackward_;
};

BackwardAnalysis::BackwardAnalysis(ProgramFacts& facts, const Settings& settings, const Outcome& forward,
                                   Budget& budget)
    : engine_(facts, settings, budget, forward.exposed), calls_(engine_.calls()), budget_(budget),
      activation_(calls_, {settings.entry, nullptr}), function_(facts.program.functions[settings.entry]),
      states_(function_.pointCount) {
  for (ir::PointId point = 0; point < function_.pointCount; ++point)
    if (const States* states = forward.findings.states.find(Findings::keyOf(settings.entry, point)))
      states_[point] = joinAll(*states);
  for (ir::VariableId id = 0; id < facts.program.variables.size(); ++id)
    if (const ir::Variable& variable = facts.program.variables[id];
        variable.type && (!variable.owner || variable.isAddressTaken))
      shared_.push_back(id);
}

bool BackwardAnalysis::applies() {
  // The sizes of allocated objects are variables too, which the backward step does not restore.
  bool allocates = false;
  for (const State& state : states_)
    for (const ObjectId object : state.holders()) allocates = allocates || object >= calls_.program.variables.size();
  const bool hasCallbacks = !calls_.exposure.consultFunctions().empty();
  return shared_.size() <= maxSharedScalars && !allocates && !hasCallbacks &&
         !calls_.facts.mayRecurse(calls_.settings.entry);
}

State BackwardAnalysis::stateAt(ir::PointId point, const Domain& numbers) const {
  State state = states_[point];
  if (!state.isBottom()) state.numbers = numbers;
  return state;
}

Domain BackwardAnalysis::after(ir::EdgeId edge, const Domain& numbers) {
  State state = stateAt(function_.edges[edge].from, numbers);
  States results;
  if (!state.isBottom()) calls_.reporter.isolate([&] { followEdge(calls_, edge, std::move(state), results); });
  return joinAll(std::move(results)).numbers;
}

/// Steps forward with a copy of what the edge may change, keeps the states that arrive in `wanted`, and restores the
/// copy. So the forward transfer functions serve for both directions.
Domain BackwardAnalysis::before(ir::EdgeId edge, const Domain& known, const Domain& wanted) {
  if (wanted.isBottom()) return {};
  const ir::Operation& operation = function_.edges[edge].operation;
  const auto assigned = ir::assignedVariable(operation);
  const bool changesOneAtMost =
      std::holds_alternative<ir::Skip>(operation) || std::holds_alternative<ir::Assume>(operation) ||
      std::holds_alternative<ir::Assert>(operation) || (assigned && !std::holds_alternative<ir::Call>(operation));
  domain::Dims changed = changesOneAtMost ? domain::Dims() : shared_;
  if (assigned) domain::insert(changed, *assigned);
  if (const auto* declare = std::get_if<ir::Declare>(&operation)) changed = {declare->variable};
  Domain numbers = known;
  for (Dim i = 0; i < changed.size(); ++i) numbers.assign(firstSavedDim + i, Term::variable(changed[i]));
  numbers = after(edge, numbers);
  numbers.meet(wanted);
  for (Dim i = 0; i < changed.size(); ++i) {
    numbers.assign(changed[i], Term::variable(firstSavedDim + i));
    numbers.forget(firstSavedDim + i);
  }
  return numbers;
}

bool BackwardAnalysis::mayFailOn(const ir::Edge& edge, const CheckSite& check) const {
  const auto* call = std::get_if<ir::Call>(&edge.operation);
  const bool entersProgram =
      call && (call->callee->op != ir::Op::Function || calls_.program.functions[call->callee->id].hasBody);
  return check.edge == &edge || (entersProgram && check.function != calls_.settings.entry);
}

Domain BackwardAnalysis::failingOn(ir::EdgeId id, const Domain& known, const std::vector<CheckSite>& checks) {
  const ir::Edge& edge = function_.edges[id];
  const State start = stateAt(edge.from, known);
  if (start.isBottom()) return {};
  Domain failing;
  for (const CheckSite& check : checks) {
    if (!mayFailOn(edge, check)) continue;
    if (check.edge != &edge || (!check.expression && std::holds_alternative<ir::Call>(edge.operation))) return known;
    calls_.stack.edge = &edge;
    const auto joinWhere = [&](const ir::Expression& operand,
                               const std::function<domain::Constraint(const Term&)>& fails) {
      State state = start;
      calls_.reporter.isolate([&] {
        const Operand value = Evaluator(calls_, state).evaluate(operand);
        if (value.value.targets.isPlain() && !state.isBottom()) state.numbers.assume(fails(value.asTerm()));
      });
      failing.join(state.numbers);
    };
    if (check.kind == ir::CheckKind::Assert) {
      State state = start;
      calls_.reporter.isolate(
          [&] { Conditions(calls_, state).assume(*std::get<ir::Assert>(edge.operation).condition, false); });
      failing.join(state.numbers);
    } else if (check.kind == ir::CheckKind::Division) {
      joinWhere(*check.expression->right, [](const Term& divisor) { return equal(divisor, 0); });
    } else if (check.expression && check.expression->op == ir::Op::Subscript && !check.expression->right) {
      joinWhere(*check.expression->left, [](const Term& index) { return less(index, 0); });
      joinWhere(*check.expression->left, [&](const Term& index) { return lessEqual(check.expression->value, index); });
    } else {
      return known;
    }
  }
  return failing;
}

BackwardAnalysis::Result BackwardAnalysis::analyse(const std::vector<CheckSite>& checks) {
  Result result;
  result.layers.emplace_back();
  for (const State& state : states_) result.layers.back().push_back(state.numbers);
  const graph::FlowGraph backwards = ir::backwardFlow(function_);
  solver::Options options;
  options.delay = 3;
  while (result.layers.size() < maxLayers && !result.isImpossible) {
    const bool isBackward = result.layers.size() % 2 == 1;
    const graph::FlowGraph& graph = isBackward ? backwards : calls_.facts.of(calls_.settings.entry).graph;
    Problem problem(*this, result.layers.back(), checks, isBackward);
    solver::Solution<Domain> solution = solver::solve(graph, problem, options, budget_);
    if (solver::recheck(graph, problem, solution)) break;
    result.isImpossible = isBackward && solution.values[ir::Function::entry].isBottom();
    result.layers.push_back(std::move(solution.values));
  }
  return result;
}

/// Whether it may change a variable that was `used` before, which then no longer holds what the run started from.
bool BackwardAnalysis::overwritesInput(const ir::Operation& operation, domain::Dims& used) const {
  ir::forEachOperand(operation, [&](const ir::Expression& operand) {
    ir::forEachNode(operand, [&](const ir::Expression& node) {
      if (node.op == ir::Op::Variable) domain::insert(used, node.id);
    });
  });
  const auto assigned = ir::assignedVariable(operation);
  const bool mayStore = std::holds_alternative<ir::Call>(operation) || std::holds_alternative<ir::Copy>(operation) ||
                        std::holds_alternative<ir::Clear>(operation) ||
                        (std::holds_alternative<ir::Assign>(operation) && !assigned);
  const auto isInReach = [&](Dim id) {
    return calls_.program.variables[id].owner && calls_.program.variables[id].isAddressTaken;
  };
  if (mayStore && std::any_of(used.begin(), used.end(), isInReach)) return true;
  return assigned && !domain::insert(used, *assigned) && !calls_.program.variables[*assigned].isTemporary;
}

std::string BackwardAnalysis::describeInputs(const Layer& layer, const std::vector<CheckSite>& checks) const {
  const graph::WeakOrder& order = calls_.facts.of(calls_.settings.entry).graph.order;
  ir::PointId chosen = ir::Function::entry;
  domain::Dims written;
  domain::Dims hidden;
  domain::Dims used;
  for (const ir::Parameter& parameter : function_.parameters) domain::insert(used, parameter.variable);
  // A run that has failed is in no later state, so the walk ends where the first one can.
  const auto mayFail = [&](ir::EdgeId edge) {
    return std::any_of(checks.begin(), checks.end(),
                       [&](const CheckSite& check) { return mayFailOn(function_.edges[edge], check); });
  };
  for (ir::PointId point = chosen; !order.isHead(point);) {
    std::vector<ir::EdgeId> open = function_.outgoing[point];
    if (std::any_of(open.begin(), open.end(), mayFail)) break;
    std::erase_if(open, [&](ir::EdgeId edge) { return layer[function_.edges[edge].to].isBottom(); });
    if (open.size() != 1) break;
    const ir::Operation& operation = function_.edges[open.front()].operation;
    if (overwritesInput(operation, used)) break;
    point = function_.edges[open.front()].to;
    const auto assigned = ir::assignedVariable(operation);
    if (assigned && std::holds_alternative<ir::Assign>(operation)) domain::insert(written, *assigned);
    if (std::holds_alternative<ir::Assign>(operation) ||
        (!assigned && !std::holds_alternative<ir::Declare>(operation)) || order.isHead(point))
      continue;
    chosen = point;
    hidden = written;
  }
  domain::Dims shown = function_.locals;
  std::sort(shown.begin(), shown.end());
  // A variable that is computed from the inputs says nothing new, unless it is how an input got its name.
  std::erase_if(shown, [&](Dim id) {
    return !calls_.program.variables[id].type || calls_.program.variables[id].isTemporary ||
           (domain::contains(hidden, id) && states_[chosen].numbers.rangeOf(id).constant());
  });
  const auto hasNamesake = [&](Dim id) {
    return std::any_of(function_.locals.begin(), function_.locals.end(), [&](Dim other) {
      return other != id && calls_.program.variables[other].name == calls_.program.variables[id].name;
    });
  };
  std::erase_if(shown, hasNamesake);
  const Invariant invariant = Describer(calls_.objects).describe({stateAt(chosen, layer[chosen])}, shown);
  return invariant.isReachable && !invariant.cases.front().empty()
             ? domain::toText(invariant.cases, namesOf(calls_.program))
             : "";
}

} // namespace kildall::analysis
