#include "kildall/analysis/strategy/stages.hpp"

#include "kildall/domain/builtin.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

using Numbers = Stage::Numbers;

std::vector<Stage> stagesForSmallPrograms() {
  return {
      {"ranges", Numbers::Ranges, {}, Budget::unlimited, 1, false, false, Effort::Low},
      {"unrolling",
       Numbers::Ranges,
       {.width = 4, .unrollingSteps = 3000, .unrollingFuel = 10000},
       30000,
       1,
       false,
       false,
       Effort::Low},
      {"polyhedra", Numbers::Polyhedra, {}, 60000, 1, false, false, Effort::Low},
      {"polyhedra, peeling and paths",
       Numbers::Polyhedra,
       {.width = 8, .peeling = 1, .splitsInExpressions = true},
       100000,
       2,
       true},
      {"polyhedra, partitioned by phase",
       Numbers::Polyhedra,
       {.width = 8, .maxParts = 16, .splitsOnGuards = true, .splitsOnPhases = true, .splitsInExpressions = true},
       150000,
       2,
       true},
      {"polyhedra, partitioned by goal",
       Numbers::Polyhedra,
       {.width = 8,
        .peeling = 1,
        .maxParts = 32,
        .splitsOnGuards = true,
        .splitsOnPhases = true,
        .splitsOnGoals = true,
        .splitsInExpressions = true},
       200000,
       2,
       true},
      {"exploration", Numbers::Polyhedra, {.width = 16, .exploration = 256, .splitsInExpressions = true}, 150000},
      {"polyhedra, partitioned by sign",
       Numbers::Polyhedra,
       {.width = 8,
        .peeling = 3,
        .maxParts = 32,
        .splitsOnGuards = true,
        .splitsOnSigns = true,
        .splitsInExpressions = true},
       200000,
       4,
       true},
      {"polyhedra over products", Numbers::Polyhedra, {.width = 4, .peeling = 1}, 200000, 4, false, true},
      {"long unrolling",
       Numbers::Ranges,
       {.width = 4, .unrollingSteps = 600000, .unrollingFuel = 600000, .splitsInExpressions = true},
       1500000},
  };
}

std::vector<Stage> stagesForLargePrograms() {
  return {
      {"ranges", Numbers::Ranges, {}, Budget::unlimited, 1, false, false, Effort::Low},
      {"unrolling",
       Numbers::Ranges,
       {.unrollingSteps = 400000, .unrollingFuel = 1000000},
       4000000,
       1,
       false,
       false,
       Effort::Low},
      {"octagons on packs", Numbers::Octagons, {.width = 2, .unrollingSteps = 200, .unrollingFuel = 50000}, 300000},
      {"polyhedra on packs", Numbers::Polyhedra, {.width = 4, .peeling = 1}, 300000, 2, true, false, Effort::High},
  };
}

/// Takes out of the stage what is switched off. Returns whether it still has a point.
bool restrictTo(Stage& stage, const Options& options) {
  Partitioning& plan = stage.partitioning;
  if (!uses(options, Technique::Paths)) plan.width = 1;
  if (!uses(options, Technique::Paths)) plan.splitsInExpressions = false;
  if (!uses(options, Technique::Peeling)) plan.peeling = 0;
  if (!uses(options, Technique::Relations)) stage.numbers = Numbers::Ranges;
  const bool unrolls = plan.exploration > 0 || (plan.unrollingSteps > 0 && stage.numbers == Numbers::Ranges);
  if (!uses(options, Technique::Unrolling)) plan.unrollingSteps = 0;
  return stage.effort <= options.effort && (!unrolls || uses(options, Technique::Unrolling)) &&
         (plan.maxParts == 1 || uses(options, Technique::Partitions)) &&
         (!stage.tracksProducts || uses(options, Technique::Products));
}

} // namespace

std::uint64_t scaled(std::uint64_t steps, Effort effort) {
  return steps == Budget::unlimited ? steps
         : effort == Effort::Low    ? steps / 8
         : effort == Effort::High   ? steps * 10
                                    : steps;
}

std::vector<Stage> stagesFor(const Options& options, bool isSmallProgram) {
  std::vector<Stage> stages;
  for (Stage& stage : isSmallProgram ? stagesForSmallPrograms() : stagesForLargePrograms())
    if (restrictTo(stage, options)) stages.push_back(std::move(stage));
  return stages;
}

Settings settingsOf(const Stage& stage, const Options& options, ir::FunctionId entry) {
  Settings settings;
  const bool hasCongruences = uses(options, Technique::Congruences);
  switch (stage.numbers) {
  case Numbers::Ranges: settings.top = hasCongruences ? domain::makeRanges() : domain::makeInterval(); break;
  case Numbers::Octagons: settings.top = domain::makeOctagonWithCongruences(settings.context); break;
  default:
    settings.top = hasCongruences ? domain::makePolyhedraWithCongruences(settings.context)
                                  : domain::makePolyhedra(settings.context);
  }
  settings.entry = entry;
  settings.solver = options.solver;
  settings.solver.delay = std::max(stage.delay, options.solver.delay);
  Partitioning& plan = settings.partitioning.emplace(stage.partitioning);
  plan.unrollingSteps = scaled(plan.unrollingSteps, options.effort);
  plan.unrollingFuel = scaled(plan.unrollingFuel, options.effort);
  settings.thresholds = uses(options, Technique::Thresholds) ? options.thresholds : domain::Thresholds();
  settings.keepsDifferences = stage.keepsDifferences;
  settings.recursionDepth = plan.unrollingSteps > 0 ? 64 : 1;
  return settings;
}

} // namespace kildall::analysis
