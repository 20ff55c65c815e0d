import type { Program } from "./program.js";

/** Source text, several files by name (those ending in `.h` are only included), or a program of your own language. */
export type Source = string | Readonly<Record<string, string>> | Program;

export type Language = "while" | "c" | "json";
export type CheckKind = "assert" | "division" | "bounds" | "null" | "overflow" | "shift" | "uninit" | "free";
export type SolverName = "wto" | "worklist" | "round-robin" | "kleene" | "mop";
export type DataflowName =
  "reaching" | "available" | "busy" | "live" | "exposed" | "copies" | "constants" | "redundancy";
export type PointerAlgorithm = "flow" | "andersen" | "steensgaard" | "ideal";
export type Technique =
  | "unrolling"
  | "relations"
  | "congruences"
  | "thresholds"
  | "peeling"
  | "paths"
  | "partitions"
  | "products"
  | "backward"
  | "counterexamples"
  | "cells"
  | "strings"
  | "segments"
  | "cases"
  | "shapes";

export interface ProgramOptions {
  /** By default it follows from the file's name, or else from the text. */
  language?: Language;
  /** What reports call a source that is given as one string. */
  file?: string;
  entry?: string;
  /** Folders, among the given files, in which to look for C headers. */
  include?: readonly string[];
  /** C macros, as `NAME` or `NAME=VALUE`. */
  define?: readonly string[];
  dataModel?: "lp64" | "ilp32";
  /** A limit that stops at the same place on every machine. */
  steps?: number;
  /** In seconds. */
  timeout?: number;
  /** Only a worker can be aborted while it computes; otherwise the signal is looked at between steps. */
  signal?: AbortSignal;
  /** Called a few times a second during a long run. */
  onProgress?: (steps: number) => void;
}

export interface SolverOptions {
  solver?: SolverName;
  worklist?: "rpo" | "fifo" | "lifo";
  /** The values that `mop` keeps at one point before it falls back to a fixpoint. */
  mopValues?: number;
}

export interface WideningOptions {
  widening?: "standard" | "none";
  delay?: number;
  narrowing?: number;
}

export interface CheckOptions extends ProgramOptions, SolverOptions, WideningOptions {
  /** `auto`, or an expression such as `reduced(octagon, parity)`. */
  domain?: string;
  checks?: readonly CheckKind[];
  effort?: "low" | "normal" | "high";
  without?: readonly Technique[];
  thresholds?: "auto" | "none" | readonly (number | bigint)[];
  /** Say which inputs can fail each open check. */
  preconditions?: boolean;
  trace?: boolean;
}

export interface StepOptions {
  trace?: boolean;
  equations?: boolean;
}

export interface AnalyzeOptions extends CheckOptions, StepOptions {}

export interface CompareOptions extends CheckOptions {
  /** Domain expressions, solvers, or `["mfp", "mop"]`. */
  compare: readonly string[];
}

export interface DataflowOptions extends ProgramOptions, SolverOptions, StepOptions {
  analysis: DataflowName;
  by?: "statement" | "block";
  /** Only the findings, without the table. */
  summary?: boolean;
}

export interface PointsToOptions extends CollectOptions, SolverOptions {
  algorithm?: PointerAlgorithm;
  fields?: "on" | "off";
  /** Only the answers to the queries. */
  summary?: boolean;
}

export interface RunOptions extends ProgramOptions {
  input?: readonly (number | bigint)[];
  /** Draw further inputs at random. */
  seed?: number;
  /** Also report the states that this many short random runs reach. */
  states?: number;
}

export interface CollectOptions extends ProgramOptions {
  /** The values to try for each input. */
  range?: readonly [low: number | bigint, high: number | bigint];
}

/** The options and the further formats of each command, for `render`. */
export interface Renderings {
  check: CheckOptions & { format?: "text" | "json" | "sarif" | "smt2"; all?: boolean };
  analyze: AnalyzeOptions & Partial<CompareOptions> & { format?: "text" | "json" | "dot" };
  dataflow: DataflowOptions & { format?: "text" | "json" | "dot" };
  "points-to": PointsToOptions & {
    format?: "text" | "json" | "dot";
    compare?: readonly PointerAlgorithm[];
    graph?: "points-to" | "calls";
  };
  cfg: ProgramOptions & { format?: "text" | "json" | "dot" };
}
