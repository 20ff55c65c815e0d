#include "kildall/analysis/analysis.hpp"

#include "kildall/analysis/results/invariants.hpp"
#include "kildall/analysis/strategy/automatic.hpp"
#include "kildall/support/strings.hpp"

namespace kildall::analysis {
namespace {

ir::FunctionId findEntry(const ir::Program& program, const std::string& name) {
  if (name.empty() && program.main && program.functions[*program.main].hasBody) return *program.main;
  if (name.empty()) throw Error(ErrorKind::Input, "the program has no function 'main'; name another with --entry");
  std::vector<std::string_view> names;
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    if (!program.functions[id].hasBody) continue;
    if (program.functions[id].name == name) return id;
    names.push_back(program.functions[id].name);
  }
  const std::string nearest(nearestName(name, names));
  throw Error(ErrorKind::Usage, "the program defines no function '" + name + "'" +
                                    (nearest.empty() ? "" : "; did you mean '" + nearest + "'?"));
}

/// Runs what the options ask for, and fills in a result.
class Analysis {
public:
  Analysis(const ir::Program& program, const Options& options, Budget& budget)
      : program_(program), options_(options), budget_(budget), facts_(program), verdicts_(facts_, options.checks) {
    result_.entry = findEntry(program, options.entry);
    if (options.wantsCertificate && options.solver.kind == solver::Kind::Mop)
      throw Error(ErrorKind::Usage,
                  "the join over all paths need not be inductive, so the mop solver gives no certificate");
  }

  Result run() {
    const bool isAutomatic = options_.domain == "auto" && options_.solver.kind == solver::Kind::Wto &&
                             options_.solver.widening && !options_.wantsTrace;
    try {
      if (isAutomatic)
        runAutomatic();
      else
        runNamed(options_.domain == "auto" ? "interval" : options_.domain);
    } catch (const BudgetExhausted& exhausted) {
      result_.stoppedBy = exhausted.what();
      if (!options_.solver.widening) *result_.stoppedBy += "; without widening, a loop's values can rise for ever";
    }
    verdicts_.report(options_.describesPassedChecks, result_);
    result_.assumptions = program_.assumptions;
    for (const ir::FunctionId unknown : verdicts_.unknownFunctions())
      if (program_.functions[unknown].name != "inline assembly") // of which the front end has said more
        result_.assumptions.push_back(
            "'" + program_.functions[unknown].name +
            "' has no body: it returns any value, and writes only what its non-const pointer arguments reach" +
            (facts_.objects.externals.isEmpty() ? "" : ", and variables that the program does not define"));
    return std::move(result_);
  }

private:
  void runNamed(const std::string& expression) {
    Settings settings;
    settings.top = options_.registry ? options_.registry->make(expression, settings.context)
                                     : domain::Registry().make(expression, settings.context);
    settings.memoryDomains = memoryDomainsFor(options_, settings.top);
    settings.entry = result_.entry;
    settings.checks = options_.checks;
    settings.solver = options_.solver;
    settings.thresholds = options_.thresholds;
    if (options_.wantsInvariants) settings.observing = Settings::Observing::AllPoints;
    Describer describer(facts_.objects);
    if (options_.wantsTrace)
      settings.trace = [&](ir::FunctionId function, const solver::Step<State>& step) {
        result_.isTraceCut = result_.trace.size() == Result::maxTraceSteps;
        if (result_.isTraceCut) return;
        result_.trace.push_back({function,
                                 step.point,
                                 step.action,
                                 describer.describe({step.before}, function, step.point),
                                 describer.describe({step.after}, function, step.point),
                                 {step.worklist.begin(), step.worklist.end()}});
      };
    const Outcome outcome = options_.wantsCertificate ? runEngine(facts_, settings, budget_)
                                                      : runEngineOrCoarsen(facts_, settings, budget_);
    if (settings.mergesCalls) noteMergedCalls();
    verdicts_.add(outcome, expression);
    result_.statistics = outcome.statistics;
    if (settings.context->wasWeakened) noteWeakening();
    if (options_.wantsInvariants) describePoints(settings, outcome);
    if (options_.wantsPreconditions) Automatic(facts_, options_, result_.entry, verdicts_, budget_).findPreconditions();
    if (!options_.wantsCertificate) return;
    settings.observing = Settings::Observing::LoopHeads;
    settings.trace = {};
    certify({{{runEngine(facts_, settings, budget_), {}}}});
  }

  void runAutomatic() {
    Automatic automatic(facts_, options_, result_.entry, verdicts_, budget_);
    automatic.run();
    result_.statistics = automatic.statistics;
    if (automatic.wasWeakened && verdicts_.openKinds().any()) noteWeakening();
    if (automatic.hasMergedCalls) noteMergedCalls();
    if (options_.wantsInvariants) {
      const auto [settings, outcome] = automatic.observe();
      describePoints(settings, outcome);
    }
    if (options_.wantsPreconditions) automatic.findPreconditions();
    if (options_.wantsCertificate) certify(automatic.evidence);
  }

  void certify(const Evidence& evidence) {
    result_.certificate = writeCertificate(facts_, result_.entry, options_.checks, verdicts_, evidence);
  }

  void noteWeakening() {
    result_.notes.emplace_back(
        "a block of related variables outgrew its size limit, and weaker relations were kept in its place");
  }

  void noteMergedCalls() {
    result_.notes.emplace_back(
        "telling calls apart took too long, so all the calls of each function were analysed as one");
  }

  void describePoints(const Settings& settings, const Outcome& outcome) {
    Describer describer(facts_.objects, settings.multiplied);
    result_.points.resize(program_.functions.size());
    const auto pointAt = [&](std::uint64_t key) -> PointResult& {
      std::vector<PointResult>& points = result_.points[key >> 32];
      if (points.empty())
        points.resize(program_.functions[key >> 32].pointCount, {{}, options_.solver.kind == solver::Kind::Mop});
      return points[static_cast<ir::PointId>(key)];
    };
    const auto describe = [&](std::uint64_t key, const States& states) {
      budget_.spend();
      return describer.describe(states, static_cast<ir::FunctionId>(key >> 32), static_cast<ir::PointId>(key));
    };
    outcome.findings.states.forEach(
        [&](std::uint64_t key, const States& states) { pointAt(key).invariant = describe(key, states); });
    outcome.findings.paths.forEach([&](std::uint64_t key, const Paths& paths) {
      PointResult& point = pointAt(key);
      point.isExact = paths.isExact;
      for (const auto& [state, edges] : paths.examples) point.paths.push_back({describe(key, {state}), edges});
    });
  }

  const ir::Program& program_;
  const Options& options_;
  Budget& budget_;
  ProgramFacts facts_;
  Verdicts verdicts_;
  Result result_;
};

} // namespace

Result analyse(const ir::Program& program, const Options& options, Budget& budget) {
  return Analysis(program, options, budget).run();
}

} // namespace kildall::analysis
