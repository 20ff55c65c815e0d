#include "kildall/dataflow/analyses.hpp"
#include "kildall/ir/graph.hpp"

#include <algorithm>
#include <tuple>

namespace kildall::dataflow {
namespace {

/// Puts "a@5" before "a@10".
bool isNaturallyBefore(std::string_view a, std::string_view b) {
  const auto key = [](std::string_view text) {
    const std::size_t stem = text.find_last_not_of("0123456789") + 1;
    return std::tuple(text.substr(0, stem), text.size(), text);
  };
  return key(a) < key(b);
}

/// Both edges of a branch evaluate its condition, and so find the same things.
void sortAndMerge(std::vector<Finding>& findings) {
  const auto key = [](const Finding& finding) { return std::tie(finding.place, finding.kind); };
  std::stable_sort(findings.begin(), findings.end(), [&](const Finding& a, const Finding& b) {
    return key(a) != key(b) ? key(a) < key(b) : a.message < b.message;
  });
  const auto isSame = [&](const Finding& a, const Finding& b) {
    return key(a) == key(b) && a.message == b.message && a.kind != Finding::Kind::Insert;
  };
  findings.erase(std::unique(findings.begin(), findings.end(), isSame), findings.end());
}

} // namespace

std::vector<std::string> Result::describe(const BitSet& facts) const {
  std::vector<std::string> shown;
  facts.forEach([&](std::uint32_t fact) {
    if (!names[fact].empty()) shown.push_back(names[fact]);
  });
  std::sort(shown.begin(), shown.end(), isNaturallyBefore);
  shown.erase(std::unique(shown.begin(), shown.end()), shown.end());
  return shown;
}

std::uint32_t Run::addFact(std::string name) {
  result.names.push_back(std::move(name));
  return static_cast<std::uint32_t>(result.names.size() - 1);
}

void Run::solve(FactProblem problem) {
  const auto trace = options.trace ? result.trace.recorder() : solver::Trace<Facts>();
  result.solution = dataflow::solve(result.flow, problem, options.solver, budget, trace);
  for (EdgeId edge = 0; problem.apply && edge < edgeCount(); ++edge) {
    if (!before(edge) || function.incoming[function.edges[edge].to].size() == 1) continue;
    const PointId from = function.edges[edge].from;
    Facts& arrival = result.arrivals[edge];
    if (!result.solution.exact.empty())
      for (const auto& path : result.solution.pathValues[from])
        arrival = merge(problem.confluence, arrival, problem.apply(edge, *path.value));
    if (!arrival) arrival = problem.apply(edge, *before(edge));
  }
  problem.apply = nullptr; // it refers to the analysis's own tables
  result.problem = std::move(problem);
}

void Run::report(Finding::Kind kind, EdgeId edge, Place place, std::string_view subject, const std::string& predicate) {
  if (subject.empty()) return;
  result.findings.push_back({kind, edge, place, std::string(subject), "'" + std::string(subject) + "' " + predicate});
}

FactsAbout::FactsAbout(Slot slotCount) : sets_(slotCount) {
  for (auto& set : sets_) set = std::make_shared<BitSet>();
}

void FactsAbout::killSurely(const Access& access, GenKill& effect) const {
  for (const auto& slot : {access.writes, access.forgets})
    if (slot) effect.killed.push_back(sets_[*slot]);
}

void FactsAbout::killPossibly(const Access& access, const Scopes& scopes, GenKill& effect) const {
  killSurely(access, effect);
  const auto kill = [&](Slot slot) {
    if (!sets_[slot]->empty()) effect.killed.push_back(sets_[slot]);
  };
  access.mayWrite.forEach(kill);
  if (const std::optional<Slot> named = access.writes ? access.writes : access.forgets)
    for (const Slot namesake : scopes.namesakesElsewhere(*named)) kill(namesake);
}

Result analyze(Kind kind, const ir::Program& program, const ir::Function& function, const Options& options,
               Budget& budget) {
  constexpr std::array<void (*)(Run&), kindNames.size()> analyses = {
      reachingDefinitions, availableExpressions, busyExpressions,     liveVariables,
      exposedUses,         copyPropagation,      constantPropagation, lazyCodeMotion};
  Result result{&function, isBackward(kind) ? ir::backwardFlow(function) : ir::forwardFlow(function)};
  const Accesses accesses(program, function);
  const Scopes scopes(accesses);
  Run run{program, function, accesses, scopes, options, budget, result};
  analyses[static_cast<std::size_t>(kind)](run);
  sortAndMerge(result.findings);
  return result;
}

} // namespace kildall::dataflow
