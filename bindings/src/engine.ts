import { commandsOver, execute } from "./commands.js";
import { Core } from "./core.js";
import { refuse } from "./errors.js";
import { lawsOver } from "./laws.js";
import { compile, memoryLimits, type WasmSource } from "./platform.js";
import { solve, solveGenKill, type Edge, type GenKillProblem, type Problem } from "./solve.js";
import { makeDomain } from "./state.js";
import { registerDomain, type ValueDomain } from "./value-domain.js";

export interface LoadOptions {
  /** Where `kildall.wasm` is, or its bytes. By default it is found beside the package. */
  wasm?: WasmSource;
  /** In MiB, from 16 to 2048 (the default). */
  maxMemory?: number;
}

function engineOver(core: Core) {
  return {
    ...commandsOver<false>((prepare, convert) => convert(execute(core, prepare()))),
    ...lawsOver(core),
    /** Solves a dataflow problem with a lattice and transfer functions of your own. */
    solve: <E extends Edge, Value>(problem: Problem<E, Value>) => solve(core, problem),
    /** Solves a gen/kill problem wholly inside the module. A node that nothing reaches has the value null. */
    solveGenKill: <E extends Edge, Fact>(problem: GenKillProblem<E, Fact>) => solveGenKill(core, problem),
    /** The values of a domain expression, to compute with directly. */
    domain: (expression: string) => makeDomain(core, expression),
    /** Makes a domain of your own known to this engine's domain expressions. */
    registerDomain: <Value>(domain: ValueDomain<Value>) => {
      registerDomain(core, domain);
    },
    /** In bytes. The module reserves memory as it needs it, and reuses it but never gives it back. */
    memoryUsage: () => ({ used: core.call("usedBytes") as number, reserved: core.memoryBytes }),
  };
}

/** An instance of the module, whose functions return at once. */
export type Engine = ReturnType<typeof engineOver>;

export function checkLoadOptions({ maxMemory }: LoadOptions): void {
  if (maxMemory === undefined) return;
  if (!Number.isInteger(maxMemory) || maxMemory < memoryLimits.min || maxMemory > memoryLimits.max)
    refuse("maxMemory", `a whole number of MiB from ${memoryLimits.min} to ${memoryLimits.max}`);
}

/** A new engine, with its own memory and its own registered domains. */
export async function load(options: LoadOptions = {}): Promise<Engine> {
  checkLoadOptions(options);
  return engineOver(new Core(await compile(options.wasm), options.maxMemory));
}
