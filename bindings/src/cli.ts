#!/usr/bin/env node
// `npx kildall`: the C++ command line, with Node as its platform.
import { readFileSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { compile, loaderSettings } from "./platform.js";
import instantiate from "./wasm/kildall-cli.js";

const terminal = {
  readFile(path: string): Uint8Array | undefined {
    try {
      return readFileSync(path === "-" ? 0 : path);
    } catch {
      return undefined;
    }
  },
  write(descriptor: number, bytes: Uint8Array): boolean {
    for (let written = 0; written < bytes.length;) {
      try {
        written += writeSync(descriptor, bytes, written);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return false;
      }
    }
    return true;
  },
  isTerminal: isatty,
  variable: (name: string) => process.env[name] ?? "",
};

const settings = { ...loaderSettings(await compile(new URL("./wasm/kildall-cli.wasm", import.meta.url))), terminal };
const program = (await instantiate(settings)) as { run(words: string[]): number };
process.exitCode = program.run(process.argv.slice(2));
