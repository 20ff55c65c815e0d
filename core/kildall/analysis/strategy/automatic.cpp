#include "kildall/analysis/strategy/automatic.hpp"

#include "kildall/analysis/strategy/packs.hpp"

namespace kildall::analysis {
namespace {

constexpr std::uint64_t backwardSteps = 200000;
constexpr std::size_t maxPlacesGoingBackward = 6;

/// The open checks that no run has failed yet, by place.
std::map<Place, std::vector<CheckSite>> undecidedChecks(Verdicts& verdicts) {
  std::map<Place, std::vector<CheckSite>> byPlace;
  for (const auto& [key, open] : verdicts.open())
    if (!open.failingInputs) byPlace[open.check.place()].push_back(open.check);
  return byPlace;
}

} // namespace

Automatic::Automatic(ProgramFacts& facts, const Options& options, ir::FunctionId entry, Verdicts& verdicts,
                     Budget& budget)
    : facts_(facts), options_(options), entry_(entry), verdicts_(verdicts), budget_(budget),
      kind_(kindOf(facts.program)) {}

bool Automatic::attempt(std::uint64_t steps, const std::function<void(Budget&)>& work) {
  Budget share(budget_, steps);
  try {
    work(share);
    return true;
  } catch (const BudgetExhausted& exhausted) {
    if (exhausted.source != &share) throw;
    return false;
  }
}

bool Automatic::runStage(const Stage& stage) {
  Settings settings = settingsOf(stage, options_, entry_);
  settings.checks = verdicts_.openKinds();
  if (options_.wantsCertificate) settings.observing = Settings::Observing::LoopHeads;
  if (stage.tracksProducts) {
    if (!facts_.mayRecurse(entry_)) settings.multiplied = factorsIn(facts_.program, entry_);
    if (settings.multiplied.empty()) return true;
  }
  if (kind_ == ProgramKind::Large && stage.numbers != Stage::Numbers::Ranges) {
    std::vector<CheckSite> open;
    for (const auto& [place, checks] : undecidedChecks(verdicts_))
      open.insert(open.end(), checks.begin(), checks.end());
    settings.pack = packFor(facts_.program, open);
  }
  const std::uint64_t start = budget_.spent();
  return attempt(scaled(stage.steps, options_.effort), [&](Budget& share) {
    Outcome outcome =
        verdicts_.hasResults() ? runEngine(facts_, settings, share) : runEngineOrCoarsen(facts_, settings, share);
    hasMergedCalls = hasMergedCalls || settings.mergesCalls;
    const solver::Statistics& own = outcome.statistics;
    statistics = {statistics.steps + own.steps, statistics.transfers + own.transfers,
                  statistics.widenings + own.widenings, statistics.narrowings + own.narrowings};
    wasWeakened = wasWeakened || settings.context->wasWeakened;
    if (!verdicts_.add(outcome, stage.name)) return;
    if (options_.wantsCertificate) evidence.outcomes.emplace_back(std::move(outcome), settings.multiplied);
    helpful_.emplace_back(settings, budget_.spent() - start);
  });
}

Settings Automatic::plainPolyhedra() const {
  Settings settings =
      settingsOf({.numbers = uses(options_, Technique::Relations) ? Stage::Numbers::Polyhedra : Stage::Numbers::Ranges},
                 options_, entry_);
  settings.observing = Settings::Observing::AllPoints;
  return settings;
}

void Automatic::withBackwardAnalysis(const std::function<void(BackwardAnalysis&)>& work) {
  const Settings settings = plainPolyhedra();
  attempt(scaled(backwardSteps, options_.effort), [&](Budget& share) {
    BackwardAnalysis backward(facts_, settings, runEngine(facts_, settings, share), share);
    if (backward.applies()) work(backward);
  });
}

void Automatic::runBackward() {
  std::vector<Layer> guides;
  withBackwardAnalysis([&](BackwardAnalysis& backward) {
    std::size_t tried = 0;
    for (const auto& [place, checks] : undecidedChecks(verdicts_)) {
      if (++tried > maxPlacesGoingBackward) return;
      BackwardAnalysis::Result result = backward.analyse(checks);
      if (result.isImpossible) {
        for (const CheckSite& check : checks)
          verdicts_.settle(Findings::keyOf(check.site(), check.kind), "backward analysis");
        evidence.alternations.push_back(std::move(result.layers));
      } else if (result.layers.size() > 1) {
        guides.push_back(std::move(result.layers[result.layers.size() / 2 * 2 - 1]));
      }
    }
  });
  for (const Layer& guide : guides) search(3000000 / guides.size(), 10000, &guide);
}

void Automatic::search(std::uint64_t steps, std::uint64_t stepsEach, const Layer* guide) {
  if (isDone() || !uses(options_, Technique::Counterexamples)) return;
  if (!search_) search_.emplace(facts_.program, entry_, verdicts_, budget_);
  search_->search(scaled(steps, options_.effort), stepsEach, guide);
}

void Automatic::run() {
  const bool isScalar = kind_ == ProgramKind::Scalar;
  bool affordsRelations = true;
  bool hasUnrolledLess = false;
  for (const Stage& stage : stagesFor(options_, kind_)) {
    if (isDone()) return;
    const bool isRelational = stage.numbers != Stage::Numbers::Ranges;
    if (isRelational && !affordsRelations) continue;
    // With memory in play, what one relational stage cannot afford the next cannot either.
    const bool isFinished = runStage(stage);
    if (!isFinished && isRelational && !isScalar) affordsRelations = false;
    if (!isFinished && !isRelational && !std::exchange(hasUnrolledLess, true)) runStage(unrollingLess(stage));
    // Most false checks fail within a few short runs, which spares the costly stages.
    if (isRelational && stage.effort == Effort::Low) search(20000, 1000);
  }
  if (!isDone() && affordsRelations && kind_ != ProgramKind::Large && uses(options_, Technique::Backward) &&
      uses(options_, Technique::Relations))
    runBackward();
  if (!isScalar) return search(1000000, 1000000);
  search(2000000, 5000);
  search(4000000, 400000);
  search(1, scaled(20000000, options_.effort));
}

void Automatic::findPreconditions() {
  withBackwardAnalysis([&](BackwardAnalysis& backward) {
    // The checks of one kind at one place are reported as one, so their condition must cover them all.
    std::map<std::pair<Place, ir::CheckKind>, std::vector<CheckSite>> reported;
    for (const auto& [key, open] : verdicts_.open())
      reported[{open.check.place(), open.check.kind}].push_back(open.check);
    for (const auto& [identity, checks] : reported) {
      const BackwardAnalysis::Result result = backward.analyse(checks);
      if (result.layers.size() < 2) continue;
      const std::string condition =
          result.isImpossible ? "⊥" : backward.describeInputs(result.layers[result.layers.size() / 2 * 2 - 1], checks);
      for (const CheckSite& check : checks)
        verdicts_.open().at(Findings::keyOf(check.site(), check.kind)).precondition = condition;
    }
  });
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
  if (kind_ != ProgramKind::Large && (!hasAssertions || (candidates.size() == 1 && !verdicts_.open().empty())))
    candidates.emplace_back(plainPolyhedra(), 0);
  for (Outcome outcome;; candidates.pop_back()) {
    Settings& settings = candidates.back().first;
    settings.observing = Settings::Observing::AllPoints;
    const std::uint64_t steps =
        candidates.size() == 1 ? Budget::unlimited : slack * candidates.back().second + spareSteps;
    const auto run = [&](Budget& share) {
      outcome =
          candidates.size() == 1 ? runEngineOrCoarsen(facts_, settings, share) : runEngine(facts_, settings, share);
    };
    if (attempt(steps, run)) return {settings, std::move(outcome)};
  }
}

} // namespace kildall::analysis
