import type { Commands } from "./commands.js";
import { load, type Engine } from "./engine.js";
import type { Edge, GenKillProblem, Problem, Solution } from "./solve.js";
import type { Domain } from "./state.js";
import type { ValueDomain } from "./value-domain.js";

export { createWorker, type KildallWorker } from "./client.js";
export { load, type Engine, type LoadOptions } from "./engine.js";
export { KildallError, type ErrorKind } from "./errors.js";
export * as lattices from "./lattices.js";
export type { BoundedLattice, GaloisConnection, Lattice } from "./lattices.js";
export type { Counterexample, FiniteLattice } from "./laws.js";
export type * from "./options.js";
export * from "./program.js";
export type { Range } from "./ranges.js";
export type * from "./reports.js";
export type { Edge, GenKillProblem, GraphProblem, Problem, Solution, SolverStep } from "./solve.js";
export type { Domain, State, StateConstraint } from "./state.js";
export type { Operator, Relation, ValueDomain } from "./value-domain.js";

let loading: Promise<Engine> | undefined;

/** The engine behind the functions below, loaded on first use. */
function shared(): Promise<Engine> {
  loading ??= load().catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

type Async = Commands<true>;

/** A verdict for each check. */
export const check: Async["check"] = async (source, options) => (await shared()).check(source, options);
/** The invariant at each point. */
export const analyze: Async["analyze"] = async (source, options) => (await shared()).analyze(source, options);
/** The invariants of several domains or solvers, side by side. */
export const compare: Async["compare"] = async (source, options) => (await shared()).compare(source, options);
/** A classic dataflow analysis. */
export const dataflow: Async["dataflow"] = async (source, options) => (await shared()).dataflow(source, options);
/** Points-to sets, and the answer to each alias query. */
export const pointsTo: Async["pointsTo"] = async (source, options) => (await shared()).pointsTo(source, options);
/** A concrete run. */
export const run: Async["run"] = async (source, options) => (await shared()).run(source, options);
/** Every state of a finite-state program: the collecting semantics. */
export const collect: Async["collect"] = async (source, options) => (await shared()).collect(source, options);
/** The control-flow graph of each function. */
export const cfg: Async["cfg"] = async (source, options) => (await shared()).cfg(source, options);
/** The domains and combinators on offer. */
export const domains: Async["domains"] = async () => (await shared()).domains();
/** What the command line would print: text, SARIF, DOT or SMT-LIB. */
export const render: Async["render"] = async (command, source, options) =>
  (await shared()).render(command, source, options);

/** Solves a dataflow problem with a lattice and transfer functions of your own. */
export async function solve<E extends Edge, Value>(problem: Problem<E, Value>): Promise<Solution<E["from"], Value>> {
  return (await shared()).solve(problem);
}

/** Solves a gen/kill problem wholly inside the module. A node that nothing reaches has the value null. */
export async function solveGenKill<E extends Edge, Fact>(
  problem: GenKillProblem<E, Fact>,
): Promise<Solution<E["from"], Set<Fact> | null>> {
  return (await shared()).solveGenKill(problem);
}

/** The values of a domain expression, to compute with directly. */
export async function domain(expression: string): Promise<Domain> {
  return (await shared()).domain(expression);
}

/** Makes a domain of your own known to the domain expressions of the functions above. */
export async function registerDomain<Value>(definition: ValueDomain<Value>): Promise<void> {
  (await shared()).registerDomain(definition);
}
