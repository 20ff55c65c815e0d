#include "kildall/analysis/strategy/stages.hpp"

#include "kildall/domain/builtin.hpp"
#include "kildall/memory/domains.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

using Numbers = Stage::Numbers;

const Stage ranges{.name = "ranges", .numbers = Numbers::Ranges, .steps = Budget::unlimited, .effort = Effort::Low};

Stage unrolling(unsigned width, std::uint64_t stepsOfLoop, std::uint64_t steps, Effort effort) {
  return {.name = "unrolling",
          .numbers = Numbers::Ranges,
          .partitioning = {.width = width, .unrollingSteps = stepsOfLoop},
          .steps = steps,
          .effort = effort};
}

std::vector<Stage> inequalityStages() {
  return {{.name = "inequalities", .numbers = Numbers::Inequalities, .steps = 2000000, .followsMemory = true},
          {.name = "inequalities, by cases",
           .numbers = Numbers::Inequalities,
           .partitioning = {.width = 6, .unrollingSteps = 60000, .maxParts = 8},
           .steps = 12000000,
           .followsMemory = true,
           .keepsCases = true}};
}

std::vector<Stage> polyhedraStages() {
  const Partitioning paths{.width = 8, .peeling = 1, .splitsInExpressions = true};
  const Partitioning phases{
      .width = 8, .maxParts = 16, .splitsOnGuards = true, .splitsOnPhases = true, .splitsInExpressions = true};
  Partitioning goals = phases;
  goals.peeling = 1;
  goals.maxParts = 32;
  goals.splitsOnGoals = true;
  return {{.name = "polyhedra", .numbers = Numbers::Polyhedra, .steps = 60000, .effort = Effort::Low},
          {.name = "polyhedra, with peeling and paths",
           .numbers = Numbers::Polyhedra,
           .partitioning = paths,
           .steps = 100000,
           .delay = 2},
          {.name = "polyhedra, partitioned by phase",
           .numbers = Numbers::Polyhedra,
           .partitioning = phases,
           .steps = 150000,
           .delay = 2},
          {.name = "polyhedra, partitioned by goal",
           .numbers = Numbers::Polyhedra,
           .partitioning = goals,
           .steps = 200000,
           .delay = 2}};
}

std::vector<Stage> stagesForScalars() {
  const Partitioning exploration{.width = 16, .exploration = 256, .splitsInExpressions = true};
  const Partitioning values{.width = 8,
                            .peeling = 3,
                            .maxParts = 48,
                            .splitsOnGuards = true,
                            .splitsOnValues = true,
                            .splitsInExpressions = true};
  return {{.name = "exploration", .numbers = Numbers::Polyhedra, .partitioning = exploration, .steps = 150000},
          {.name = "polyhedra, partitioned by value",
           .numbers = Numbers::Polyhedra,
           .partitioning = values,
           .steps = 200000,
           .delay = 4},
          {.name = "polyhedra over products",
           .numbers = Numbers::Polyhedra,
           .partitioning = {.width = 4, .peeling = 1},
           .steps = 200000,
           .delay = 4,
           .tracksProducts = true},
          unrolling(4, 300000, 900000, Effort::Normal)};
}

std::vector<Stage> allStages(SliceKind kind) {
  std::vector<Stage> stages{ranges};
  const auto add = [&](const std::vector<Stage>& more) { stages.insert(stages.end(), more.begin(), more.end()); };
  if (kind == SliceKind::Scalar) {
    add({unrolling(4, 3000, 30000, Effort::Low)});
    add(polyhedraStages());
    add(stagesForScalars());
    return stages;
  }
  add({unrolling(1, 750000, 3500000, Effort::Low)});
  add(inequalityStages());
  add({{.name = "shapes",
        .numbers = Numbers::Ranges,
        .partitioning = {.width = 48, .maxParts = 64},
        .steps = 1000000,
        .delay = 2,
        .followsMemory = true,
        .followsShapes = true}});
  if (kind == SliceKind::Small) add(polyhedraStages());
  if (kind == SliceKind::Large)
    add({{.name = "octagons on packs",
          .numbers = Numbers::Octagons,
          .partitioning = {.width = 2, .unrollingSteps = 200},
          .steps = 150000,
          .effort = Effort::High},
         {.name = "polyhedra on packs",
          .numbers = Numbers::Polyhedra,
          .partitioning = {.width = 4, .peeling = 1},
          .steps = 300000,
          .delay = 2,
          .effort = Effort::High}});
  return stages;
}

/// Takes out of the stage what is switched off. Returns whether it still has a point.
bool restrictTo(Stage& stage, const Options& options) {
  Partitioning& plan = stage.partitioning;
  if (!uses(options, Technique::Paths)) plan.width = 1;
  if (!uses(options, Technique::Paths)) plan.splitsInExpressions = false;
  if (!uses(options, Technique::Peeling)) plan.peeling = 0;
  if (!uses(options, Technique::Relations)) stage.numbers = Numbers::Ranges;
  const bool unrolls =
      plan.exploration > 0 || (plan.unrollingSteps > 0 && stage.numbers == Numbers::Ranges && !stage.followsMemory);
  if (!uses(options, Technique::Unrolling)) plan.unrollingSteps = 0;
  return stage.effort <= options.effort && (!unrolls || uses(options, Technique::Unrolling)) &&
         (plan.maxParts == 1 || uses(options, Technique::Partitions)) &&
         (!stage.followsShapes || uses(options, Technique::Shapes)) &&
         (!stage.keepsCases || uses(options, Technique::Cases)) &&
         (!stage.tracksProducts || uses(options, Technique::Products));
}

} // namespace

std::uint64_t scaled(std::uint64_t steps, Effort effort) {
  return steps == Budget::unlimited ? steps
         : effort == Effort::Low    ? steps / 8
         : effort == Effort::High   ? steps * 10
                                    : steps;
}

std::vector<const memory::MemoryDomain*> memoryDomainsFor(const Options& options, const domain::Domain& top) {
  std::vector<const memory::MemoryDomain*> domains;
  if (uses(options, Technique::Strings)) domains.push_back(&memory::strings());
  if (uses(options, Technique::Segments)) domains.push_back(&memory::segments());
  if (uses(options, Technique::Cells) && top.traits().isRelational) domains.push_back(&memory::cells());
  return domains;
}

std::vector<Stage> stagesFor(const Options& options, SliceKind kind) {
  std::vector<Stage> stages;
  for (Stage& stage : allStages(kind))
    if (restrictTo(stage, options)) stages.push_back(std::move(stage));
  return stages;
}

Stage unrollingLess(Stage stage) {
  stage.partitioning.unrollingSteps /= 24;
  stage.steps /= 2;
  return stage;
}

Settings settingsOf(const Stage& stage, const Options& options, ir::FunctionId entry, std::vector<bool> pack) {
  Settings settings;
  const bool hasCongruences = uses(options, Technique::Congruences);
  switch (stage.numbers) {
  case Numbers::Ranges: settings.top = hasCongruences ? domain::makeRanges() : domain::makeInterval(); break;
  case Numbers::Inequalities: settings.top = domain::makeInequalities(settings.context); break;
  case Numbers::Octagons: settings.top = domain::makeOctagonWithCongruences(settings.context); break;
  default:
    settings.top = hasCongruences ? domain::makePolyhedraWithCongruences(settings.context)
                                  : domain::makePolyhedra(settings.context);
  }
  settings.pack = std::move(pack);
  if (!settings.pack.empty() && stage.numbers >= Numbers::Octagons)
    settings.top = domain::makePacked(
        settings.top, [pack = settings.pack](domain::Dim dim) { return dim >= pack.size() || pack[dim]; });
  settings.reallocationKeepsName = stage.followsMemory;
  if (stage.followsMemory) settings.memoryDomains = memoryDomainsFor(options, settings.top);
  settings.keepsWitnesses = stage.followsMemory && uses(options, Technique::Cases);
  settings.followsShapes = stage.followsShapes;
  settings.entry = entry;
  settings.solver = options.solver;
  settings.solver.delay = std::max(stage.delay, options.solver.delay);
  Partitioning& plan = settings.partitioning.emplace(stage.partitioning);
  plan.unrollingSteps = scaled(plan.unrollingSteps, options.effort);
  settings.thresholds = uses(options, Technique::Thresholds) ? options.thresholds : domain::Thresholds();
  settings.keepsDifferences = stage.delay > 1;
  return settings;
}

} // namespace kildall::analysis
