#include "kildall/analysis/strategy/automatic.hpp"

#include "kildall/analysis/strategy/packs.hpp"
#include "kildall/analysis/strategy/stages.hpp"

namespace kildall::analysis {
namespace {

/// Up to this many edges, all variables may be related and every technique is affordable.
constexpr std::size_t maxEdgesOfSmallProgram = 200;

} // namespace

bool Automatic::isSmallProgram() const {
  std::size_t edges = 0;
  for (const ir::Function& function : facts_.program.functions) edges += function.edges.size();
  return edges <= maxEdgesOfSmallProgram;
}

std::optional<Outcome> Automatic::attempt(const Settings& settings, std::uint64_t steps) {
  Budget share(budget_, steps);
  try {
    return runEngine(facts_, settings, share);
  } catch (const BudgetExhausted& exhausted) {
    if (exhausted.source != &share) throw;
    return std::nullopt;
  }
}

void Automatic::run() {
  const bool isSmall = isSmallProgram();
  for (const Stage& stage : stagesFor(options_, isSmall)) {
    if (verdicts_.hasResults() && verdicts_.openKinds().none()) return;
    Settings settings = settingsOf(stage, options_, entry_);
    settings.checks = verdicts_.openKinds();
    if (stage.tracksProducts) {
      if (!facts_.mayRecurse(entry_)) settings.multiplied = factorsIn(facts_.program, entry_);
      if (settings.multiplied.empty()) continue;
    }
    if (!isSmall && stage.numbers != Stage::Numbers::Ranges) {
      std::vector<CheckSite> open;
      for (const auto& entry : verdicts_.open()) open.push_back(entry.second.check);
      settings.pack = packFor(facts_.program, open);
    }
    const std::uint64_t start = budget_.spent();
    const auto outcome = attempt(settings, scaled(stage.steps, options_.effort));
    if (getenv("KDEBUG"))
      fprintf(stderr, "%s: %lu steps %s, %zu open before\n", stage.name.c_str(), budget_.spent() - start,
              outcome ? "" : "OUT", verdicts_.open().size()); // DEBUG
    if (outcome && verdicts_.add(*outcome, stage.name))
      helpful_.emplace_back(std::move(settings), budget_.spent() - start);
  }
}

std::pair<Settings, Outcome> Automatic::observe() {
  // Keeping dead variables costs more, and a program with nothing to prove deserves relations all the same.
  constexpr std::uint64_t slack = 8;
  constexpr std::uint64_t spareSteps = 200000;
  auto candidates = helpful_;
  bool hasAssertions = false;
  for (const ir::Function& function : facts_.program.functions)
    for (const ir::Edge& edge : function.edges)
      hasAssertions = hasAssertions || std::holds_alternative<ir::Assert>(edge.operation);
  if (candidates.size() == 1 && (!hasAssertions || !verdicts_.open().empty()) && isSmallProgram() &&
      uses(options_, Technique::Relations))
    candidates.emplace_back(settingsOf({"", Stage::Numbers::Polyhedra, {}, 0}, options_, entry_), 0);
  for (;; candidates.pop_back()) {
    auto& [settings, steps] = candidates.back();
    settings.observing = Settings::Observing::AllPoints;
    if (auto outcome = attempt(settings, candidates.size() == 1 ? Budget::unlimited : slack * steps + spareSteps))
      return {settings, std::move(*outcome)};
  }
}

} // namespace kildall::analysis
