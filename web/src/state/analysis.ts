// Keeps the results in step with the document.
import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { createWorker, KildallError, type DomainInfo, type RunReport } from "kildall";
import { compute, programOptions, type Control } from "../model/compute";
import type { Document } from "../model/document";
import { isInProgram, type Outcome } from "../model/outcome";
import { runScript, starterScript } from "../model/script";
import { current, openings } from "./document";

const debounce = 120; // milliseconds
/** Work that is over by then shows no progress. */
const patience = 150;

export interface Failure {
  message: string;
  /** In the program. */
  place?: { line: number; column: number };
}

export const worker = createWorker();
export const domains = signal<DomainInfo[]>([]);
/** The last good results, which stay while the program is half typed. */
export const outcome = signal<Outcome | null>(null);
export const versusOutcome = signal<Outcome | null>(null);
/** States of concrete runs of the program of `outcome`. */
export const samples = signal<NonNullable<RunReport["states"]>>([]);
export const failure = signal<Failure | null>(null);
export const versusFailure = signal<Failure | null>(null);
export const status = signal<"working" | "done" | "failed" | "cancelled">("working");
/** The steps so far of an analysis that is taking a while. */
export const progress = signal<number | null>(null);
export const isStale = computed(
  () => status.value === "failed" || status.value === "cancelled" || progress.value !== null,
);

let running: AbortController | undefined;

function failureOf(error: unknown): Failure {
  if (!(error instanceof KildallError)) return { message: error instanceof Error ? error.message : String(error) };
  if (error.file === "--domain") return { message: `Domain, column ${error.column}: ${error.message}` };
  return {
    message: error.message,
    ...(error.line > 0 && isInProgram(error) && { place: { line: error.line, column: error.column } }),
  };
}

async function sample({ source, settings }: Document, control: Control) {
  if (settings.mode !== "invariants") return [];
  // The dots are an extra: a program that cannot be run still has its invariants.
  const report = await worker.run(source, { ...programOptions(settings), ...control, states: 24 }).catch(() => null);
  return report?.states ?? [];
}

async function analyse(document: Document, control: Control & { signal: AbortSignal }, script: string | undefined) {
  const { source, settings, versus } = document;
  let result = await compute(worker, source, settings, control);
  if (script !== undefined) result = await runScript({ script, outcome: result }, control.signal);
  let other: Outcome | null = null;
  let otherFailure: Failure | null = null;
  try {
    if (versus)
      other = await compute(worker, source, { ...versus, mode: settings.mode, language: settings.language }, control);
  } catch (error) {
    otherFailure = failureOf(error);
  }
  return { result, other, otherFailure };
}

async function refresh(script?: string): Promise<void> {
  running?.abort();
  const { signal: aborted } = (running = new AbortController());
  const document = current.value;
  const control = { signal: aborted, onProgress: (steps: number) => void (progress.value = steps) };
  const slow = setTimeout(() => (progress.value ??= 0), patience);
  aborted.addEventListener("abort", () => clearTimeout(slow));
  status.value = "working";
  performance.mark("analysis-start");
  try {
    const { result, other, otherFailure } = await analyse(document, control, script);
    aborted.throwIfAborted();
    batch(() => {
      if (result.source !== outcome.value?.source) samples.value = [];
      [outcome.value, versusOutcome.value, versusFailure.value] = [result, other, otherFailure];
      [failure.value, progress.value, status.value] = [null, null, "done"];
    });
  } catch (error) {
    if (!aborted.aborted)
      batch(() => ([failure.value, progress.value, status.value] = [failureOf(error), null, "failed"]));
    return;
  } finally {
    clearTimeout(slow);
  }
  const states = await sample(document, { signal: aborted });
  if (!aborted.aborted) samples.value = states;
}

export function cancel(): void {
  running?.abort();
  batch(() => ([progress.value, status.value] = [null, "cancelled"]));
}

export function retry(): void {
  void refresh();
}

/** The only way in which a script ever runs. */
export function runOwnLattice(): void {
  void refresh(current.value.script || starterScript);
}

export function startAnalysing(): void {
  let previous: { document: Document; opening: number } | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  effect(() => {
    const [document, opening] = [current.value, openings.value];
    const before = opening === previous?.opening ? previous.document : undefined;
    previous = { document, opening };
    if (before && before.script !== document.script) return;
    untracked(() => {
      running?.abort();
      if (!before) outcome.value = versusOutcome.value = failure.value = null;
      [progress.value, status.value] = [null, "working"];
      clearTimeout(timer);
      timer = setTimeout(() => void refresh(), before && before.source !== document.source ? debounce : 0);
    });
  });
  void worker.domains().then(
    (report) => (domains.value = report.domains),
    () => undefined,
  ); // an analysis will say why
}
