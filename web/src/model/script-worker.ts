// Runs the user's own lattice. It has a worker to itself, which is thrown away afterwards.
import { lattices, load, type Edge, type Lattice } from "kildall";
import { solverOptions } from "./compute";
import { unknownOf, type FunctionOutcome, type Hasse, type Outcome, type PointValue, type Step } from "./outcome";

export interface ScriptJob {
  script: string;
  /** With the program's graphs, and no values yet. */
  outcome: Outcome;
}
export type ScriptReply = { outcome: Outcome } | { error: string };

interface Definition {
  lattice: Lattice<unknown>;
  initial: unknown;
  transfer: (edge: Edge<number>, value: unknown) => unknown;
  direction?: "forward" | "backward";
  show?: (value: unknown) => unknown;
  diagram?: Hasse;
}

function show(value: unknown): string {
  if (value === null) return "⊥";
  if (typeof value === "symbol") return value.description ?? "?";
  if (typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") return String(value);
  if (typeof value !== "object") return typeof value;
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
  if (value instanceof Set) return value.size === 0 ? "∅" : `{${[...value].map(show).sort().join(", ")}}`;
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  return `{${entries
    .map(([key, item]) => `${show(key)}: ${show(item)}`)
    .sort()
    .join(", ")}}`;
}

function pointValueOf(definition: Definition, value: unknown): PointValue {
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : [["the value", value]];
  return {
    text: show(definition.show ? definition.show(value) : value),
    elements: Object.fromEntries(entries.map(([key, element]) => [show(key), show(element)])),
  };
}

function equationsOf({ graph }: FunctionOutcome, isBackward: boolean): FunctionOutcome["equations"] {
  const terms = graph.points.map((_, point) => (point === (isBackward ? graph.exit : graph.entry) ? ["initial"] : []));
  for (const { from, to, operation } of graph.edges)
    terms[isBackward ? from : to]?.push(`⟦${operation}⟧(${unknownOf(isBackward ? to : from)})`);
  return graph.points.map(({ loopHead }, point) => ({
    point,
    loopHead,
    text: `${unknownOf(point)} = ${terms[point]?.join(" ⊔ ") || "⊥"}`,
  }));
}

async function run({ script, outcome }: ScriptJob): Promise<Outcome> {
  const engine = await load();
  const url = URL.createObjectURL(
    new Blob([`export default ({ lattices, finiteLattice }) => {${script}\n};`], { type: "text/javascript" }),
  );
  const module = (await import(/* @vite-ignore */ url)) as { default(scope: object): Definition | undefined };
  const definition = module.default({ lattices, finiteLattice: engine.finiteLattice });
  if (!definition) throw new Error("The script must return { lattice, initial, transfer }.");

  const { lattice, initial, transfer, direction, diagram } = definition;
  const { widening, delay, narrowing } = outcome.settings;
  const steps: Step[] = [];
  const functions = outcome.functions.map((entry) => {
    const { name, edges, points, entry: first, exit } = entry.graph;
    const start = [direction === "backward" ? exit : first];
    const solution = engine.solve({
      edges,
      start,
      lattice,
      initial,
      transfer,
      direction,
      widening,
      delay,
      narrowing,
      trace: true,
      ...solverOptions(outcome.settings),
    });
    for (const { node, action, before, after, worklist } of solution.trace)
      steps.push({
        function: name,
        point: node,
        action,
        worklist,
        before: pointValueOf(definition, before).text,
        after: pointValueOf(definition, after),
      });
    const values = points.map((_, point) =>
      pointValueOf(definition, solution.values.has(point) ? solution.values.get(point) : lattice.bottom),
    );
    return { graph: entry.graph, values, equations: equationsOf(entry, direction === "backward") };
  });
  return {
    ...outcome,
    functions,
    steps,
    isBackward: direction === "backward",
    bottom: pointValueOf(definition, lattice.bottom).text,
    report: {
      version: 1,
      functions: functions.map(({ graph, values }) => ({ name: graph.name, values: values.map(({ text }) => text) })),
    },
    diagram: diagram && {
      elements: diagram.elements.map(show),
      covers: diagram.covers.map(({ lower, upper }) => ({ lower: show(lower), upper: show(upper) })),
    },
  };
}

addEventListener("message", (event: MessageEvent<ScriptJob>) => {
  const send: (reply: ScriptReply) => void = postMessage;
  run(event.data).then(
    (outcome) => send({ outcome }),
    (error: unknown) => send({ error: error instanceof Error ? `${error.name}: ${error.message}` : String(error) }),
  );
});
