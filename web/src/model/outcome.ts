// The result of any mode, in the one form that the editor, the graph and the stepper draw.
import type * as kildall from "kildall";
import type { Settings } from "./document";

export interface Point {
  function: string;
  point: number;
}

export interface PointValue {
  text: string;
  invariant?: kildall.Invariant;
  pointsTo?: kildall.PointsToSet[];
  /** By variable, its element in `Outcome.diagram`. */
  elements?: Record<string, string>;
}

export interface Step extends Point {
  action: kildall.Action;
  before: string;
  after: PointValue;
  worklist: number[];
}

export type Tone = "good" | "warning" | "bad" | "note";

/** A verdict, a finding or an answer. */
export interface Mark {
  line: number;
  column: number;
  tone: Tone;
  label: string;
  message: string;
  details: string[];
}

export interface Hasse {
  elements: readonly string[];
  covers: { lower: string; upper: string }[];
}

export interface FunctionOutcome {
  graph: kildall.FunctionGraph;
  /** By point. */
  values: (PointValue | undefined)[];
  equations: kildall.Equation[];
}

export interface Outcome {
  source: string;
  settings: Settings;
  functions: FunctionOutcome[];
  /** The name of a value that no step has set yet. */
  bottom: string;
  steps: Step[];
  marks: Mark[];
  notes: string[];
  /** What is exported as JSON. */
  report: unknown;
  isBackward?: boolean;
  rows?: kildall.DataflowRow[];
  diagram?: Hasse;
}

export const symbols: Record<Tone, string> = { good: "✓", warning: "?", bad: "✗", note: "i" };
const severity: Tone[] = ["good", "note", "warning", "bad"];

export function worstOf(marks: Mark[]): Tone {
  return severity[Math.max(0, ...new Set(marks.map((mark) => severity.indexOf(mark.tone))))] ?? "good";
}

/** A value's conjuncts or facts, each with the separator after it: the pieces that should not be split across lines. */
export function partsOf(text: string): string[] {
  return text.split(/(?<= [∧∨] |, )(?![^[]*\])/u);
}

/** As opposed to a built-in header, or a file that a line marker names. */
export function isInProgram({ file }: { file: string }): boolean {
  return file.startsWith("program.");
}

export function unknownOf(point: number): string {
  return `X${point}`;
}

export function functionNamed(outcome: Outcome, name: string): FunctionOutcome | undefined {
  return outcome.functions.find(({ graph }) => graph.name === name);
}

export type ValueAt = (point: Point) => PointValue | undefined;

/** The values after the first `count` steps, or the result if that is null. */
export function valuesAfter(outcome: Outcome, count: number | null): ValueAt {
  if (count === null) {
    const values = new Map(outcome.functions.map((entry) => [entry.graph.name, entry.values]));
    return (at) => values.get(at.function)?.[at.point];
  }
  const latest = new Map(outcome.steps.slice(0, count).map((step) => [`${step.point} ${step.function}`, step.after]));
  return (at) => latest.get(`${at.point} ${at.function}`) ?? { text: outcome.bottom };
}

export interface LinePoint extends Point {
  line: number;
  isExit?: boolean;
}

/** For each line with a statement, the point before it (or its loop's head); then each function's exit. */
export function linePoints(outcome: Outcome): LinePoint[] {
  return outcome.functions.flatMap(({ graph }) => {
    if (!isInProgram(graph)) return [];
    const byLine = new Map<number, LinePoint>();
    let last = graph.line;
    for (const { line, before } of graph.statements) {
      if (!byLine.has(line) || graph.points[before]?.loopHead)
        byLine.set(line, { function: graph.name, point: before, line });
      last = Math.max(last, line);
    }
    return [...byLine.values(), { function: graph.name, point: graph.exit, line: last, isExit: true }];
  });
}

/** The first loop head, where there is most to see, or else the exit of the main function. */
export function mostTellingPoint(outcome: Outcome): Point | undefined {
  for (const { graph, values } of outcome.functions) {
    const point = graph.points.findIndex(({ loopHead }, index) => loopHead && values[index]);
    if (point >= 0) return { function: graph.name, point };
  }
  const graph = (functionNamed(outcome, "main") ?? outcome.functions[0])?.graph;
  return graph && { function: graph.name, point: graph.exit };
}
