// The npm package as its users get it: installed in an empty folder outside the checkout.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { root, scratchFolder, snippetsOf, spawn, succeed } from "./helpers.js";

const folder = scratchFolder();
// What `npm test` tells its own scripts must not steer the npm of the consumer.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_TEST|INIT_CWD)/.test(name),
  ),
);

function install(name, specifier, options = {}) {
  const cwd = join(folder, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ name, private: true, type: "module" }));
  succeed("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", specifier], { cwd, env, ...options });
  return cwd;
}

function runScript(cwd, code, name = "script.js") {
  writeFileSync(join(cwd, name), code);
  return succeed(process.execPath, [name], { cwd, env });
}

function assertUsable(cwd) {
  const code = 'import { check } from "kildall"; console.log((await check("assert 1 < 2")).checks[0].status);';
  assert.equal(runScript(cwd, code), "proved\n");

  writeFileSync(join(cwd, "a.c"), "int main(void) { int n = 2; return 8 / n; }");
  assert.equal(
    succeed("npx", ["--no", "--", "kildall", "check", "a.c", "--checks", "division"], { cwd, env }),
    "reached: 2 of 2 statements\n1 check: 1 proved\n",
  );

  const consumer = `
    import { check, domain, lattices, ProgramBuilder, solve, type Status } from "kildall";
    export const status: Status | undefined = (await check("skip", { language: "while" })).checks[0]?.status;
    export const bound: bigint | undefined = (await domain("zone")).top.bounds("x")?.max;
    const edges = [{ from: "a", to: "b", weight: 1 }];
    const lattice = lattices.powerset<number>();
    const { values } = await solve({ edges, start: ["a"], lattice, initial: lattice.bottom, transfer: (edge, set) => new Set([...set, edge.weight]) });
    export const weights: ReadonlySet<number> | undefined = values.get("b");
    new ProgramBuilder().function("main").add({ assert: ["<", ["+", "x", 1], 2n] });
    // @ts-expect-error: there is no such solver
    await check("skip", { solver: "best" });
    // @ts-expect-error: there is no such operator
    new ProgramBuilder().function("main").add({ print: ["**", 2, 2] });`;
  writeFileSync(join(cwd, "consumer.ts"), consumer);
  succeed(
    join(root, "node_modules/.bin/tsc"),
    ["--strict", "--noEmit", "--target", "es2022", "--module", "nodenext", "consumer.ts"],
    { cwd, env },
  );
}

let consumer;
before(() => {
  // The package is built already. Packing a copy keeps other tests from ever seeing it rebuilt.
  const staged = join(folder, "staged");
  for (const name of ["package.json", "LICENSE", "dist"])
    cpSync(join(root, name), join(staged, name), { recursive: true });
  succeed("npm", ["pack", "--ignore-scripts", "--pack-destination", folder], { cwd: staged, env });
  const tarball = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(".tgz")),
  );
  // With only Node and npm on the path, the install cannot use a compiler.
  const tools = join(folder, "tools");
  mkdirSync(tools);
  symlinkSync(process.execPath, join(tools, "node"));
  symlinkSync(succeed("sh", ["-c", "command -v npm"]).trim(), join(tools, "npm"));
  consumer = install("from-tarball", tarball, { env: { ...env, PATH: tools } });
});

test("the tarball works from JavaScript, npx and TypeScript", () => assertUsable(consumer));

test("CommonJS has a way in", () => {
  const code = 'import("kildall").then(({ domains }) => domains()).then((report) => console.log(report.version));';
  assert.equal(runScript(consumer, code, "script.cjs"), "1\n");
});

test("so has require, where Node allows it", { skip: !process.features.require_module }, () => {
  const code = 'require("kildall").domains().then((report) => console.log(report.version));';
  assert.equal(runScript(consumer, code, "required.cjs"), "1\n");
});

test("the guide's snippets print what it says", () => {
  const snippets = snippetsOf("docs/javascript.md", "js");
  assert.ok(snippets.length >= 9);
  for (const { code, output } of snippets) assert.equal(runScript(consumer, code), output, code);
});

test("the examples find their faults", () => {
  cpSync(join(root, "examples/javascript"), consumer, { recursive: true });
  symlinkSync(join(root, "node_modules/acorn"), join(consumer, "node_modules/acorn"));
  assert.deepEqual(spawn(process.execPath, ["linter.js", "sample.js"], { cwd: consumer, env }), {
    status: 1,
    stderr: "",
    stdout:
      "sample.js:6:9: 'items < i' is always false\n" +
      "sample.js:9:7: 'items % 2 === 1' is always false\n" +
      "sample.js:17:7: 'value < low || value > high' is always false\n",
  });
  assert.equal(
    succeed(process.execPath, ["taint.js"], { cwd: consumer, env }),
    "line 3: query(filter) may get data that is unsafe for SQL\n",
  );
});

test("installing from a git URL builds a package that works", () => {
  const repository = join(folder, "repository");
  const built = ["build", "dist", "node_modules", ".git"];
  cpSync(root, repository, {
    recursive: true,
    filter: (path) => !built.some((name) => path === join(dirname(path), name)),
  });
  const git = (...words) =>
    succeed(
      "git",
      ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false", ...words],
      { cwd: repository },
    );
  git("init", "--quiet");
  git("add", ".");
  git("commit", "--quiet", "--message", "A copy of the checkout");
  assertUsable(install("from-git", `git+${pathToFileURL(repository)}`));
});
