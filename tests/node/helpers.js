import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const native = join(root, "build/native/kildall");

export const read = (path) => readFileSync(join(root, path), "utf8");

/** The example programs, as paths from the root. */
export const examples = ["while", "c", "json"].flatMap((folder) =>
  readdirSync(join(root, "examples", folder)).map((name) => `examples/${folder}/${name}`),
);

export function spawn(command, words, options = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, words, {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });
  // A command that refuses its arguments need not read its input.
  if (error && error.code !== "EPIPE") throw error;
  return { status, stdout, stderr };
}

/** The standard output of a command that must succeed. */
export function succeed(command, words, options) {
  const { status, stdout, stderr } = spawn(command, words, options);
  assert.equal(status, 0, `${command} ${words.join(" ")}\n${stdout}\n${stderr}`);
  return stdout;
}

export const kildall = (words, input = "", options = {}) => spawn(native, words, { input, ...options });

/** An empty folder outside the checkout, removed when the file's tests are over. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "kildall-"));
  after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Each code block in that language, with the `text` block right after it as its output. */
export function snippetsOf(page, language) {
  const pattern = new RegExp("^```" + language + "\\n([^]*?)^```\\n(?:\\n```text\\n([^]*?)^```\\n)?", "gm");
  return [...read(page).matchAll(pattern)].map(([, code, output = ""]) => ({ code, output }));
}
