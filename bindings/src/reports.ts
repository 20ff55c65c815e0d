// The command line's JSON, as types.
import type { CheckKind, DataflowName } from "./options.js";

/** A number where that is exact, and otherwise decimal digits. `BigInt` takes either. */
export type JsonInteger = number | string;

export interface Report {
  version: 1;
}

/** Lines and columns start at 1. A column counts Unicode code points. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

export type Status = "proved" | "unreachable" | "unknown" | "violated";

export interface Check extends Place {
  kind: CheckKind;
  status: Status;
  message: string;
  provedBy?: string;
  /** The values that explain an alarm. */
  details?: string[];
  /** Of a violated check: inputs with which `run` fails it. */
  inputs?: JsonInteger[];
  precondition?: string;
  accepted?: true;
  callChain?: (Place & { callee: string })[];
}

export interface Verdicts {
  checks: Check[];
  summary: Record<Status | "accepted", number>;
  deadCode: (Place & { lastLine: number })[];
  assumptions: string[];
  notes: string[];
  /** Why the analysis ended early. Checks that were open then are unknown. */
  stoppedBy?: string;
}

export interface CheckReport extends Report, Verdicts {}

/** If it is linear, it says that the sum of `terms` and `constant` stands in `relation` to zero. */
export interface Constraint {
  text: string;
  relation: "==" | "!=" | "<" | "<=" | "congruent";
  modulus?: JsonInteger;
  terms?: { variable: string; factor: JsonInteger }[];
  constant?: JsonInteger;
}

export interface VariableValue {
  variable: string;
  text: string;
  min?: JsonInteger;
  max?: JsonInteger;
  modulus?: JsonInteger;
  remainder?: JsonInteger;
}

export interface Invariant {
  reachable: boolean;
  text: string;
  /** A disjunction of conjunctions. */
  cases: Constraint[][];
  values: VariableValue[];
}

/** The point before a statement, or a function's exit. */
export interface ListedPoint extends Place {
  function: string;
  /** Its number in the function's control-flow graph. */
  point: number;
  exit?: true;
}

export interface PointResult {
  invariant: Invariant;
  /** Under `mop`: whether this is exactly the join over all paths, and the first few of them. */
  exact?: boolean;
  paths?: { edges: number[]; text: string; invariant: Invariant }[];
}

export interface Statistics {
  steps: number;
  transfers: number;
  widenings: number;
  narrowings: number;
}

export interface Equation {
  point: number;
  text: string;
  loopHead: boolean;
}

export type Action = "update" | "join" | "widen" | "narrow" | "stable" | "restart";

export interface Step {
  point: number;
  action: Action;
  before: string;
  after: string;
  worklist: number[];
}

export interface AnalyzeReport extends Report, Verdicts {
  domain: string;
  entry: string;
  points: (ListedPoint & PointResult)[];
  statistics: Statistics;
  /** With `trace`, `values` has the invariant of every point of the graph. */
  functions: { name: string; equations?: Equation[]; values?: Invariant[] }[];
  trace?: (Step & { function: string; invariant: Invariant })[];
  traceIsCut?: boolean;
}

export interface CompareReport extends Report {
  points: (ListedPoint & { differs: boolean; sides: PointResult[] })[];
  sides: (Verdicts & { name: string; statistics: Statistics })[];
}

export interface DataflowRow extends Place {
  function: string;
  lastLine: number;
  point: number;
  in: string[];
  out: string[];
  gen?: string[];
  kill?: string[];
  unreachable?: true;
  exact?: boolean;
}

export interface Finding extends Place {
  kind: "dead-store" | "uninitialised" | "redundant" | "copy" | "constant" | "insert" | "delete";
  function: string;
  edge: number;
  subject: string;
  message: string;
}

export interface DataflowReport extends Report {
  analysis: DataflowName;
  direction: "forward" | "backward";
  points: DataflowRow[];
  findings: Finding[];
  functions: {
    name: string;
    statistics: Statistics;
    chains: (Place & { variable: string; uses: Place[] })[];
    equations?: Equation[];
    trace?: Step[];
    omittedSteps?: number;
    values?: string[];
  }[];
}

export interface FunctionGraph extends Place {
  name: string;
  entry: number;
  exit: number;
  points: { line: number; column: number; loopHead: boolean }[];
  edges: { from: number; to: number; operation: string; line: number; column: number }[];
  statements: { line: number; column: number; before: number; after: number }[];
}

export interface CfgReport extends Report {
  functions: FunctionGraph[];
}

export interface DomainInfo {
  name: string;
  expresses: string;
  cost: string;
  /** More than 0 for a combinator. */
  minParts: number;
  maxParts: number;
  takesWidth: boolean;
}

export interface DomainsReport extends Report {
  domains: DomainInfo[];
}

export interface PointsToReport extends Report {
  queries: { file: string; line: number; answer: "no" | "may" | "must" }[];
}

export interface RunReport extends Report {
  status: number;
  output: string;
}
