#pragma once

#include "helpers/oracles/trial.hpp"

// Each oracle holds one kind of answer against concrete runs, and throws `WrongAnswer` at the first contradiction.
namespace kildall::testing {

/// One stage or domain: each state lies inside the invariant of its point, each failure has an alarm, and no alias
/// query is answered wrongly. The first stage of `auto` must also end.
void checkStates(Trial& trial);
/// One stage or domain, with nothing observed, so that it drops dead variables and reuses summaries as `check` does:
/// each planted failure has an alarm.
void checkPlantsInEngine(Trial& trial);
/// `check --without counterexamples`: each planted failure has an alarm.
void checkPlants(Trial& trial);
/// `check`: each failure has an alarm in the user's code, each counterexample replays, and dead code is never run.
void checkVerdicts(Trial& trial);
/// `analyze`: the values and cases hold of the variables that their names mean at each point.
void checkInvariants(Trial& trial);
/// `check --preconditions`: the inputs of each failing run satisfy the printed condition.
void checkPreconditions(Trial& trial);
/// `dataflow`: no run contradicts a finding, or reads a definition that does not reach.
void checkDataflow(Trial& trial);
/// `points-to`: the answers, calls and sets of one algorithm allow for each run.
void checkPointsTo(Trial& trial);

// A fault in the front end misleads the interpreter and the analyses alike, so these two have other sources of truth.

/// The interpreter fails a check on each line marked `/* fails */` that it runs, and warns on none marked
/// `/* passes */`. Each failure is placed in the user's code. This oracle also tallies what the runs execute.
void checkMarks(Trial& trial);
/// A run that fails no check prints the same when it is compiled by GCC, whose sanitizers do not stop it.
void checkAgainstCompiler(Trial& trial);

} // namespace kildall::testing
