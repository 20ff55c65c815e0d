// What client.ts and worker.ts say to each other. A worker has one call at a time.
import type { ErrorDetails } from "./errors.js";

export interface Job {
  request: string;
  timeout: number | undefined;
  module: WebAssembly.Module;
  maxMemory: number | undefined;
}

export type Reply = { progress: number } | { output: string } | { error: ErrorDetails };
