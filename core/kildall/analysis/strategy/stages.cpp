#include "kildall/analysis/strategy/stages.hpp"

#include "kildall/domain/builtin.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

using Numbers = Stage::Numbers;

constexpr std::size_t maxEdgesOfSmallProgram = 200;

std::vector<Stage> allStages(ProgramKind kind) {
  const Stage ranges{"ranges", Numbers::Ranges, {}, Budget::unlimited, 1, Effort::Low};
  const Stage shortUnrolling{"unrolling", Numbers::Ranges, {.width = 4, .unrollingSteps = 3000}, 30000, 1, Effort::Low};
  const Stage longUnrolling{"unrolling", Numbers::Ranges, {.unrollingSteps = 750000}, 3500000, 1, Effort::Low};
  // Long loops can use up the steps of their stage, so the short ones get a stage to themselves.
  const Stage innerUnrolling{"unrolling", Numbers::Ranges, {.unrollingSteps = 20000}, 900000};
  if (kind == ProgramKind::Large)
    return {ranges,
            innerUnrolling,
            longUnrolling,
            {"octagons on packs", Numbers::Octagons, {.width = 2, .unrollingSteps = 200}, 150000},
            {"polyhedra on packs", Numbers::Polyhedra, {.width = 4, .peeling = 1}, 300000, 2, Effort::High}};

  const Partitioning paths{.width = 8, .peeling = 1, .splitsInExpressions = true};
  const Partitioning phases{
      .width = 8, .maxParts = 16, .splitsOnGuards = true, .splitsOnPhases = true, .splitsInExpressions = true};
  const Partitioning goals{.width = 8,
                           .peeling = 1,
                           .maxParts = 32,
                           .splitsOnGuards = true,
                           .splitsOnPhases = true,
                           .splitsOnGoals = true,
                           .splitsInExpressions = true};
  const Partitioning values{.width = 8,
                            .peeling = 3,
                            .maxParts = 48,
                            .splitsOnGuards = true,
                            .splitsOnValues = true,
                            .splitsInExpressions = true};
  std::vector<Stage> stages{
      ranges,
      kind == ProgramKind::Scalar ? shortUnrolling : longUnrolling,
      {"polyhedra", Numbers::Polyhedra, {}, 60000, 1, Effort::Low},
      {"polyhedra, with peeling and paths", Numbers::Polyhedra, paths, 100000, 2},
      {"polyhedra, partitioned by phase", Numbers::Polyhedra, phases, 150000, 2},
      {"polyhedra, partitioned by goal", Numbers::Polyhedra, goals, 200000, 2},
  };
  if (kind == ProgramKind::Small) return stages;
  stages.push_back(
      {"exploration", Numbers::Polyhedra, {.width = 16, .exploration = 256, .splitsInExpressions = true}, 150000});
  stages.push_back({"polyhedra, partitioned by value", Numbers::Polyhedra, values, 200000, 4});
  stages.push_back(
      {"polyhedra over products", Numbers::Polyhedra, {.width = 4, .peeling = 1}, 200000, 4, Effort::Normal, true});
  stages.push_back({"unrolling", Numbers::Ranges, {.width = 4, .unrollingSteps = 300000}, 900000});
  return stages;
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

ProgramKind kindOf(const ir::Program& program) {
  std::size_t edges = 0;
  for (const ir::Function& function : program.functions) edges += function.edges.size();
  if (edges > maxEdgesOfSmallProgram) return ProgramKind::Large;
  const auto isLoad = [](const ir::Expression& expression) { return expression.op == ir::Op::Load; };
  return std::any_of(program.expressions.begin(), program.expressions.end(), isLoad) ? ProgramKind::Small
                                                                                     : ProgramKind::Scalar;
}

std::vector<Stage> stagesFor(const Options& options, ProgramKind kind) {
  std::vector<Stage> stages;
  for (Stage& stage : allStages(kind))
    if (restrictTo(stage, options)) stages.push_back(std::move(stage));
  return stages;
}

Stage unrollingLess(Stage stage) {
  stage.partitioning.unrollingSteps /= 16;
  return stage;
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
  settings.thresholds = uses(options, Technique::Thresholds) ? options.thresholds : domain::Thresholds();
  settings.keepsDifferences = stage.delay > 1;
  return settings;
}

} // namespace kildall::analysis
