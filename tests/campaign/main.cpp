// Long campaigns for wrong answers; see docs/soundness.md.
#include "helpers/campaign.hpp"
#include "helpers/random_c.hpp"

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <unistd.h>

namespace kildall::testing {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view usage = R"(usage:
  campaign random [--first SEED] [--count N] [--oracle NAME]   random programs, under one oracle or a mix
  campaign show SEED [--oracle NAME]                           prints the program of a seed
  campaign plant FOLDER|FILE... [--first SEED] [--count N]     plants failures in N analyses of each program
      [--plants N] [--steps N] [-I FOLDER] [-D NAME[=VALUE]] [--data-model lp64|ilp32]
With --subject NAME, once or more, random programs are on those subjects alone.
The files are one program. In a folder, each .c file is a program, and so is each subfolder that has some.
)";

struct Arguments {
  std::string command;
  std::vector<std::string> operands;
  std::uint64_t first = 0;
  std::optional<std::uint64_t> count;
  const Oracle* oracle = nullptr;
  std::vector<std::string> subjects;
  unsigned plants = 50;
  std::uint64_t steps = 10000000; ///< of one analysis of a real program
  frontend::Options options;

  const Oracle& oracleOf(std::uint64_t seed) const { return oracle ? *oracle : oracleFor(seed); }
  Sample sampleOf(std::uint64_t seed) const {
    if (subjects.empty()) return oracleOf(seed).sampleFor(seed);
    return randomC(seed,
                   {subjects, oracleOf(seed).check == checkAgainstCompiler ? Purpose::Compiled : Purpose::Analysed});
  }
};

std::uint64_t numberIn(const std::string& word) {
  const std::optional<Integer> number = Integer::parse(word);
  if (!number || *number < 0) throw Error(ErrorKind::Usage, "'" + word + "' is not a count");
  return number->lowBits();
}

void setOption(Arguments& arguments, const std::string& flag, const std::string& value) {
  if (flag == "--first")
    arguments.first = numberIn(value);
  else if (flag == "--count")
    arguments.count = numberIn(value);
  else if (flag == "--oracle")
    arguments.oracle = &oracleCalled(value);
  else if (flag == "--subject")
    arguments.subjects.push_back(value);
  else if (flag == "--plants")
    arguments.plants = static_cast<unsigned>(numberIn(value));
  else if (flag == "--steps")
    arguments.steps = numberIn(value);
  else if (flag == "-I")
    arguments.options.includeDirectories.push_back(value);
  else if (flag == "-D")
    arguments.options.defines.push_back(value);
  else if (flag == "--data-model" && (value == "lp64" || value == "ilp32"))
    arguments.options.dataModel = value == "lp64" ? frontend::DataModel::Lp64 : frontend::DataModel::Ilp32;
  else
    throw Error(ErrorKind::Usage, "'" + flag + " " + value + "' is not an option");
}

Arguments parse(const std::vector<std::string>& words) {
  Arguments arguments{words.empty() ? "" : words.front()};
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (!word.starts_with('-'))
      arguments.operands.push_back(word);
    else if (!word.starts_with("--") && word.size() > 2)
      setOption(arguments, word.substr(0, 2), word.substr(2));
    else
      setOption(arguments, word, ++i < words.size() ? words[i] : "");
  }
  return arguments;
}

/// Goes on after each fault, and closes with the counts.
class Report {
public:
  Report() {
    for (const int signal : {SIGSEGV, SIGABRT, SIGFPE}) std::signal(signal, nameCrash);
  }

  void attempt(const std::string& trial, const std::function<std::string(Tally&)>& findFault) {
    running = trial + ": crashed\n";
    const std::string fault = findFault(tally_);
    if (fault.empty()) return;
    ++faults_;
    std::cout << trial << ": " << fault << std::endl;
  }

  /// Returns the exit status.
  int close() const {
    for (const auto& [what, count] : tally_.counts) std::cout << "  " << what << ": " << count << "\n";
    std::cout << "faults: " << faults_ << "\n";
    return faults_ == 0 ? 0 : 1;
  }

private:
  static void nameCrash(int) { _exit(write(STDOUT_FILENO, running.data(), running.size()) < 0 ? 4 : 3); }

  static inline std::string running;
  Tally tally_;
  std::uint64_t faults_ = 0;
};

int runRandom(const Arguments& arguments) {
  Report report;
  for (std::uint64_t seed = arguments.first; seed < arguments.first + arguments.count.value_or(1000); ++seed) {
    const Oracle& oracle = arguments.oracleOf(seed);
    report.attempt("seed " + std::to_string(seed) + ", " + std::string(oracle.name),
                   [&](Tally& tally) { return findFault(oracle, arguments.sampleOf(seed), seed, tally); });
  }
  return report.close();
}

std::vector<fs::path> entriesOf(const fs::path& folder) {
  std::vector<fs::path> entries(fs::directory_iterator{folder}, fs::directory_iterator{});
  std::sort(entries.begin(), entries.end());
  return entries;
}

std::vector<std::vector<frontend::SourceFile>> programsIn(const std::vector<std::string>& operands) {
  std::vector<std::vector<frontend::SourceFile>> programs(1);
  for (const std::string& operand : operands) {
    if (!fs::is_directory(operand)) {
      programs.front().push_back({operand});
      continue;
    }
    for (const fs::path& entry : entriesOf(operand)) {
      programs.emplace_back();
      for (const fs::path& file : fs::is_directory(entry) ? entriesOf(entry) : std::vector{entry})
        if (file.extension() == ".c") programs.back().push_back({file.string()});
    }
  }
  std::erase_if(programs, [](const auto& files) { return files.empty(); });
  return programs;
}

int runPlant(const Arguments& arguments) {
  Report report;
  for (const std::vector<frontend::SourceFile>& files : programsIn(arguments.operands)) {
    const Sample sample{files, arguments.options, readFile};
    for (std::uint64_t seed = arguments.first; seed < arguments.first + arguments.count.value_or(1); ++seed)
      report.attempt("seed " + std::to_string(seed) + ", " + files.front().name, [&](Tally& tally) {
        return findFault(checkPlants, {.sample = sample,
                                       .dice = Dice(seed),
                                       .tally = tally,
                                       .stepsOfRun = 300000,
                                       .stepsOfAnalysis = arguments.steps,
                                       .plants = arguments.plants});
      });
  }
  return report.close();
}

int run(const Arguments& arguments) {
  if (arguments.command == "random" && arguments.operands.empty()) return runRandom(arguments);
  if (arguments.command == "plant" && !arguments.operands.empty()) return runPlant(arguments);
  if (arguments.command != "show" || arguments.operands.size() != 1) throw Error(ErrorKind::Usage, "nothing to do");
  const std::uint64_t seed = numberIn(arguments.operands.front());
  std::cout << arguments.sampleOf(seed).text();
  return 0;
}

} // namespace
} // namespace kildall::testing

int main(int count, char** words) {
  using namespace kildall::testing;
  try {
    return run(parse({words + 1, words + count}));
  } catch (const std::exception& error) {
    std::cerr << "campaign: " << error.what() << "\n" << usage << "The oracles:";
    for (const Oracle& oracle : oracles()) std::cerr << " " << oracle.name;
    std::cerr << "\n";
    return 2;
  }
}
