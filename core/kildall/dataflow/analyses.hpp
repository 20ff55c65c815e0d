#pragma once

#include "kildall/dataflow/accesses.hpp"
#include "kildall/dataflow/dataflow.hpp"
#include "kildall/dataflow/scopes.hpp"

namespace kildall::dataflow {

/// What each analysis works with: it names its facts, states its problem, solves it, and draws conclusions.
struct Run {
  const ir::Program& program;
  const ir::Function& function;
  const Accesses& accesses;
  const Scopes& scopes;
  const Options& options;
  Budget& budget;
  Result& result;

  EdgeId edgeCount() const { return static_cast<EdgeId>(function.edges.size()); }
  std::uint32_t addFact(std::string name);
  void solve(FactProblem problem);
  /// The solution at an edge's ends, in the order of execution.
  const Facts& before(EdgeId edge) const { return result.solution.values[function.edges[edge].from]; }
  const Facts& after(EdgeId edge) const { return result.solution.values[function.edges[edge].to]; }
  /// Does nothing if the subject is empty.
  void report(Finding::Kind kind, EdgeId edge, Place place, std::string_view subject, const std::string& predicate);
};

/// For each variable, the facts that stop holding when it changes.
class FactsAbout {
public:
  explicit FactsAbout(Slot slotCount);

  void add(Slot slot, std::uint32_t fact) { sets_[slot]->insert(fact); }
  const BitSet& operator[](Slot slot) const { return *sets_[slot]; }
  /// Makes the effect kill the facts about the variables that surely change.
  void killSurely(const Access& access, GenKill& effect) const;
  /// Makes the effect kill the facts about the variables that may change, and about those whose name passes to
  /// another variable.
  void killPossibly(const Access& access, const Scopes& scopes, GenKill& effect) const;

private:
  std::vector<std::shared_ptr<BitSet>> sets_;
};

void liveVariables(Run& run);
void exposedUses(Run& run);
void reachingDefinitions(Run& run);
void availableExpressions(Run& run);
void busyExpressions(Run& run);
void lazyCodeMotion(Run& run);
void copyPropagation(Run& run);
void constantPropagation(Run& run);

} // namespace kildall::dataflow
