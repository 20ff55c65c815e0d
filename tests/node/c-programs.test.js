// The programs in tests/programs print what each corner of C does. GCC says what is right.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { native, root, scratchFolder, spawn } from "./helpers.js";

const cwd = scratchFolder();

for (const name of readdirSync(join(root, "tests/programs"))) {
  test(`${name} runs as it does under GCC`, () => {
    const source = join(root, "tests/programs", name);
    assert.equal(spawn("gcc", ["-w", source, "-lm", "-o", "program"], { cwd }).stderr, "");
    const expected = spawn("./program", [], { cwd });
    assert.notEqual(expected.stdout, "");
    assert.deepEqual(spawn(native, ["run", source], { cwd }), expected);
    // Once more, through the system's own preprocessor and headers.
    assert.equal(spawn("gcc", ["-w", "-E", source, "-o", "program.i"], { cwd }).status, 0);
    assert.deepEqual(spawn(native, ["run", "program.i"], { cwd }), expected);
  });
}
