// The analyses against concrete runs of Csmith's programs. For a long campaign, set KILDALL_SEEDS.
#include "helpers/campaign.hpp"
#include "helpers/concrete_terms.hpp"

#include <cstdio>
#include <gtest/gtest.h>

namespace kildall::testing {
namespace {

std::string readAll(std::FILE* file) {
  std::string text;
  for (int letter = 0; (letter = std::fgetc(file)) != EOF;) text += static_cast<char>(letter);
  return text;
}

Sample generate(unsigned seed) {
  // Csmith leaves a file in its working folder. Volatile reads would make most of a program's values unknown.
  const std::string command = "folder=$(mktemp -d) && cd $folder && csmith --max-funcs 4 --no-argc --seed " +
                              std::to_string(seed + 1) + (seed % 2 == 0 ? " --no-volatiles" : "") + "; rm -r $folder";
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> pipe(popen(command.c_str(), "r"), pclose);
  return {{{"program.c", readAll(pipe.get())}}, {.includeDirectories = {"/usr/include/csmith"}}, readFile};
}

TEST(AgainstCsmith, EveryStateOfARunLiesInsideTheInvariants) {
  constexpr unsigned stagesDrawn = 3;
  Tally tally;
  for (const unsigned seed : seeds(2)) {
    const Sample sample = generate(seed);
    ASSERT_NE(sample.files.front().contents, "") << "is csmith installed?";
    for (unsigned draw = 0; draw < stagesDrawn; ++draw)
      for (const auto check : {checkStates, checkPlantsInEngine})
        EXPECT_EQ(findFault(check, {.sample = sample,
                                    .dice = Dice(seed * stagesDrawn + draw),
                                    .tally = tally,
                                    .domain = "auto",
                                    .runs = 1,
                                    .stepsOfRun = 2000000,
                                    .stepsOfAnalysis = 5000000}),
                  "")
            << "seed " << seed;
  }
  EXPECT_GT(tally["states compared"], 10 * tally["analyses"]);
  EXPECT_LE(tally["analyses unfinished"], tally["analyses"] / 3);
}

} // namespace
} // namespace kildall::testing
