#include "kildall/analysis/calls/engine.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

/// What an analysis may spend on telling calls apart.
constexpr std::uint64_t stepsForAnyProgram = 6000000;
constexpr std::uint64_t stepsForEachSite = 100;

memory::Precision precisionOf(const Settings& settings) {
  return {settings.memoryDomains,
          settings.keepsWitnesses,
          settings.partitioning.has_value(),
          settings.top.traits().isRelational,
          settings.pack,
          settings.multiplied};
}

/// Static variables have their initial values, unless the entry is a library function, before which anything may have
/// run.
State initialState(Calls& calls) {
  State state(calls.settings.top, calls.objects);
  Memory memory(state, calls.precision);
  for (ir::VariableId id = 0; id < calls.program.variables.size(); ++id) {
    const ir::Variable& variable = calls.program.variables[id];
    if (variable.owner) continue;
    const bool isUnknown = calls.settings.entry != calls.program.main && !variable.isReadOnly;
    if (isUnknown)
      for (const ir::InitialValue& initial : variable.initialValues)
        calls.exposure.add(calls.objects.constantValue(*initial.value).targets);
    if (variable.type)
      memory.writeVariable(id, {isUnknown ? Value::any(*variable.type)
                                          : calls.objects.initial(id)->contents.readAt(0, storedType(*variable.type))});
    else if (isUnknown)
      state.editObject(id).contents = Contents(Contents::Fill::Any);
  }
  return state;
}

} // namespace

Engine::Engine(ProgramFacts& facts, const Settings& settings, Budget& budget, Targets exposed)
    : precision_(precisionOf(settings)), reporter_(facts.program, settings, stack_),
      exposure_(facts.objects, std::move(exposed)), meter_(budget, *settings.context, facts.objects),
      calls_{{facts.program, facts.objects, settings, precision_, stack_, reporter_, exposure_}, facts, meter_} {}

Outcome runEngine(ProgramFacts& facts, const Settings& settings, Budget& budget) {
  bool mayHaveHandlers = false;
  for (Targets exposed;;) {
    Engine engine(facts, settings, budget, exposed);
    Calls& calls = engine.calls();
    calls.hasLeftProgram = mayHaveHandlers;
    callEntry(calls, initialState(calls));
    exposed = calls.reporter.outcome.exposed = calls.exposure.all();
    // The result of a call that exits may have been reused after a handler was registered.
    const bool missedHandlers =
        calls.hasSkippedHandlers && calls.hasLeftProgram && !calls.exposure.consultFunctions().empty();
    mayHaveHandlers = mayHaveHandlers || missedHandlers;
    if (!missedHandlers && !calls.exposure.isStale()) return std::move(calls.reporter.outcome);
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
