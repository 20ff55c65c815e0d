#include "kildall/analysis/engine/calls.hpp"
#include "kildall/analysis/engine/drivers.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

/// What an analysis may spend on telling calls apart.
constexpr std::uint64_t stepsForAnyProgram = 6000000;
constexpr std::uint64_t stepsForEachSite = 100;

/// The structural iterator solves an inner loop in each pass of the loop around it, which is exponential in the
/// nesting.
constexpr std::uint32_t maxStructuralHeight = 6;

/// Static variables have their initial values, unless the entry is a library function, before which anything may have
/// run.
State initialState(Run& run) {
  State state(run.settings.top, run.objects);
  Memory memory(run, state);
  for (ir::VariableId id = 0; id < run.program.variables.size(); ++id) {
    const ir::Variable& variable = run.program.variables[id];
    if (variable.owner) continue;
    const bool isUnknown = run.settings.entry != run.program.main && !variable.isReadOnly;
    if (isUnknown)
      for (const ir::InitialValue& initial : variable.initialValues)
        run.expose(run.objects.constantValue(*initial.value).targets);
    if (variable.type)
      memory.writeVariable(id, {isUnknown ? Value::any(*variable.type)
                                          : run.objects.initial(id)->contents.readAt(0, storedType(*variable.type))});
    else if (isUnknown)
      state.editObject(id).contents = Contents(Contents::Fill::Any);
  }
  return state;
}

} // namespace

States analyseBody(Run& run, State entry) {
  if (entry.isBottom()) return {};
  const bool isStructural = run.isAssisted && run.facts.loopHeightOf(run.frame().function) <= maxStructuralHeight;
  return isStructural ? iterateStructurally(run, std::move(entry)) : solveEquations(run, std::move(entry));
}

Outcome runEngine(ProgramFacts& facts, const Settings& settings, Budget& budget) {
  // Which objects are exposed is one fact about the whole run. If it grew after it was used, the run is repeated.
  for (Targets exposed;;) {
    Run run(facts, settings, budget, exposed);
    callEntry(run, initialState(run));
    if (!run.isExposedStale) return std::move(run.outcome);
    exposed = run.outcome.exposed;
  }
}

Outcome runEngineOrCoarsen(ProgramFacts& facts, Settings& settings, Budget& budget) {
  const auto& functions = facts.program.functions;
  const bool canCoarsen =
      settings.solver.widening && settings.observing != Settings::Observing::LoopHeads &&
      std::count_if(functions.begin(), functions.end(), [](auto& each) { return each.hasBody; }) > 1;
  Budget share(budget,
               canCoarsen ? stepsForAnyProgram + stepsForEachSite * facts.program.siteCount : Budget::unlimited);
  try {
    return runEngine(facts, settings, share);
  } catch (const BudgetExhausted& exhausted) {
    if (exhausted.source != &share) throw;
  }
  settings.mergesCalls = true;
  return runEngine(facts, settings, budget);
}

} // namespace kildall::analysis
