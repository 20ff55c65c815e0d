import { toJson, type Core } from "./core.js";
import { expectFunction, expectObject, expectString, refuse } from "./errors.js";
import type * as options from "./options.js";
import type * as reports from "./reports.js";

/** The commands of the command line, which give either results or promises of them. */
export interface Commands<IsAsync extends boolean> {
  /** A verdict for each check. */
  check(this: void, source: options.Source, options?: options.CheckOptions): Result<IsAsync, reports.CheckReport>;
  /** The invariant at each point. */
  analyze(this: void, source: options.Source, options?: options.AnalyzeOptions): Result<IsAsync, reports.AnalyzeReport>;
  /** The invariants of several domains or solvers, side by side. */
  compare(this: void, source: options.Source, options: options.CompareOptions): Result<IsAsync, reports.CompareReport>;
  /** A classic dataflow analysis. */
  dataflow(
    this: void,
    source: options.Source,
    options: options.DataflowOptions,
  ): Result<IsAsync, reports.DataflowReport>;
  /** Points-to sets, and the answer to each alias query. */
  pointsTo(
    this: void,
    source: options.Source,
    options?: options.PointsToOptions,
  ): Result<IsAsync, reports.PointsToReport>;
  /** A concrete run. */
  run(this: void, source: options.Source, options?: options.RunOptions): Result<IsAsync, reports.RunReport>;
  /** Every state of a finite-state program: the collecting semantics. */
  collect(this: void, source: options.Source, options?: options.CollectOptions): Result<IsAsync, reports.CollectReport>;
  /** The control-flow graph of each function. */
  cfg(this: void, source: options.Source, options?: options.ProgramOptions): Result<IsAsync, reports.CfgReport>;
  /** The domains and combinators on offer. */
  domains(this: void): Result<IsAsync, reports.DomainsReport>;
  /** What the command line would print: text, SARIF, DOT or SMT-LIB. */
  render<Name extends keyof options.Renderings>(
    this: void,
    command: Name,
    source: options.Source,
    options?: options.Renderings[Name] & { color?: boolean },
  ): Result<IsAsync, string>;
}
type Result<IsAsync extends boolean, Value> = IsAsync extends true ? Promise<Value> : Value;

/** A call with its options checked and split into what the core reads and what its host does. */
export interface Call extends Pick<options.ProgramOptions, "timeout" | "signal" | "onProgress"> {
  request: string;
}

function filesOf(source: options.Source, file: string | undefined, language: string | undefined) {
  const single = (name: string, text: string) => ({ files: [name], sources: { [name]: text } });
  if (typeof source === "string") return single(file ?? (language ? `input.${language}` : "input"), source);
  if (!(source instanceof Object) || Array.isArray(source) || ArrayBuffer.isView(source))
    refuse("source", "a string, an object of files by name, or a program");
  if (typeof source.version === "number") return single("program.json", toJson(source));
  for (const [name, text] of Object.entries(source)) expectString(text, `source[${JSON.stringify(name)}]`);
  return { files: Object.keys(source).filter((name) => !/\.h$/i.test(name)), sources: source };
}

function prepare(command: string, source: options.Source, given: options.ProgramOptions = {}, fixed: object): Call {
  expectObject(given, "options");
  const { file, timeout, signal, onProgress, ...fields } = given;
  if (file !== undefined) expectString(file, "file");
  if (timeout !== undefined && !(typeof timeout === "number" && timeout > 0))
    refuse("timeout", "a positive number of seconds");
  if (signal !== undefined && !(signal instanceof AbortSignal)) refuse("signal", "an AbortSignal");
  if (onProgress !== undefined) expectFunction(onProgress, "onProgress");
  if ("format" in fixed && "format" in fields && fields.format !== "json")
    refuse("format", "json; use render() for the others");
  const request = toJson({ ...fields, ...fixed, command, ...filesOf(source, file, fields.language) });
  return { request, timeout, signal, onProgress };
}

/** Makes the commands from a way to carry out a call and convert its output. */
export function commandsOver<IsAsync extends boolean>(
  perform: (prepare: () => Call, convert: (output: string) => unknown) => unknown,
): Commands<IsAsync> {
  const json = { format: "json" };
  const reporting = (command: string, fixed?: object) => (source: options.Source, given?: options.ProgramOptions) =>
    perform(() => prepare(command, source, given, { ...json, ...fixed }), JSON.parse);
  return {
    check: reporting("check"),
    analyze: reporting("analyze"),
    compare: reporting("analyze"),
    dataflow: reporting("dataflow"),
    pointsTo: reporting("points-to"),
    run: reporting("run"),
    collect: reporting("run", { all: true }),
    cfg: reporting("cfg"),
    domains: () => perform(() => ({ request: toJson({ command: "domains", ...json }) }), JSON.parse),
    render: (command: string, source: options.Source, given?: options.ProgramOptions) =>
      perform(() => prepare(command, source, given, {}), String),
  } as Commands<IsAsync>;
}

export function execute(core: Core, { request, timeout, signal, onProgress }: Call): string {
  const progressInterval = 100; // milliseconds
  const start = performance.now();
  let nextProgress = progressInterval;
  const interrupt = (steps: number) => {
    const elapsed = performance.now() - start;
    if (elapsed >= nextProgress) {
      nextProgress = elapsed + progressInterval;
      onProgress?.(steps);
    }
    signal?.throwIfAborted();
    return timeout !== undefined && elapsed >= timeout * 1000;
  };
  signal?.throwIfAborted();
  return core.call("execute", request, (timeout ?? signal ?? onProgress) && core.guard(interrupt)) as string;
}
