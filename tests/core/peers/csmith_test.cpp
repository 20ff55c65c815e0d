// The analyses against concrete runs of Csmith's programs. For a long campaign, set KILDALL_SEEDS.
#include "helpers/concrete_terms.hpp"
#include "helpers/soundness.hpp"
#include "kildall/analysis/strategy/stages.hpp"
#include "kildall/frontend/frontend.hpp"

#include <cstdio>
#include <gtest/gtest.h>

namespace kildall::analysis {
namespace {

std::string readAll(std::FILE* file) {
  std::string text;
  for (int letter = 0; (letter = std::fgetc(file)) != EOF;) text += static_cast<char>(letter);
  return text;
}

std::optional<std::string> readFile(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  return file ? std::optional(readAll(file.get())) : std::nullopt;
}

ir::Program generate(unsigned seed) {
  // Csmith leaves a file in its working folder. Volatile reads would make most of a program's values unknown.
  const std::string command = "folder=$(mktemp -d) && cd $folder && csmith --max-funcs 4 --no-argc --seed " +
                              std::to_string(seed + 1) + (seed % 2 == 0 ? " --no-volatiles" : "") + "; rm -r $folder";
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> pipe(popen(command.c_str(), "r"), pclose);
  frontend::Options options;
  options.includeDirectories = {"/usr/include/csmith"};
  return frontend::load({{"program.c", readAll(pipe.get())}}, options, readFile);
}

TEST(AgainstCsmith, EveryStateOfARunLiesInsideTheInvariants) {
  Options options;
  options.effort = Effort::Low;
  std::uint64_t statesChecked = 0;
  unsigned unfinished = 0;
  const std::vector<unsigned> seeds = testing::seeds(2);
  for (const unsigned seed : seeds) {
    const ir::Program program = generate(seed);
    ASSERT_TRUE(program.main) << "is csmith installed?";
    ProgramFacts facts(program);
    for (const Stage& stage : stagesFor(options, ProgramKind::Large))
      for (const auto observing : {Settings::Observing::AllPoints, Settings::Observing::Nothing}) {
        Settings settings = settingsOf(stage, options, *program.main);
        settings.observing = observing;
        Budget budget(20000000);
        try {
          EXPECT_EQ(testing::findUnsoundness(facts, settings, runEngine(facts, settings, budget), {1, 2000000},
                                             statesChecked),
                    "")
              << stage.name << ", seed " << seed;
        } catch (const BudgetExhausted&) {
          ++unfinished;
        }
      }
  }
  std::printf("%llu states of %zu programs checked; %u analyses ran out of steps\n",
              static_cast<unsigned long long>(statesChecked), seeds.size(), unfinished);
  EXPECT_GT(statesChecked, 100 * seeds.size());
  EXPECT_LE(unfinished, seeds.size() / 2);
}

} // namespace
} // namespace kildall::analysis
