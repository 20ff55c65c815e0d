// What differs between Node and browsers.

export const isNode =
  typeof process === "object" && typeof (process as Partial<typeof process>).versions?.node === "string";

/** Imports one of Node's own modules in a way that bundlers leave alone. */
export function importFromNode<Module>(name: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ `node:${name}`) as Promise<Module>;
}

export type WasmSource = string | URL | BufferSource | WebAssembly.Module;

export async function compile(
  source: WasmSource = new URL("./wasm/kildall.wasm", import.meta.url),
): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) return source;
  if (typeof source !== "string" && !(source instanceof URL)) return WebAssembly.compile(source);
  if (isNode && !/^(https?|data):/.test(String(source))) {
    const files = await importFromNode<typeof import("node:fs/promises")>("fs/promises");
    return WebAssembly.compile(await files.readFile(String(source).startsWith("file:") ? new URL(source) : source));
  }
  const response = await fetch(source);
  if (!response.ok) throw new Error(`cannot load ${String(source)}: HTTP status ${response.status}`);
  // Not every server knows the type of a .wasm file, and streaming insists on it.
  if (response.headers.get("Content-Type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

export const memoryLimits = { min: 16, max: 2048 }; // in MiB, as the module was linked

/** The settings with which Emscripten's loader starts a compiled module at once. */
export function loaderSettings(module: WebAssembly.Module, maxMemory = memoryLimits.max) {
  const pagesEach = 16;
  return {
    wasmMemory: new WebAssembly.Memory({ initial: memoryLimits.min * pagesEach, maximum: maxMemory * pagesEach }),
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) {
      const instance = new WebAssembly.Instance(module, imports);
      receive(instance);
      return instance.exports;
    },
  };
}
