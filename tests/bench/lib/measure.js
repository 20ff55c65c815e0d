// What the benchmarks share.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../../..", import.meta.url));
export const native = join(root, "build/native/kildall");

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

/** The CPU seconds and peak megabytes of a command, the least of a few runs. It may end with status 0 or 1. */
export function cost(command, words, runs = 3) {
  const results = Array.from({ length: runs }, () => {
    // GNU time knows the memory, and the shell's `time` has the finer clock.
    const script = 'TIMEFORMAT="%3U %3S"; time /usr/bin/time -f %M "$@" >/dev/null';
    const { status, stderr } = spawnSync("bash", ["-c", script, "bash", command, ...words], {
      encoding: "utf8",
      env: { ...process.env, LC_ALL: "C" },
    });
    if (status > 1) throw new Error(`${command} ${words.join(" ")} failed:\n${stderr}`);
    const [kilobytes, user, system] = stderr.trim().split(/\s+/).slice(-3).map(Number);
    return { seconds: user + system, megabytes: kilobytes / 1024 };
  });
  return results.reduce((best, result) => (result.seconds < best.seconds ? result : best));
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "kildall-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Prints a Markdown table; the first row is its heading. */
export function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => String(row[column]).length)));
  const line = (row) => `| ${row.map((cell, column) => String(cell).padEnd(widths[column])).join(" | ")} |`;
  console.log([rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line).join("\n"));
}
