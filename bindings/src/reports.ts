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
  /** It is unreachable only because a fault ends every run before it. */
  notAnalysed?: true;
  callChain?: (Place & { callee: string })[];
}

export interface Verdicts {
  checks: Check[];
  /** `accepted` counts some of the alarms again, and `notAnalysed` some of the unreachable checks. */
  summary: Record<Status | "accepted" | "notAnalysed", number>;
  deadCode: (Place & { lastLine: number })[];
  /** The faults that end every run, selected or not, each with the number of checks behind it. */
  notAnalysed: (Place & { kind: CheckKind; message: string; checks: number })[];
  /** How much of the program some run may reach. It is absent if no analysis finished. */
  reached?: {
    statements: number;
    ofStatements: number;
    functions: number;
    ofFunctions: number;
    neverCalled: (Place & { name: string })[];
  };
  assumptions: string[];
  notes: string[];
  /** Why the analysis ended early. Checks that were open then are unknown. */
  stoppedBy?: string;
}

export interface CheckReport extends Report, Verdicts {
  trace?: (Step & { function: string; invariant: Invariant })[];
  traceIsCut?: boolean;
}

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

export interface AnalyzeReport extends CheckReport {
  domain: string;
  entry: string;
  points: (ListedPoint & PointResult)[];
  statistics: Statistics;
  /** With `trace`, `values` has the invariant of every point of the graph. */
  functions: { name: string; equations?: Equation[]; values?: Invariant[] }[];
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

/** A number, a variable's name, or an operator with its operands. Any other node is an array of its text alone. */
export type ExpressionTree =
  number | string | [string] | [string, ExpressionTree] | [string, ExpressionTree, ExpressionTree];

export interface GraphEdge {
  from: number;
  to: number;
  kind:
    | "skip"
    | "assign"
    | "input"
    | "assume"
    | "assert"
    | "declare"
    | "release"
    | "copy"
    | "clear"
    | "allocate"
    | "call"
    | "halt"
    | "print"
    | "alias";
  /** As text. */
  operation: string;
  /** The variable that it sets by name. */
  target?: string;
  /** The variables that it reads by name. */
  reads: string[];
  /** The value that is assigned or printed, or the condition. */
  expression?: ExpressionTree;
  /** Of an assumption: false on the edge that is taken when the condition fails. */
  holds?: boolean;
  line: number;
  column: number;
}

export interface FunctionGraph extends Place {
  name: string;
  entry: number;
  exit: number;
  points: { line: number; column: number; loopHead: boolean }[];
  edges: GraphEdge[];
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
  /** They keep their numbers in whichever domain is chosen. `without` switches one off. */
  memoryDomains: { name: string; expresses: string }[];
}

export interface PointsToSet {
  pointer: string;
  targets: string[];
  /** At a point: whether it surely points to its one target. */
  must?: boolean;
}

export interface PointsToReport extends Report {
  algorithm: string;
  queries: (Place & { text: string; answer: "no" | "may" | "must" })[];
  notes: string[];
  /** Over the whole program. This and the next two are left out of a summary. */
  sets?: PointsToSet[];
  calls?: (Place & { caller: string; callee: string; indirect: boolean })[];
  /** For `flow` and `ideal`: before each statement, and at each exit. */
  points?: { function: string; point: number; line: number; sets: PointsToSet[] }[];
}

export interface RunFailure extends Place {
  kind?: CheckKind;
  message: string;
}

export interface ConcreteState {
  function: string;
  point: number;
  line: number;
  values: Record<string, JsonInteger>;
}

export interface RunReport extends Report {
  status: number;
  output: string;
  errorOutput: string;
  ending: "exited" | "failed" | "blocked" | "input" | "unsupported" | "limit";
  failure?: RunFailure & { callChain: Place[] };
  /** The failed checks that do not end a run. */
  warnings: RunFailure[];
  /** As they were drawn. Giving them as `input` repeats the run. */
  inputs: JsonInteger[];
  states?: ConcreteState[];
}

export interface CollectReport extends Report {
  stateCount: number;
  /** False if a test of "any integer" was followed both ways. */
  exact: boolean;
  failures: RunFailure[];
  states: ConcreteState[];
}
