import assert from "node:assert/strict";
import { test } from "node:test";
import { launch, serve } from "./helpers.js";

const main = `
  import { check, createWorker, domain } from "./index.js";
  const verdict = (report) => report.checks[0].status;
  const own = new Worker("./own-worker.js", { type: "module" });
  const fromOwn = new Promise((resolve) => (own.onmessage = (event) => resolve(event.data)));
  let canEval = true;
  try { eval("1"); } catch { canEval = false; }
  document.body.textContent = JSON.stringify({
    canEval,
    page: verdict(await check("assert 1 < 2")),
    client: verdict(await createWorker().check("assert 1 < 2")),
    own: await fromOwn,
    state: String((await domain("zone")).top.assign("x", 1)),
  });`;

const ownWorker = `
  import { lattices, solve } from "./index.js";
  const problem = { edges: [{ from: 0, to: 1 }], start: [0], lattice: lattices.flat(), initial: 1, transfer: (_, x) => x + 1 };
  postMessage((await solve(problem)).values.get(1));`;

test("the package works in a page and in workers, with no bundler and no unsafe-eval", async (t) => {
  const url = await serve("dist", {
    extra: {
      "index.html": '<!doctype html><script type="module" src="main.js"></script>',
      "main.js": main,
      "own-worker.js": ownWorker,
    },
    headers: { "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" },
  });
  const browser = await launch();
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url);
  const result = await page.locator("body", { hasText: "canEval" }).textContent({ timeout: 60_000 });
  assert.deepEqual(JSON.parse(result), { canEval: false, page: "proved", client: "proved", own: 2, state: "x = 1" });
});
