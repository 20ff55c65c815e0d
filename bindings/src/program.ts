// The JSON format of programs (docs/json-programs.md), and a builder for it.

export type ScalarType = "integer" | `${"i" | "u"}${8 | 16 | 32 | 64 | 128}` | "bool" | "f32" | "f64" | "pointer";

export interface SourcePlace {
  file?: string;
  line?: number;
  column?: number;
}

export type ExpressionOperator =
  | "+"
  | "-"
  | "*"
  | "/"
  | "%"
  | "&"
  | "|"
  | "^"
  | "<<"
  | ">>"
  | "~"
  | "!"
  | "=="
  | "!="
  | "<"
  | "<="
  | ">"
  | ">="
  | "&&"
  | "||"
  | "cast"
  | "index"
  | "load"
  | "address"
  | "function"
  | "apply";

interface Operands extends ReadonlyArray<Expression> {
  readonly 0: ExpressionOperator;
}

/** A literal, a variable's name, `[operator, ...operands]`, or an operation with a place of its own. */
export type Expression =
  number | bigint | string | Operands | (SourcePlace & { op: ExpressionOperator; operands: readonly Expression[] });

export type Variable =
  | string
  | (SourcePlace & {
      name: string;
      type?: ScalarType;
      /** Makes it an array. */
      length?: number;
      /** Of a global. */
      initial?: number | bigint | readonly (number | bigint)[];
      /** Keeps it out of printed invariants. */
      temporary?: boolean;
    });

export type PointName = string | number;

export type Operation =
  | { assign: Expression; value: Expression }
  | { assume: Expression; else?: PointName }
  | { assert: Expression }
  | { input: string }
  | { call: Expression; arguments?: readonly Expression[]; result?: string }
  | { declare: string }
  | { allocate: string; size: Expression }
  | { print: Expression }
  | { halt: Expression }
  | { alias: readonly [Expression, Expression] };

export type ProgramEdge = { from: PointName; to: PointName } & (SourcePlace | (SourcePlace & Operation));

export interface Signature extends SourcePlace {
  parameters?: readonly Variable[];
  /** What it holds at the exit is returned. */
  result?: Variable;
}

export interface ProgramFunction extends Signature {
  name: string;
  variables?: readonly Variable[];
  /** Without edges, the function has no body. */
  edges?: readonly ProgramEdge[];
  entry?: PointName;
  exit?: PointName;
}

export interface ProgramHeader {
  /** The function that runs first; "main" by default. */
  main?: string;
  globals?: readonly Variable[];
  /** The file of places that name none. */
  file?: string;
  /** The text of source files by name, for reports to quote. */
  sources?: Readonly<Record<string, string>>;
  dataModel?: "cells" | "lp64" | "ilp32";
}

export interface Program extends ProgramHeader {
  version: 1;
  functions: readonly ProgramFunction[];
}

/** Builds a function statement by statement from the point `here`, or edge by edge. */
export class FunctionBuilder {
  readonly entry: PointName = "entry";
  readonly exit: PointName = "exit";
  here: PointName = this.entry;
  readonly #head: Signature & { name: string };
  readonly #variables: Variable[] = [];
  readonly #edges: ProgramEdge[] = [];
  #pointCount = 0;

  constructor(name: string, signature: Signature = {}) {
    this.#head = { name, ...signature };
  }

  /** Declares a local, and returns its name. */
  variable(variable: Variable): string {
    this.#variables.push(variable);
    return typeof variable === "string" ? variable : variable.name;
  }

  /** A new point, which no edge has yet. */
  point(): PointName {
    return ++this.#pointCount;
  }

  edge(from: PointName, to: PointName, operation?: Operation, place?: SourcePlace): void {
    this.#edges.push({ from, to, ...operation, ...place });
  }

  /** Adds an operation at `here`, and moves on. */
  add(operation: Operation, place?: SourcePlace): void {
    this.edge(this.here, (this.here = this.point()), operation, place);
  }

  /** Jumps. What is added next can be reached only by another jump, to the new `here`. */
  goto(target: PointName, place?: SourcePlace): void {
    this.edge(this.here, target, undefined, place);
    this.here = this.point();
  }

  if(condition: Expression, then: () => void, otherwise?: () => void, place?: SourcePlace): void {
    const [elsewhere, end] = [this.point(), this.point()];
    this.add({ assume: condition, else: otherwise ? elsewhere : end }, place);
    then();
    if (otherwise) {
      this.goto(end, place);
      this.here = elsewhere;
      otherwise();
    }
    this.#continueAt(end, place);
  }

  /** The body gets the points that `continue` and `break` go to. */
  while(condition: Expression, body: (loop: { head: PointName; end: PointName }) => void, place?: SourcePlace): void {
    const [head, end] = [this.point(), this.point()];
    this.#continueAt(head, place);
    this.add({ assume: condition, else: end }, place);
    body({ head, end });
    this.goto(head, place);
    this.here = end;
  }

  /** Running past the last statement returns. */
  build(): ProgramFunction {
    const isOpen = this.#edges.length === 0 || (this.here !== this.entry && this.here !== this.exit);
    const last = isOpen ? [{ from: this.here, to: this.exit }] : [];
    return { ...this.#head, variables: [...this.#variables], edges: [...this.#edges, ...last] };
  }

  #continueAt(point: PointName, place?: SourcePlace): void {
    this.edge(this.here, point, undefined, place);
    this.here = point;
  }
}

export class ProgramBuilder {
  readonly #header: ProgramHeader;
  readonly #functions: (() => ProgramFunction)[] = [];

  constructor(header: ProgramHeader = {}) {
    this.#header = header;
  }

  function(name: string, signature?: Signature): FunctionBuilder {
    const builder = new FunctionBuilder(name, signature);
    this.#functions.push(() => builder.build());
    return builder;
  }

  /** A function without a body, which returns any value. */
  external(name: string, signature?: Signature): void {
    this.#functions.push(() => ({ name, ...signature }));
  }

  /** Plain data: give it to any command, or save it as JSON for the command line. */
  build(): Program {
    return { version: 1, ...this.#header, functions: this.#functions.map((build) => build()) };
  }
}
