#include "kildall/analysis/results/reach.hpp"

#include <algorithm>

namespace kildall::analysis {

Reach::Reach(ProgramFacts& facts, const std::vector<bool>& isReached, const std::map<ir::SiteId, Fault>& stops)
    : facts_(facts), program_(facts.program), isReached_(isReached) {
  for (ir::FunctionId id = 0; id < program_.functions.size() && !stops.empty(); ++id)
    for (const ir::Edge& edge : program_.functions[id].edges)
      if (const auto stop = stops.find(edge.site); stop != stops.end() && !program_.functions[id].isLibrary &&
                                                   isReached[edge.site] && isReached[stop->second.edge->site])
        markFrom(id, edge.to, stop->second);
}

bool Reach::isReached(const ir::Function& function, ir::PointId point) const {
  return function.outgoing[point].empty() || isReached_[function.edges[function.outgoing[point].front()].site];
}

bool Reach::isBehindFault(const ir::Function& function, ir::PointId point) const {
  return !function.outgoing[point].empty() && faultBefore(function.edges[function.outgoing[point].front()]);
}

std::optional<std::size_t> Reach::faultBefore(const ir::Edge& edge) const {
  const auto found = faultBefore_.find(edge.site);
  return found == faultBefore_.end() ? std::nullopt : std::optional(found->second);
}

void Reach::markFrom(ir::FunctionId function, ir::PointId point, const Fault& fault) {
  const auto isSame = [&](const Fault& other) { return other.site == fault.site && other.kind == fault.kind; };
  const auto number = static_cast<std::size_t>(std::find_if(faults_.begin(), faults_.end(), isSame) - faults_.begin());
  std::vector<std::pair<ir::FunctionId, ir::PointId>> pending{{function, point}};
  bool hasEnteredAddressed = false;
  while (!pending.empty()) {
    const auto [id, at] = pending.back();
    pending.pop_back();
    const ir::Function& body = program_.functions[id];
    if (!body.hasBody || isReached(body, at) || isBehindFault(body, at)) continue;
    if (number == faults_.size()) faults_.push_back(fault);
    for (const ir::EdgeId each : body.outgoing[at]) {
      const ir::Edge& edge = body.edges[each];
      faultBefore_[edge.site] = number;
      pending.emplace_back(id, edge.to);
      const auto* call = std::get_if<ir::Call>(&edge.operation);
      if (!call) continue;
      if (call->callee->op != ir::Op::Function && !std::exchange(hasEnteredAddressed, true))
        for (const ir::FunctionId callee : facts_.addressedFunctions())
          pending.emplace_back(callee, ir::Function::entry);
      ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) {
        if (operand.op == ir::Op::Function) pending.emplace_back(operand.id, ir::Function::entry);
      });
    }
  }
}

std::vector<DeadCode> Reach::deadCode() const {
  std::vector<DeadCode> dead;
  for (const ir::Function& function : program_.functions) {
    if (!function.hasBody || function.isLibrary || !isReached(function, ir::Function::entry)) continue;
    const auto isLive = [&](const ir::Statement& statement) {
      return isReached(function, statement.before) || isBehindFault(function, statement.before);
    };
    if (std::all_of(function.statements.begin(), function.statements.end(), isLive)) continue;
    // A line is dead only if all of its statements are: a macro such as `assume` hides a branch that is meant to be.
    std::set<std::uint32_t> liveLines;
    for (const ir::Statement& statement : function.statements)
      if (isLive(statement)) liveLines.insert(statement.place.line);
    bool continuesRun = false;
    for (const ir::Statement& statement : function.statements) {
      const bool isDead = !liveLines.contains(statement.place.line);
      if (isDead && continuesRun)
        dead.back().lastLine = std::max(dead.back().lastLine, statement.place.line);
      else if (isDead)
        dead.push_back({statement.place, statement.place.line});
      continuesRun = isDead;
    }
  }
  return dead;
}

Coverage Reach::coverage() const {
  Coverage coverage;
  for (ir::FunctionId id = 0; id < program_.functions.size(); ++id) {
    const ir::Function& function = program_.functions[id];
    if (!function.hasBody || function.isLibrary) continue;
    ++coverage.functions;
    coverage.statements += function.statements.size();
    if (!isReached(function, ir::Function::entry)) {
      if (!isBehindFault(function, ir::Function::entry)) coverage.uncalled.push_back(id);
      continue;
    }
    ++coverage.functionsReached;
    for (const ir::Statement& statement : function.statements)
      coverage.statementsReached += isReached(function, statement.before) ? 1 : 0;
  }
  std::stable_sort(coverage.uncalled.begin(), coverage.uncalled.end(), [&](ir::FunctionId a, ir::FunctionId b) {
    return program_.functions[a].place < program_.functions[b].place;
  });
  return coverage;
}

} // namespace kildall::analysis
