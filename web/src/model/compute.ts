// Asks the analyser, and turns its reports into outcomes.
import type * as kildall from "kildall";
import type { Settings } from "./document";
import { isInProgram, type Mark, type Outcome, type PointValue, type Tone } from "./outcome";

export type Control = Pick<kildall.ProgramOptions, "signal" | "onProgress">;

export function programOptions({ language }: Settings): kildall.ProgramOptions {
  return { language, file: `program.${language}` };
}

export function solverOptions({ solver, worklist }: Settings): kildall.SolverOptions {
  return { solver, worklist };
}

function thresholdsOf(text: string): kildall.CheckOptions["thresholds"] {
  const words = text.split(/[\s,]+/).filter(Boolean);
  if (words.length === 0) return "none";
  if (words.length === 1 && (words[0] === "auto" || words[0] === "none")) return words[0];
  if (words.every((word) => /^-?\d+$/.test(word))) return words.map(BigInt);
  throw new Error(`Thresholds are auto, none, or whole numbers, not "${text}".`);
}

export function analyzeOptions(settings: Settings): kildall.CheckOptions {
  const { domain, widening, delay, narrowing } = settings;
  return {
    ...programOptions(settings),
    ...solverOptions(settings),
    domain,
    widening,
    delay,
    narrowing,
    thresholds: thresholdsOf(settings.thresholds),
  };
}

export function dataflowOptions(settings: Settings): kildall.DataflowOptions {
  return { ...programOptions(settings), ...solverOptions(settings), analysis: settings.analysis, by: settings.by };
}

export function pointsToOptions(settings: Settings): kildall.PointsToOptions {
  const { algorithm, fields } = settings;
  return { ...programOptions(settings), ...(algorithm === "flow" && solverOptions(settings)), algorithm, fields };
}

/** Past this, merely reading the report would hold up the page. */
const maxPoints = 3000;
const traceIsCut = "The trace is full, so the stepper stops short of the result.";

function markOf(check: kildall.Check): Mark {
  const tones: Record<kildall.Status, Tone> = {
    proved: "good",
    unreachable: "good",
    unknown: "warning",
    violated: "bad",
  };
  const { message, inputs, provedBy } = check;
  const { line, column } = [check, ...(check.callChain ?? []).toReversed()].find(isInProgram) ?? { line: 0, column: 0 };
  const details = [
    ...(check.details ?? []),
    ...(check.callChain ?? []).map((call) => `in ${call.callee}, called on line ${call.line}`),
  ];
  if (inputs)
    details.push(
      inputs.length > 0 ? `Counterexample: the inputs ${inputs.join(", ")}` : "Counterexample: a run with no inputs",
    );
  if (provedBy) details.push(`by ${provedBy}`);
  return {
    line,
    column,
    message,
    details,
    tone: check.accepted || check.notAnalysed ? "note" : tones[check.status],
    label: `${check.kind}: ${check.accepted ? "accepted" : check.notAnalysed ? "not analysed" : check.status}`,
  };
}

type Base = Pick<Outcome, "source" | "settings"> & { graphs: kildall.FunctionGraph[] };

function fromAnalysis({ graphs, ...base }: Base, report: kildall.AnalyzeReport): Outcome {
  const valueOf = (invariant: kildall.Invariant): PointValue => ({ text: invariant.text, invariant });
  const notes = [...report.notes, ...report.assumptions.map((assumption) => `Assumed: ${assumption}`)];
  if (report.stoppedBy) notes.unshift(`Incomplete: ${report.stoppedBy}`);
  for (const { line, message } of report.notAnalysed) notes.push(`Line ${line}: ${message}`);
  if (report.traceIsCut) notes.push(traceIsCut);
  if (report.points.some(({ exact }) => exact === false))
    notes.push("Some points have too many path values, and show a fixpoint instead of the MOP.");
  const deadCode = report.deadCode.map(({ line, column }): Mark => ({
    line,
    column,
    tone: "note",
    label: "dead code",
    message: "no run gets here",
    details: [],
  }));
  return {
    ...base,
    report,
    notes,
    bottom: "⊥",
    functions: graphs.map((graph) => {
      const result = report.functions.find(({ name }) => name === graph.name);
      return { graph, values: result?.values?.map(valueOf) ?? [], equations: result?.equations ?? [] };
    }),
    steps: (report.trace ?? []).map((step) => ({ ...step, after: valueOf(step.invariant) })),
    marks: [...report.checks.map(markOf), ...deadCode],
  };
}

function fromDataflow({ graphs, ...base }: Base, report: kildall.DataflowReport): Outcome {
  const plain = (text: string) => (text === "unreachable" ? "⊥" : text);
  return {
    ...base,
    report,
    rows: report.points,
    isBackward: report.direction === "backward",
    notes: report.functions.some(({ omittedSteps }) => omittedSteps) ? [traceIsCut] : [],
    bottom: "⊥",
    functions: graphs.map((graph, index) => {
      const result = report.functions[index];
      return {
        graph,
        values: result?.values?.map((text) => ({ text: plain(text) })) ?? [],
        equations: result?.equations ?? [],
      };
    }),
    steps: report.functions.flatMap(({ name, trace = [] }) =>
      trace.map((step) => ({
        ...step,
        function: name,
        before: plain(step.before),
        after: { text: plain(step.after) },
      })),
    ),
    marks: report.findings.map(({ line, column, kind, message }) => ({
      line,
      column,
      message,
      details: [],
      label: kind.replace("-", " "),
      tone: kind === "uninitialised" ? "warning" : "note",
    })),
  };
}

function fromPointsTo({ graphs, ...base }: Base, report: kildall.PointsToReport): Outcome {
  const valueOf = (sets: kildall.PointsToSet[]): PointValue => ({
    text: sets.map(({ pointer, targets }) => `${pointer} → ${targets.join(" | ")}`).join(", ") || "∅",
    pointsTo: sets,
  });
  const { points = [], sets = [] } = report;
  const everywhere = points.length === 0 ? valueOf(sets) : undefined;
  const byPoint = new Map(points.map((entry) => [`${entry.point} ${entry.function}`, valueOf(entry.sets)]));
  return {
    ...base,
    report,
    notes: report.notes,
    bottom: "⊥",
    steps: [],
    functions: graphs.map((graph) => ({
      graph,
      equations: [],
      // What holds everywhere is written out once, at the end.
      values: graph.points.map((_, point) =>
        everywhere && point !== graph.exit
          ? { ...everywhere, text: "" }
          : (everywhere ?? byPoint.get(`${point} ${graph.name}`)),
      ),
    })),
    marks: report.queries.map(({ line, column, text, answer }) => ({
      line,
      column,
      tone: "note",
      label: `alias: ${answer}`,
      message: text,
      details: [],
    })),
  };
}

export async function compute(
  worker: kildall.KildallWorker,
  source: string,
  settings: Settings,
  control: Control,
): Promise<Outcome> {
  const graphs = (await worker.cfg(source, { ...programOptions(settings), ...control })).functions;
  if (graphs.reduce((count, { points }) => count + points.length, 0) > maxPoints)
    throw new Error(`This program has more than ${maxPoints} points, too many to show here. Use the command line.`);
  const base = { source, settings, graphs };
  const shown = { trace: true, equations: true, ...control };
  switch (settings.mode) {
    case "invariants":
      return fromAnalysis(base, await worker.analyze(source, { ...analyzeOptions(settings), ...shown }));
    case "dataflow":
      return fromDataflow(base, await worker.dataflow(source, { ...dataflowOptions(settings), ...shown }));
    case "pointers":
      return fromPointsTo(base, await worker.pointsTo(source, { ...pointsToOptions(settings), ...control }));
    case "custom":
      return {
        source,
        settings,
        functions: graphs.map((graph) => ({ graph, values: [], equations: [] })),
        bottom: "⊥",
        steps: [],
        marks: [],
        notes: [],
        report: null,
      };
  }
}
