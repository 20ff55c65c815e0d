#include "helpers/campaign.hpp"

#include "helpers/random_c.hpp"
#include "helpers/random_program.hpp"

#include <algorithm>

namespace kildall::testing {
namespace {

// Each use of a seed draws from its own stream, so that the choices do not go together.
Dice diceForSample(std::uint64_t seed) { return Dice(~seed); }
Dice diceForTrial(std::uint64_t seed) { return Dice(seed << 32U | 1U); }
Dice diceForOracle(std::uint64_t seed) { return Dice(seed << 32U | 2U); }

Sample anyProgram(std::uint64_t seed) {
  const unsigned lot = diceForSample(seed).below(100);
  if (lot < 4) return {{{"main.while", randomWhile(seed)}}};
  if (lot < 8)
    return {
        {{"main.while", randomWhile(seed, {.pointers = true, .arrays = true, .calls = true, .uninterpreted = true})}}};
  if (lot >= 12) return randomC(seed);
  return {{{"main.c", randomLibraryCalls(seed)}}, {.dataModel = static_cast<frontend::DataModel>(lot % 2)}};
}

/// Half of the time any program, and otherwise one on some of these subjects.
Sample programLeaningTo(std::uint64_t seed, std::vector<std::string> subjects) {
  Dice dice = diceForSample(seed);
  std::erase_if(subjects, [&](const std::string&) { return dice.percent(50); });
  return dice.percent(50) ? randomC(seed) : randomC(seed, {subjects});
}

Sample programWithNames(std::uint64_t seed) { return programLeaningTo(seed, {"scopes", "recursion", "equalities"}); }
Sample programWithEffects(std::uint64_t seed) { return programLeaningTo(seed, {"scopes", "outside", "equalities"}); }
Sample programWithPointers(std::uint64_t seed) { return programLeaningTo(seed, {"addresses", "outside", "lists"}); }
Sample programWithInputs(std::uint64_t seed) { return randomC(seed, {.subjects = {"inputs"}, .statements = 4}); }

/// An extension that is refused hides the rest of its program, so extensions get short programs of their own. Others
/// gather what only a compiler can check, as compiling costs much the same whatever is in them.
Sample programToCompile(std::uint64_t seed) {
  switch (diceForSample(seed).below(3)) {
  case 0: return randomC(seed, {{"extensions"}, Purpose::Compiled, 2});
  case 1: return randomC(seed, {{"layout", "initialisers", "bit_fields"}, Purpose::Compiled, 24});
  default: return randomC(seed, {{}, Purpose::Compiled, 24});
  }
}

constexpr std::array<Oracle, 10> allOracles = {{
    {"states", 34, anyProgram, checkStates},
    {"engine-plants", 34, anyProgram, checkPlantsInEngine},
    {"plants", 2, anyProgram, checkPlants},
    {"verdicts", 3, anyProgram, checkVerdicts},
    {"invariants", 4, programWithNames, checkInvariants},
    {"preconditions", 3, programWithInputs, checkPreconditions},
    {"dataflow", 5, programWithEffects, checkDataflow},
    {"points-to", 7, programWithPointers, checkPointsTo},
    {"marks", 8, anyProgram, checkMarks},
    {"compiler", 0, programToCompile, checkAgainstCompiler}, // too slow to mix in
}};

} // namespace

std::span<const Oracle> oracles() { return allOracles; }

const Oracle& oracleCalled(std::string_view name) {
  for (const Oracle& oracle : allOracles)
    if (oracle.name == name) return oracle;
  throw Error(ErrorKind::Usage, "there is no oracle '" + std::string(name) + "'");
}

const Oracle& oracleFor(std::uint64_t seed) {
  const Oracle* oracle = allOracles.data();
  for (unsigned lot = diceForOracle(seed).below(100); lot >= oracle->share; ++oracle) lot -= oracle->share;
  return *oracle;
}

std::string findFault(void (*check)(Trial&), Trial trial) {
  std::string reason;
  try {
    check(trial);
    return "";
  } catch (const WrongAnswer& wrong) {
    if (trial.hasAlarmOnMemberArray) {
      ++trial.tally["mismatches after an alarm on a member array"];
      return "";
    }
    reason = wrong.what();
  } catch (const Error& error) {
    reason = "error at " + error.place().file + ":" + std::to_string(error.place().line) + ": " + error.what();
  }
  std::replace(reason.begin(), reason.end(), '\n', ' ');
  return trial.setting.empty() ? reason : trial.setting + ": " + reason;
}

std::string findFault(const Oracle& oracle, const Sample& sample, std::uint64_t seed, Tally& tally) {
  ++tally["programs"];
  return findFault(oracle.check, {sample, diceForTrial(seed), tally});
}

} // namespace kildall::testing
