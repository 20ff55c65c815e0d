// A taint analysis with a lattice of its own: can a request reach the database without being escaped?
import { lattices, load } from "kildall";

const kildall = await load();
const level = kildall.finiteLattice(
  ["safe", "unsafe for SQL", "unsafe for HTML", "unsafe"],
  [
    ["safe", "unsafe for SQL"],
    ["safe", "unsafe for HTML"],
    ["unsafe for SQL", "unsafe"],
    ["unsafe for HTML", "unsafe"],
  ],
);

// The control-flow graph of a request handler. Nodes are line numbers.
const edges = [
  { from: 1, to: 2, target: "name", call: "readRequest", args: [] },
  { from: 2, to: 3, target: "filter", call: "escapeSql", args: ["name"] },
  { from: 3, to: 4, call: "query", args: ["filter"] },
  { from: 4, to: 5, target: "filter", call: "escapeHtml", args: ["name"] },
  { from: 5, to: 6, call: "respond", args: ["filter"] },
  { from: 6, to: 3, call: "retry", args: [] },
  { from: 6, to: 7, call: "finish", args: [] },
];

const effects = {
  readRequest: () => "unsafe",
  escapeSql: (taint) => level.meet(taint, "unsafe for HTML"),
  escapeHtml: (taint) => level.meet(taint, "unsafe for SQL"),
};
const dangers = { query: "unsafe for SQL", respond: "unsafe for HTML" };

const taintOf = (edge, state) => edge.args.map((name) => state.get(name) ?? "safe").reduce(level.join, "safe");

function transfer(edge, state) {
  return edge.target ? new Map(state).set(edge.target, effects[edge.call](taintOf(edge, state))) : state;
}

const { values } = kildall.solve({ edges, start: [1], lattice: lattices.map(level), initial: new Map(), transfer });

for (const edge of edges) {
  const danger = dangers[edge.call];
  if (danger && level.leq(danger, taintOf(edge, values.get(edge.from))))
    console.log(`line ${edge.from}: ${edge.call}(${edge.args.join(", ")}) may get data that is ${danger}`);
}
