import { toJson, type Core } from "./core.js";
import { expectArray, expectFunction, expectObject, refuse } from "./errors.js";
import type { Lattice } from "./lattices.js";
import { guardLattice } from "./laws.js";
import type { SolverOptions, WideningOptions } from "./options.js";
import type { Action, Statistics } from "./reports.js";

/** Nodes are any values that a `Map` tells apart. An edge may carry whatever else you need. */
export interface Edge<Node = unknown> {
  readonly from: Node;
  readonly to: Node;
}

export interface GraphProblem<E extends Edge> extends SolverOptions {
  edges: readonly E[];
  /** Where values start: the entries of a forward problem, or the exits of a backward one. */
  start: readonly E["from"][];
  /** A backward problem also starts at each dead end and endless loop that leads to no exit. */
  direction?: "forward" | "backward";
  steps?: number;
  trace?: boolean;
}

export interface Problem<E extends Edge, Value> extends GraphProblem<E>, WideningOptions {
  lattice: Lattice<Value>;
  /** The value at the start. */
  initial: Value;
  /** Must be monotone, and must not change `value`. */
  transfer: (edge: E, value: Value) => Value;
}

export interface GenKillProblem<E extends Edge, Fact> extends GraphProblem<E> {
  /** Whether a fact must arrive on every path, or may on any. */
  confluence: "may" | "must";
  initial?: Iterable<Fact>;
  /** Each is called once for each edge. The edge's function is (facts ∖ kill) ∪ gen. */
  gen: (edge: E) => Iterable<Fact>;
  kill: (edge: E) => Iterable<Fact>;
}

export interface SolverStep<Node, Value> {
  node: Node;
  action: Action;
  before: Value;
  after: Value;
  worklist: Node[];
}

export interface Solution<Node, Value> {
  values: Map<Node, Value>;
  /** Under `mop`: the nodes whose value is exactly the join over all paths. */
  exact: Set<Node>;
  statistics: Statistics;
  /** Empty unless it was asked for. */
  trace: SolverStep<Node, Value>[];
  traceIsCut: boolean;
}

interface RawSolution<Value> {
  values: Value[];
  exact: boolean[];
  report: string;
  trace: SolverStep<number, Value>[];
  traceIsCut: boolean;
}

class Numbering<Item> {
  readonly items: Item[] = [];
  readonly #numbers = new Map<Item, number>();

  numberOf(item: Item): number {
    if (!this.#numbers.has(item)) this.#numbers.set(item, this.items.push(item) - 1);
    return this.#numbers.get(item) ?? 0;
  }

  at(number: number): Item {
    return this.items[number] as Item;
  }
}

function numberGraph<E extends Edge>(edges: readonly E[], start: readonly E["from"][]) {
  expectArray(edges, "edges");
  expectArray(start, "start");
  if (start.length === 0) refuse("start", "at least one node");
  const nodes = new Numbering<E["from"]>();
  const ends: number[] = [];
  for (const [index, edge] of edges.entries()) {
    expectObject(edge, `edges[${index}]`);
    for (const end of ["from", "to"] as const)
      ends.push(nodes.numberOf(edge[end] ?? refuse(`edges[${index}].${end}`, "a node")));
  }
  const known = nodes.items.length;
  const entries = start.map((node) => nodes.numberOf(node));
  if (known > 0 && Math.min(...entries) >= known) refuse("start[0]", "a node that some edge has");
  return { nodes, graph: { points: nodes.items.length, ends, entries: [...new Set(entries)] } };
}

function solutionOf<Node, Raw, Value>(
  raw: RawSolution<Raw>,
  nodes: Numbering<Node>,
  convert: (value: Raw) => Value,
): Solution<Node, Value> {
  return {
    values: new Map(raw.values.map((value, number) => [nodes.at(number), convert(value)])),
    exact: new Set(nodes.items.filter((_, number) => raw.exact[number])),
    statistics: (JSON.parse(raw.report) as { statistics: Statistics }).statistics,
    trace: raw.trace.map((step) => ({
      node: nodes.at(step.node),
      action: step.action,
      before: convert(step.before),
      after: convert(step.after),
      worklist: step.worklist.map((number) => nodes.at(number)),
    })),
    traceIsCut: raw.traceIsCut,
  };
}

export function solve<E extends Edge, Value>(core: Core, problem: Problem<E, Value>): Solution<E["from"], Value> {
  expectObject(problem, "problem");
  const { edges, start, lattice, initial, transfer, ...options } = problem;
  const { nodes, graph } = numberGraph(edges, start);
  if (initial === undefined) refuse("initial", "the value at the start");
  expectFunction(transfer, "transfer");
  const along = (index: number, value: Value) => {
    const result = transfer(edges[index] as E, value);
    return result === undefined ? refuse("transfer", `it to return a value for edges[${index}]`) : result;
  };
  const raw = core.call(
    "solve",
    toJson({ ...graph, options }),
    guardLattice(core, lattice, "lattice"),
    initial,
    core.guard(along),
  );
  return solutionOf(raw as RawSolution<Value>, nodes, (value) => value);
}

export function solveGenKill<E extends Edge, Fact>(
  core: Core,
  problem: GenKillProblem<E, Fact>,
): Solution<E["from"], Set<Fact> | null> {
  expectObject(problem, "problem");
  const { edges, start, confluence, initial = [], gen, kill, ...options } = problem;
  const { nodes, graph } = numberGraph(edges, start);
  expectFunction(gen, "gen");
  expectFunction(kill, "kill");
  const facts = new Numbering<Fact>();
  const numbered = (list: Iterable<Fact>, field: string) =>
    list instanceof Object && Symbol.iterator in list
      ? Array.from(list, (fact) => facts.numberOf(fact))
      : refuse(field, "an array or a set of facts");
  const effects = edges.map((edge, index) => ({
    gen: numbered(gen(edge), `gen(edges[${index}])`),
    kill: numbered(kill(edge), `kill(edges[${index}])`),
  }));
  const raw = core.call(
    "solveGenKill",
    toJson({ ...graph, options, confluence, effects, initial: numbered(initial, "initial") }),
  );
  return solutionOf(
    raw as RawSolution<number[] | null>,
    nodes,
    (set) => set && new Set(set.map((number) => facts.at(number))),
  );
}
