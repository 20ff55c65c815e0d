#include "kildall/analysis/strategy/automatic.hpp"

#include "kildall/analysis/strategy/packs.hpp"
#include "kildall/analysis/strategy/selectors.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

constexpr std::uint64_t backwardSteps = 200000;
constexpr std::size_t maxPlacesGoingBackward = 6;
constexpr int maxRetriesOfUnrolling = 2;

/// A small program whose first stage takes longer has its calls framed too.
constexpr std::uint64_t stepsOfQuickProgram = 20000;
/// What the slices of a large program may take together in the stages that are tried on each by itself.
constexpr std::uint64_t stepsForSmallSlices = 2000000;

/// The open checks that no run has failed yet, by place.
std::map<Place, std::vector<CheckSite>> undecidedChecks(Verdicts& verdicts) {
  std::map<Place, std::vector<CheckSite>> byPlace;
  for (const auto& [key, open] : verdicts.open())
    if (!open.failingInputs) byPlace[open.check.place()].push_back(open.check);
  return byPlace;
}

SliceKind kindOf(const ir::Program& program) {
  std::size_t edges = 0;
  for (const ir::Function& function : program.functions) edges += function.edges.size();
  if (edges > maxEdgesOfSmallSlice) return SliceKind::Large;
  const auto isLoad = [](const ir::Expression& expression) { return expression.op == ir::Op::Load; };
  return std::any_of(program.expressions.begin(), program.expressions.end(), isLoad) ? SliceKind::Small
                                                                                     : SliceKind::Scalar;
}

SliceKind kindOf(const Slice& slice, const Objects& objects) {
  const auto isScalar = [&](ObjectId object) { return objects.isScalarVariable(object); };
  return slice.edges.size() > maxEdgesOfSmallSlice                           ? SliceKind::Large
         : std::all_of(slice.objects.begin(), slice.objects.end(), isScalar) ? SliceKind::Scalar
                                                                             : SliceKind::Small;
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

std::vector<CheckSite> Automatic::undecided() const {
  std::vector<CheckSite> open;
  for (const auto& [place, checks] : undecidedChecks(verdicts_)) open.insert(open.end(), checks.begin(), checks.end());
  return open;
}

bool Automatic::isDecided(const Slice& slice) const {
  return std::all_of(slice.checks.begin(), slice.checks.end(), [&](const CheckSite& check) {
    const auto open = verdicts_.open().find(Findings::keyOf(check.site(), check.kind));
    return open == verdicts_.open().end() || open->second.failingInputs;
  });
}

Slice Automatic::sliceOfAll() const {
  Slice all;
  for (const Slice& slice : dependences_->slicesOf(undecided())) all.add(slice);
  return all;
}

/// A stage spends its precision on the slice alone; without one, on the whole program.
Settings Automatic::settingsFor(const Stage& stage, const Slice* slice) const {
  std::vector<bool> pack;
  const bool isDense = stage.numbers >= Stage::Numbers::Octagons;
  if (slice && isDense && slice->edges.size() > maxEdgesOfSmallSlice) {
    pack = packFor(facts_.program, slice->checks);
  } else if (slice && stage.numbers != Stage::Numbers::Ranges) {
    pack.resize(facts_.objects.count());
    for (const ObjectId object : slice->objects) pack[object] = true;
  }
  Settings settings = settingsOf(stage, options_, entry_, std::move(pack));
  settings.checks = verdicts_.openKinds();
  if (options_.wantsCertificate) settings.observing = Settings::Observing::LoopHeads;
  if (stage.tracksProducts && !facts_.mayRecurse(entry_))
    settings.multiplied = factorsIn(facts_.program, entry_, settings.pack);
  if (stage.keepsCases) settings.selectors = selectorsOf(slice ? *slice : sliceOfAll(), *dependences_, facts_.objects);
  if (stage.numbers == Stage::Numbers::Inequalities && !options_.wantsCertificate &&
      (kind_ == SliceKind::Large || firstSteps_ > stepsOfQuickProgram))
    settings.frames = footprints_;
  if (slice) settings.slice.resize(facts_.program.siteCount);
  for (std::size_t i = 0; slice && i < slice->edges.size(); ++i) settings.slice[slice->edges[i].second->site] = true;
  if (verdicts_.hasResults()) settings.memberChecks = verdicts_.openMemberChecks();
  settings.recordsAccesses = !verdicts_.hasResults() && kind_ != SliceKind::Scalar;
  return settings;
}

bool Automatic::runStage(const Stage& stage, const Slice* slice) {
  if (stage.followsShapes && !facts_.objects.hasLinkedNodes()) return true;
  Settings settings = settingsFor(stage, slice);
  if (stage.tracksProducts && settings.multiplied.empty()) return true;
  const std::uint64_t start = budget_.spent();
  const bool isFirst = !verdicts_.hasResults();
  // What lies outside the slice costs as much as it did in the first stage.
  const std::uint64_t steps = isFirst
                                  ? stage.steps
                                  : scaled(stage.steps, options_.effort) +
                                        (slice ? firstSteps_ * (stage.numbers == Stage::Numbers::Ranges ? 1 : 2) : 0);
  return attempt(steps, [&](Budget& share) {
    Outcome outcome = isFirst ? runEngineOrCoarsen(facts_, settings, share) : runEngine(facts_, settings, share);
    if (isFirst) firstSteps_ = share.spent();
    if (isFirst) footprints_ = std::move(outcome.footprints);
    if (settings.recordsAccesses && !outcome.findings.alarms.empty()) dependences_.emplace(facts_, outcome);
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
  settings.memberChecks.emplace();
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

/// Returns whether it finished as it was planned.
bool Automatic::runUnrolling(Stage stage, const Slice* slice) {
  for (int retries = 0; retries <= maxRetriesOfUnrolling; ++retries, stage = unrollingLess(stage))
    if (runStage(stage, slice)) return retries == 0;
  return false;
}

bool Automatic::climb(SliceKind kind, const Slice* slice, std::uint64_t lastStart) {
  const std::vector<Stage> stages = stagesFor(options_, kind);
  bool affordsDense = true;
  unsigned failures = 0; // in a row
  for (auto stage = stages.begin() + 1;
       stage != stages.end() && !(slice ? isDecided(*slice) : isDone()) && budget_.spent() < lastStart; ++stage) {
    const bool isDense = stage->numbers >= Stage::Numbers::Octagons;
    // A large program has had these stages already, on the slice of all its checks.
    if ((isDense && !affordsDense) || (slice && kind == SliceKind::Small && !isDense)) continue;
    if (stage->keepsCases && failures >= 2) continue;
    const std::optional<Slice> all = kind == SliceKind::Large ? std::optional(sliceOfAll()) : std::nullopt;
    const Slice* own = all ? &*all : slice;
    const bool onlyUnrolls =
        stage->numbers == Stage::Numbers::Ranges && !stage->followsMemory && stage->partitioning.unrollingSteps > 0;
    const bool isFinished = onlyUnrolls ? runUnrolling(*stage, own) : runStage(*stage, own);
    failures = isFinished ? 0 : failures + 1;
    // With memory in play, what one stage of polyhedra cannot afford the next cannot either.
    if (!isFinished && isDense && kind != SliceKind::Scalar) affordsDense = false;
    // Most false checks fail within a few short runs, which spares the costly stages.
    if (isDense && stage->effort == Effort::Low) search(20000, 1000);
  }
  return affordsDense;
}

void Automatic::climbSmallSlices() {
  const std::uint64_t limit = budget_.spent() + scaled(stepsForSmallSlices, options_.effort);
  for (const Slice& slice : dependences_->slicesOf(undecided()))
    if (const SliceKind kind = kindOf(slice, facts_.objects); kind < kind_) climb(kind, &slice, limit);
}

void Automatic::run() {
  runStage(stagesFor(options_, kind_).front(), nullptr);
  if (isDone()) return;
  const bool affordsDense = climb(kind_, nullptr, Budget::unlimited);
  if (!isDone() && kind_ != SliceKind::Scalar) climbSmallSlices();
  if (!isDone() && affordsDense && kind_ != SliceKind::Large && uses(options_, Technique::Backward) &&
      uses(options_, Technique::Relations))
    runBackward();
  if (kind_ != SliceKind::Scalar) return search(1000000, 1000000);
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
  const bool hasMemoryFacts = !candidates.back().first.memoryDomains.empty();
  if (kind_ != SliceKind::Large && !hasMemoryFacts &&
      (!hasAssertions || (candidates.size() == 1 && !verdicts_.open().empty()))) {
    Settings& settings = candidates.emplace_back(plainPolyhedra(), 0).first;
    settings.memoryDomains = memoryDomainsFor(options_, settings.top);
  }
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
