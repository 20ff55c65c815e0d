import { KildallError, type ErrorDetails } from "./errors.js";
import { loaderSettings } from "./platform.js";
import instantiate from "./wasm/kildall.js";

/** How a function of bindings/embind ends: with a value, with an error's report, or with neither if a callback threw. */
interface Outcome {
  value?: unknown;
  error?: string;
}
type Exports = Record<string, (...parameters: unknown[]) => Outcome | undefined>;

const failed = Symbol("a callback threw");

/** JSON for the core, which takes large integers as strings and has no use for half a surrogate pair. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (typeof item === "bigint") return item.toString();
    if (typeof item === "number" && !Number.isFinite(item)) return String(item);
    return typeof item === "string" ? item.replace(/\p{Surrogate}/gu, "\uFFFD") : item;
  });
}

/** One instance of the WebAssembly module, which is replaced if it ever traps. */
export class Core {
  /** Counts the instances so far. What an earlier one held is gone. */
  generation = 0;
  readonly #module: WebAssembly.Module;
  readonly #maxMemory: number | undefined;
  readonly #setUp: [string, unknown[]][] = [];
  #instance: { exports: Exports; memory: WebAssembly.Memory } | undefined;
  #thrown: unknown;

  constructor(module: WebAssembly.Module, maxMemory?: number) {
    this.#module = module;
    this.#maxMemory = maxMemory;
  }

  get memoryBytes(): number {
    return this.#instance?.memory.buffer.byteLength ?? 0;
  }

  /** Calls an Embind function. Callbacks among the parameters must be guarded. */
  call(name: string, ...parameters: unknown[]): unknown {
    const exports = this.#exports();
    // Embind copies strings in without asking whether it got the memory.
    const length = parameters.reduce<number>((sum, item) => sum + (typeof item === "string" ? item.length : 0), 0);
    if (exports.hasRoomFor?.(3 * length)?.value !== true)
      throw new KildallError({ kind: "limit", message: "out of memory" });
    let outcome: Outcome | undefined;
    try {
      outcome = exports[name]?.(...parameters);
    } catch (cause) {
      this.#instance = undefined;
      this.generation++;
      const kind = cause instanceof RangeError ? "limit" : "internal";
      throw new KildallError({ kind, message: `the module stopped and was restarted: ${String(cause)}` });
    }
    if (outcome === undefined || "value" in outcome) return outcome?.value;
    if (outcome.error !== undefined)
      throw new KildallError((JSON.parse(outcome.error) as { error: ErrorDetails }).error);
    const thrown = this.#thrown;
    this.#thrown = undefined;
    throw thrown;
  }

  /** Like `call`, and again on each later instance. */
  setUp(name: string, ...parameters: unknown[]): void {
    this.call(name, ...parameters);
    this.#setUp.push([name, parameters]);
  }

  /** Lets C++ unwind before an exception from `callback` goes on to the caller. */
  guard<Parameters extends unknown[]>(callback: (...parameters: Parameters) => unknown) {
    return (...parameters: Parameters): unknown => {
      try {
        return callback(...parameters);
      } catch (error) {
        this.#thrown = error;
        return failed;
      }
    };
  }

  #exports(): Exports {
    if (this.#instance) return this.#instance.exports;
    const settings = { ...loaderSettings(this.#module, this.#maxMemory), failed };
    void instantiate(settings);
    this.#instance = { exports: settings as unknown as Exports, memory: settings.wasmMemory };
    for (const [name, parameters] of this.#setUp) this.call(name, ...parameters);
    return this.#instance.exports;
  }
}
