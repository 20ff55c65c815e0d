// The oracles for one stage or domain. No other oracle knows the inside of the engine.
#include "kildall/analysis/calls/engine.hpp"

#include "helpers/concrete_terms.hpp"
#include "helpers/oracles/oracles.hpp"
#include "helpers/oracles/planting.hpp"
#include "kildall/analysis/results/checks.hpp"
#include "kildall/analysis/results/invariants.hpp"
#include "kildall/analysis/strategy/packs.hpp"
#include "kildall/analysis/strategy/stages.hpp"
#include "kildall/domain/products.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace kildall::testing {

using namespace analysis;
using interpreter::Target;

namespace {

/// The first stage has no budget, so it must end by itself: within this many times the steps that others get.
constexpr std::uint64_t patienceWithFirstStage = 50;
/// The domains that programs suggest are costly ones, and a program that is cut short tests nothing of them.
constexpr std::uint64_t patienceWithSuggestion = 10;
/// What a program may suggest in place of a domain: a stage of `auto` that has the memory domains.
constexpr std::string_view anyStageOfMemory = "memory";

/// One run of the engine, under settings that are drawn at random.
class Analysis {
public:
  Analysis(Trial& trial, const ir::Program& program, Settings::Observing observing)
      : facts(program), trial_(trial), dice_(trial.dice) {
    const bool takesSuggestion = !trial.sample.suggestedDomain.empty() && dice_.percent(50);
    if (takesSuggestion) trial.stepsOfAnalysis *= patienceWithSuggestion;
    if (trial.domain == "auto")
      chooseStage(SliceKind::Small);
    else if (trial.domain.empty() && takesSuggestion && trial.sample.suggestedDomain == anyStageOfMemory)
      chooseStage(SliceKind::Large, true);
    else if (!trial.domain.empty() || takesSuggestion)
      chooseSolver(trial.domain.empty() ? trial.sample.suggestedDomain : trial.domain);
    else if (dice_.percent(20))
      chooseSolver(randomDomain(dice_));
    else
      chooseStage(dice_.percent(45) ? SliceKind::Scalar : SliceKind::Large);
    // Shapes must be sound however states are joined.
    if (facts.objects.hasLinkedNodes() && !mustEnd_ && dice_.percent(40)) settings.followsShapes = true;
    settings.entry = trial.sample.entryOf(program);
    settings.observing = observing;
  }

  /// Returns whether it finished.
  bool run() {
    Tally& tally = trial_.tally;
    ++tally["analyses"];
    Budget budget(trial_.stepsOfAnalysis * (mustEnd_ ? patienceWithFirstStage : 1));
    try {
      outcome = runEngine(facts, settings, budget);
      // An alarm ends the runs that leave a member array, which the interpreter lets go on.
      if (!outcome.memberAlarms.empty()) settings.memberChecks.emplace();
      Budget again(trial_.stepsOfAnalysis * (mustEnd_ ? patienceWithFirstStage : 1));
      if (settings.memberChecks) outcome = runEngine(facts, settings, again);
    } catch (const BudgetExhausted& exhausted) {
      if (mustEnd_) throw WrongAnswer("the first stage does not end: " + std::string(exhausted.what()));
      ++tally["analyses unfinished"];
      return false;
    }
    tally["summaries reused"] += outcome.usage.reusedSummaries;
    tally["objects aged"] += outcome.usage.agedObjects;
    tally["analyses with shapes"] += settings.followsShapes && facts.objects.hasLinkedNodes() ? 1 : 0;
    tally["edges split"] += outcome.usage.splits;
    tally["tests outside a pack"] += outcome.usage.testsOutsidePack;
    tally["recursions solved"] += outcome.usage.recursions;
    outcome.findings.alarms.forEach([&](std::uint64_t key, const std::shared_ptr<const Alarm>& alarm) {
      forEachCheck(facts.program, alarm->function, *alarm->edge, settings.checks, [&](const CheckSite& check) {
        if (Findings::keyOf(check.site(), check.kind) == key) alarms_.emplace(check.place(), check.kind);
      });
    });
    return true;
  }

  void requireAlarm(const interpreter::Failure& failure) const {
    if (!alarms_.contains({failure.place, failure.kind}))
      throw WrongAnswer("there is no alarm for " + describe(facts.program, failure));
  }

  ProgramFacts facts;
  Settings settings;
  Outcome outcome;

private:
  void chooseStage(SliceKind kind, bool mustFollowMemory = false) {
    const std::vector<Stage> stages = stagesFor({.effort = Effort::High}, kind);
    unsigned number = dice_.percent(15) ? 0 : dice_.below(stages.size());
    if (kind != SliceKind::Scalar && !stages[number].followsMemory && dice_.percent(40))
      number = dice_.below(stages.size());
    while (mustFollowMemory && !stages[number].followsMemory) number = dice_.below(stages.size());
    if (const auto shapes = std::find_if(stages.begin(), stages.end(), std::mem_fn(&Stage::followsShapes));
        shapes != stages.end() && facts.objects.hasLinkedNodes() && dice_.percent(60))
      number = static_cast<unsigned>(shapes - stages.begin());
    const Stage& stage = stages[number];
    const ir::FunctionId entry = trial_.sample.entryOf(facts.program);
    settings = settingsOf(stage, {.effort = Effort::Low}, entry);
    if (stage.tracksProducts && !facts.mayRecurse(entry)) settings.multiplied = factorsIn(facts.program, entry);
    if (stage.keepsCases) chooseSelectors();
    if (stage.followsMemory && dice_.percent(60)) chooseFrames();
    settings.mergesCalls = number == 0 && dice_.percent(25);
    if (kind == SliceKind::Large && stage.numbers != Stage::Numbers::Ranges &&
        (!stage.followsMemory || dice_.percent(20)))
      for (std::size_t i = 0; i < facts.program.variables.size(); ++i) settings.pack.push_back(dice_.percent(60));
    mustEnd_ = number == 0;
    trial_.setting = "stage " + std::to_string(number) + " (" + stage.name + ")";
  }

  /// Whatever a callee is shown must be sound.
  void chooseFrames() {
    const unsigned share = dice_.percent(50) ? 100 : 60;
    for (ir::FunctionId function = 0; function < facts.program.functions.size(); ++function)
      for (ObjectId id = 0; id < facts.program.variables.size(); ++id)
        if (const ir::Variable& variable = facts.program.variables[id];
            (!variable.owner || variable.isAddressTaken) && dice_.percent(share))
          settings.frames[function].push_back({id, dice_.percent(70) ? Use::Written : Use::Read});
  }

  void chooseSelectors() {
    for (ObjectId id = 0; id < facts.program.variables.size(); ++id)
      if (facts.objects.isScalarVariable(id) && !facts.objects.typeOf(id).isFloat() && dice_.percent(10))
        settings.selectors.push_back({id, 0, facts.objects.typeOf(id), dice_.percent(30)});
  }

  void chooseSolver(const std::string& expression) {
    settings.top = trial_.registry ? trial_.registry->make(expression, settings.context)
                                   : domain::Registry().make(expression, settings.context);
    settings.memoryDomains = memoryDomainsFor({}, settings.top);
    settings.solver.kind = static_cast<solver::Kind>(dice_.below(solver::kindNames.size()));
    settings.solver.order = static_cast<solver::WorklistOrder>(dice_.below(solver::worklistOrderNames.size()));
    settings.solver.delay = dice_.below(3);
    settings.solver.narrowing = dice_.below(3);
    settings.solver.mopValues = 8;
    trial_.setting =
        expression + " under " + std::string(solver::kindNames[static_cast<std::size_t>(settings.solver.kind)]);
  }

  Trial& trial_;
  Dice& dice_;
  bool mustEnd_ = false;
  std::set<std::pair<Place, ir::CheckKind>> alarms_;
};

/// Compares concrete states with the abstract ones at their points.
class StateChecker {
public:
  StateChecker(Trial& trial, Analysis& analysis)
      : sample_(trial.sample), statesChecked_(trial.tally["states compared"]), facts_(analysis.facts),
        program_(facts_.program), settings_(analysis.settings), outcome_(analysis.outcome) {}

  void check(interpreter::View& view) {
    const auto fail = [&](const std::string& reason) { throw WrongAnswer(reason + " at " + describe(program_, view)); };
    const ir::Function& function = program_.functions[view.function()];
    const std::vector<ir::EdgeId>& edges = function.outgoing[view.point()];
    if (!edges.empty() && !outcome_.isReached[function.edges[edges[0]].site]) fail("code is called unreachable");
    // A point in a long loop is looked at more and more seldom.
    const std::uint64_t key = Findings::keyOf(view.function(), view.point());
    if (const unsigned visit = ++visits_[key]; visit > 8 && !std::has_single_bit(visit)) return;
    const States* states = outcome_.findings.states.find(key);
    if (!states) fail("there is no invariant");
    ++statesChecked_;
    std::set<std::string> reasons;
    for (const State& state : *states)
      if (reasons.insert(mismatch(state, view)).first->empty()) return;
    fail(joined(reasons, "; "));
  }

private:
  bool isSameObject(ObjectId object, const Target& target) const {
    const Objects::Info& info = facts_.objects[object];
    switch (target.kind) {
    case Target::Kind::Variable:
      return (info.kind == Objects::Kind::Variable || info.kind == Objects::Kind::Instance) && info.id == target.id;
    case Target::Kind::Function: return info.kind == Objects::Kind::Function && info.id == target.id;
    default:
      return info.kind >= Objects::Kind::Heap &&
             (info.id == target.id || settings_.reallocationKeepsName || facts_.objects.isNode(object));
    }
  }

  bool isAmong(const Targets& targets, const Target& target) const {
    return std::any_of(targets.objects().begin(), targets.objects().end(),
                       [&](ObjectId object) { return isSameObject(object, target); });
  }

  static bool mayDangle(const State& state, const Targets& targets) {
    return targets.has(Targets::Dangling) ||
           std::any_of(targets.objects().begin(), targets.objects().end(),
                       [&](ObjectId object) { return state.object(object) && state.object(object)->mayBeFreed; });
  }

  bool holdsAddress(const State& state, const Value& abstract, const Target& target) const {
    const Targets& targets = abstract.targets;
    if (target.kind == Target::Kind::Other) return true;
    if (target.kind == Target::Kind::Dangling) return targets.has(Targets::Number) || mayDangle(state, targets);
    if (isAmong(targets, target) && abstract.number.contains(target.offset)) return true;
    const bool isForeign =
        target.kind == Target::Kind::Variable && sample_.isOutside(program_.variables[target.id].name);
    return targets.has(Targets::Number) && (isForeign || isAmong(targets, target) || isAmong(outcome_.exposed, target));
  }

  bool holds(const State& state, const Value& abstract, const interpreter::Value& concrete, ir::Type type) const {
    if (type.isFloat())
      return std::isnan(concrete.real) ? abstract.real.mayBeNan : abstract.real.contains(concrete.real);
    const Targets& targets = abstract.targets;
    if (type.isMachineInteger() && targets.isPlain()) return abstract.number.contains(concrete.integer);
    // An integer may hold a byte of an address, or an address that has left its object and may have come into another.
    if (type.isMachineInteger())
      return type.size() == 1 || !concrete.target || !abstract.number.isWithin({0, 16}) ||
             holdsAddress(state, abstract, *concrete.target);
    if (concrete.target) return holdsAddress(state, abstract, *concrete.target);
    // Only the low bits of an address without an object count, and an address of a dead object is any number.
    const bool isAddress = type.isPointer() || !targets.isPlain();
    return targets.flags() != 0 && (abstract.number.contains(concrete.integer) ||
                                    (isAddress && !abstract.number.constant()) || targets.has(Targets::Dangling) ||
                                    (isAddress && abstract.number.contains(concrete.integer.wrapped(64, true))));
  }

  std::string mismatch(const State& state, interpreter::View& view) const {
    std::map<domain::Dim, Integer> integers;
    for (ir::VariableId id = 0; id < program_.variables.size(); ++id) {
      const ir::Variable& variable = program_.variables[id];
      if (!variable.type || (variable.owner && variable.owner != view.function())) continue;
      const auto concrete = view.valueOf(id);
      if (!concrete && variable.owner && program_.pointerType.isPointer() && state.scalar(id).unsetBits == 0)
        return variable.name + " is uninitialised";
      if (!concrete) continue;
      const Value abstract = state.valueOf(id);
      if (!holds(state, abstract, *concrete, *variable.type) ||
          (!state.scalar(id).mayBeZero && !variable.type->isFloat() && concrete->integer.isZero()))
        return variable.name + " is " +
               (variable.type->isFloat() ? std::to_string(concrete->real) : concrete->integer.toString()) +
               (!concrete->target                                  ? ""
                : concrete->target->kind == Target::Kind::Dangling ? " (dangling)"
                                                                   : " (an address)") +
               ", not " + describeValue(facts_.objects, abstract, *variable.type);
      if (variable.type->isFloat()) continue;
      if (abstract.targets.isPlain() && !variable.type->isPointer())
        integers[id] = concrete->integer;
      else if (concrete->target && !variable.type->isMachineInteger() && !abstract.targets.has(Targets::Number) &&
               !abstract.targets.has(Targets::Dangling))
        integers[id] = concrete->target->offset;
    }
    return state.numbers.traits().isSeparable ? "" : relationMismatch(state, integers);
  }

  std::string relationMismatch(const State& state, const std::map<domain::Dim, Integer>& integers) const {
    const Valuation valuation = [&](domain::Dim dim) -> std::optional<Integer> {
      const auto factors = domain::factorsOf(dim, settings_.multiplied);
      if (factors)
        return integers.contains(factors->first) && integers.contains(factors->second)
                   ? std::optional(integers.at(factors->first) * integers.at(factors->second))
                   : std::nullopt;
      return integers.contains(dim) ? std::optional(integers.at(dim)) : std::nullopt;
    };
    if (isInside(state.numbers.cases(), valuation, false)) return "";
    std::string values;
    for (const auto& [id, value] : integers) values += program_.variables[id].name + " = " + value.toString() + ", ";
    return values + "is outside " + domain::toText(state.numbers.cases(), namesOf(program_));
  }

  const Sample& sample_;
  std::uint64_t& statesChecked_;
  ProgramFacts& facts_;
  const ir::Program& program_;
  const Settings& settings_;
  const Outcome& outcome_;
  std::map<std::uint64_t, unsigned> visits_;
};

} // namespace

void checkStates(Trial& trial) {
  const LoadedSample loaded(trial.sample);
  Analysis analysis(trial, loaded.visible(), Settings::Observing::AllPoints);
  if (!analysis.run()) return;
  StateChecker checker(trial, analysis);
  const auto checkAlias = [&](const ir::Edge& edge, bool areSame) {
    const std::uint8_t* answer = analysis.outcome.findings.aliases.find(edge.site);
    if (!answer || (*answer & (areSame ? Findings::MayBeEqual : Findings::MayDiffer)) == 0)
      throw WrongAnswer("the pointers at " + describe(loaded.whole(), edge.place) + (areSame ? " alias" : " differ"));
  };
  watchRuns(trial, loaded.whole(),
            {.atPoint = [&](interpreter::View& view) { checker.check(view); },
             .atAliasQuery = checkAlias,
             .atFailure = [&](const interpreter::Failure& failure) { analysis.requireAlarm(failure); }});
}

void checkPlantsInEngine(Trial& trial) {
  ir::Program program = trial.sample.load();
  const std::vector<interpreter::Failure> failures = plantFailures(trial, program);
  trial.sample.hideOutside(program);
  Analysis analysis(trial, program, Settings::Observing::Nothing);
  if (!analysis.run()) return;
  for (const interpreter::Failure& failure : failures) analysis.requireAlarm(failure);
  trial.tally["alarms required"] += failures.size();
}

} // namespace kildall::testing
