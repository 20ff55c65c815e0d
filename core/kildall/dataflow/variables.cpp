// The analyses of where variables are defined and used.
#include "kildall/dataflow/analyses.hpp"

#include <algorithm>

namespace kildall::dataflow {
namespace {

std::string nameAt(std::string_view variable, Place place) {
  return variable.empty() ? "" : std::string(variable) + "@" + std::to_string(place.line);
}

/// The facts of reaching definitions.
struct Definitions {
  explicit Definitions(Run& run) : run(run), about(run.accesses.slotCount()) {}

  std::uint32_t add(Slot slot, Place place) {
    const std::uint32_t fact = run.addFact(place.line == 0 ? "" : nameAt(run.scopes.label(slot), place));
    chains.push_back({std::string(run.accesses.name(slot)), place, {}});
    about.add(slot, fact);
    return fact;
  }

  void collectChains() {
    for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
      if (!run.before(edge)) continue;
      (run.accesses[edge].reads | run.accesses[edge].mayRead).forEach([&](Slot slot) {
        const BitSet reaching = *run.before(edge) & about[slot];
        run.budget.spend(reaching.size());
        reaching.forEach([&](std::uint32_t fact) { chains[fact].uses.push_back(run.function.edges[edge].place); });
      });
    }
    for (std::size_t fact = 0; fact < chains.size(); ++fact) {
      std::vector<Place>& uses = chains[fact].uses;
      std::sort(uses.begin(), uses.end());
      uses.erase(std::unique(uses.begin(), uses.end()), uses.end());
      if (!run.result.names[fact].empty()) run.result.chains.push_back(std::move(chains[fact]));
    }
  }

  Run& run;
  FactsAbout about;
  std::vector<Chain> chains; // by fact
};

} // namespace

void liveVariables(Run& run) {
  FactsAbout about(run.accesses.slotCount());
  for (Slot slot = 0; slot < run.accesses.slotCount(); ++slot) about.add(slot, run.addFact(run.scopes.label(slot)));

  std::vector<GenKill> effects(run.edgeCount());
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    effects[edge].gen = run.accesses[edge].reads | run.accesses[edge].mayRead;
    about.killSurely(run.accesses[edge], effects[edge]);
  }
  run.solve({Confluence::May, run.accesses.readAfterReturn(), std::move(effects)});

  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    const auto* assign = std::get_if<ir::Assign>(&run.function.edges[edge].operation);
    const auto target = run.accesses[edge].writes;
    if (target && !(assign && assign->target->isVolatile) && !run.after(edge)->contains(*target))
      run.report(Finding::Kind::DeadStore, edge, run.function.edges[edge].place, run.accesses.name(*target),
                 "is assigned a value that is never read");
  }
}

void exposedUses(Run& run) {
  FactsAbout about(run.accesses.slotCount());
  std::vector<GenKill> effects(run.edgeCount());
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    (run.accesses[edge].reads | run.accesses[edge].mayRead).forEach([&](Slot slot) {
      const std::uint32_t use = run.addFact(nameAt(run.scopes.label(slot), run.function.edges[edge].place));
      about.add(slot, use);
      effects[edge].gen.insert(use);
    });
    about.killSurely(run.accesses[edge], effects[edge]);
  }
  run.solve({Confluence::May, {}, std::move(effects)});
}

void reachingDefinitions(Run& run) {
  // Fact number `slot` is the hidden definition that stands for a variable's lack of one.
  Definitions definitions(run);
  for (Slot slot = 0; slot < run.accesses.slotCount(); ++slot) definitions.add(slot, {});
  BitSet onEntry;
  for (const ir::VariableId local : run.function.locals) onEntry.insert(run.accesses.slot(local));
  if (run.function.variadicArguments) onEntry.erase(run.accesses.slot(*run.function.variadicArguments));
  for (const ir::Parameter& parameter : run.function.parameters) {
    const Slot slot = run.accesses.slot(parameter.variable);
    onEntry.erase(slot);
    onEntry.insert(definitions.add(slot, run.accesses.variable(slot).place));
  }

  std::vector<GenKill> effects(run.edgeCount());
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    const Access& access = run.accesses[edge];
    const auto define = [&](Slot slot) {
      effects[edge].gen.insert(definitions.add(slot, run.function.edges[edge].place));
    };
    if (access.writes) define(*access.writes);
    access.mayWrite.forEach(define);
    if (access.forgets) effects[edge].gen.insert(*access.forgets);
    definitions.about.killSurely(access, effects[edge]);
  }
  run.solve({Confluence::May, onEntry, std::move(effects)});

  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    if (!run.before(edge)) continue;
    (run.accesses[edge].reads & *run.before(edge)).forEach([&](Slot slot) {
      if (run.accesses.variable(slot).type)
        run.report(Finding::Kind::Uninitialised, edge, run.function.edges[edge].place, run.accesses.name(slot),
                   "may be read before it is assigned");
    });
  }
  if (run.options.chains) definitions.collectChains();
}

} // namespace kildall::dataflow
