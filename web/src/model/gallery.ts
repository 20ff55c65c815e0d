import { defaultSettings, type Document, type Settings } from "./document";

export type View = "results" | "region" | "lattice" | "table" | "pointers" | "compare" | "equations" | "script";

export interface Example {
  file: string;
  group: string;
  title: string;
  note: string;
  settings: Partial<Settings>;
  versus?: Partial<Settings>;
  view: View;
}

const sources = import.meta.glob<string>("../../../examples/{c,while}/*", {
  query: "?raw",
  import: "default",
  eager: true,
});

export const examples: [Example, ...Example[]] = [
  {
    file: "while/widening.while",
    group: "Domains",
    title: "Intervals, widening and narrowing",
    note: "Press play: the box around i and j grows, jumps to infinity when the loop head widens, and comes back as it narrows. The dots are states of real runs, and the fixpoint holds them all.",
    settings: { domain: "interval", thresholds: "none" },
    view: "region",
  },
  {
    file: "while/signs.while",
    group: "Domains",
    title: "Signs",
    note: "Five values are enough to show that a factorial is positive and safe to divide by. Change k + 1 to k - 1 and watch f climb to the top of the lattice.",
    settings: { domain: "sign" },
    view: "lattice",
  },
  {
    file: "while/parity.while",
    group: "Domains",
    title: "Parity",
    note: "However often the loop runs, x stays odd and y stays even. The lattice is finite, so the solver needs no widening.",
    settings: { domain: "parity" },
    view: "lattice",
  },
  {
    file: "while/constants.while",
    group: "Domains",
    title: "Constants",
    note: "The loop assigns width, yet it is always 8. The analysis is optimistic: it assumes so until a path says otherwise, as one does for height.",
    settings: { domain: "const" },
    view: "lattice",
  },
  {
    file: "while/congruence.while",
    group: "Domains",
    title: "Congruences",
    note: "The address moves by 6 or by 9, so its remainder modulo 3 never changes. Combined with intervals, the region becomes a set of stripes.",
    settings: { domain: "reduced(interval, congruence)" },
    view: "region",
  },
  {
    file: "while/octagon.while",
    group: "Relations",
    title: "Octagons against intervals",
    note: "Both assertions relate two variables, which a box cannot do. The octagon cuts the corners off the dashed box and proves them.",
    settings: { domain: "octagon" },
    versus: { domain: "interval" },
    view: "region",
  },
  {
    file: "while/affine.while",
    group: "Relations",
    title: "Affine equalities",
    note: "Karr's analysis finds the line on which all states lie. Each join can only add a dimension, so it ends without widening.",
    settings: { domain: "affine" },
    view: "region",
  },
  {
    file: "while/polyhedra.while",
    group: "Relations",
    title: "Polyhedra",
    note: "The distance d lies between the time t and three times that. An octagon has no slope of 3, so its dashed region loses the upper bound.",
    settings: { domain: "polyhedra" },
    versus: { domain: "octagon" },
    view: "region",
  },
  {
    file: "while/reduction.while",
    group: "Combining domains",
    title: "Product and reduced product",
    note: "After the loop, intervals know that x is 9 or 10, and parity knows that it is even. Only the reduced product puts the two together, and so knows y.",
    settings: { domain: "reduced(interval, parity)" },
    versus: { domain: "product(interval, parity)" },
    view: "compare",
  },
  {
    file: "while/disjunction.while",
    group: "Combining domains",
    title: "Disjunctions",
    note: "One interval for y has to include 0, and raises a false alarm at the division. Keeping the two branches apart leaves the gap open.",
    settings: { domain: "disj(interval)" },
    versus: { domain: "interval" },
    view: "compare",
  },
  {
    file: "while/logical.while",
    group: "Combining domains",
    title: "The logical product",
    note: "The invariant w = G(v + 2) mixes arithmetic with an unknown function, so neither part can state it. At the loop head the logical product finds it, though the first path says only v = 0 and w = G(2).",
    settings: { domain: "logical(affine, uf)" },
    versus: { domain: "reduced(affine, uf)" },
    view: "compare",
  },
  {
    file: "while/paths.while",
    group: "Solvers",
    title: "MFP and MOP",
    note: "On each path c is 12, but joining before multiplying forgets a and b. Constant propagation is not distributive, so the fixpoint is weaker than the join over all paths.",
    settings: { domain: "const" },
    versus: { solver: "mop" },
    view: "compare",
  },
  {
    file: "while/irreducible.while",
    group: "Solvers",
    title: "A worklist on an irreducible loop",
    note: "This loop can be entered at A or at B, so no point dominates it. Step through and watch the worklist, then try another order under Solver.",
    settings: { domain: "interval", solver: "worklist", worklist: "fifo" },
    view: "equations",
  },
  {
    file: "while/liveness.while",
    group: "Dataflow",
    title: "Live variables",
    note: "Facts flow backwards, from each use to the assignments before it. Nothing reads the first value of last, so that store is dead.",
    settings: { mode: "dataflow", analysis: "live" },
    view: "table",
  },
  {
    file: "while/reaching.while",
    group: "Dataflow",
    title: "Reaching definitions",
    note: "Three assignments to b reach the print. On one path no assignment to c reaches the loop, so it may be read uninitialised.",
    settings: { mode: "dataflow", analysis: "reaching" },
    view: "table",
  },
  {
    file: "while/motion.while",
    group: "Dataflow",
    title: "Lazy code motion",
    note: "The second a * b is redundant on one path only. Computing it on the other branch too lets it be deleted, and makes no path longer.",
    settings: { mode: "dataflow", analysis: "redundancy" },
    view: "results",
  },
  {
    file: "while/reaching.while#custom",
    group: "Dataflow",
    title: "A lattice of your own",
    note: "The script is a taint analysis: it follows what depends on input(). Press Run, step through it, and then change the lattice.",
    settings: { mode: "custom" },
    view: "script",
  },
  {
    file: "while/unification.while",
    group: "Pointers",
    title: "Andersen and Steensgaard",
    note: "Since r may point to a or to b, unification merges the two for every pointer. Inclusion keeps p and q apart.",
    settings: { mode: "pointers", algorithm: "andersen" },
    versus: { algorithm: "steensgaard" },
    view: "pointers",
  },
  {
    file: "while/strong_update.while",
    group: "Pointers",
    title: "Strong updates",
    note: "As h can only point to p, the store through it replaces the target of p. Move the cursor down the lines to see the graph change.",
    settings: { mode: "pointers", algorithm: "flow" },
    view: "pointers",
  },
  {
    file: "c/binary_search.c",
    group: "C",
    title: "Binary search, proved safe",
    note: "Every index is in bounds and no sum overflows, whatever the key. Change 99 to 100 to get an alarm.",
    settings: { language: "c", domain: "auto" },
    view: "results",
  },
  {
    file: "c/off_by_one.c",
    group: "C",
    title: "An off-by-one, with its input",
    note: "The loop writes one element too many, but only for one count. The analyser finds that input, and confirms it by running the program.",
    settings: { language: "c", domain: "auto" },
    view: "results",
  },
  {
    file: "c/wrap_around.c",
    group: "C",
    title: "Unsigned wrap-around",
    note: "On mathematical integers the level only rises. In eight bits it passes 255 and starts again at 0, so the assertion fails.",
    settings: { language: "c", domain: "auto" },
    view: "results",
  },
];

export function documentOf(example: Example): Document {
  const settings = { ...defaultSettings, ...example.settings };
  return {
    source: sources[`../../../examples/${example.file.replace(/#.*/, "")}`] ?? "",
    settings,
    versus: example.versus ? { ...settings, ...example.versus } : null,
    script: "",
  };
}
