// Every example and view: it works, fits the screen, and passes axe.
import assert from "node:assert/strict";
import axe from "axe-core";
import { playgroundTest } from "./suite.js";

async function assertAccessible(page, what) {
  const { violations } = await page.evaluate(() => globalThis.axe.run({ resultTypes: ["violations"] }));
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    [],
    what,
  );
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${what} is too wide`);
}

// What each note in the gallery promises: the status line, and that of the setting it is compared with.
const promises = {
  "while/widening.while": ["2 proved"],
  "while/signs.while": ["2 proved"],
  "while/parity.while": ["2 proved"],
  "while/constants.while": ["2 proved"],
  "while/congruence.while": ["2 proved"],
  "while/octagon.while": ["2 proved", "assert: unknown"],
  "while/affine.while": ["1 proved"],
  "while/polyhedra.while": ["2 proved", "assert: unknown"],
  "while/reduction.while": ["2 proved", "assert: unknown"],
  "while/disjunction.while": ["1 proved", "division: unknown"],
  "while/logical.while": ["1 proved", "assert: unknown"],
  "while/paths.while": ["1 unknown", "assert: proved"],
  "while/irreducible.while": ["1 proved"],
  "while/liveness.while": ["1 found"],
  "while/reaching.while": ["1 to look at"],
  "while/motion.while": ["2 found"],
  "while/reaching.while#custom": [""],
  "while/unification.while": ["2 found", "alias: may"],
  "while/strong_update.while": ["2 found"],
  "c/binary_search.c": [/^✓ \d+ provedEach/],
  "c/off_by_one.c": ["1 violated"],
  "c/wrap_around.c": ["1 violated"],
};

playgroundTest("each example does what its note says", async (app, page) => {
  const files = await page
    .locator(".picker option")
    .evaluateAll((options) => options.map(({ value }) => value.replace("example:", "")));
  assert.deepEqual(files, Object.keys(promises));
  for (const [file, [status, compared]] of Object.entries(promises)) {
    await app.pick(file);
    const shown = await page.locator(".status").textContent();
    assert.ok(typeof status === "string" ? shown.includes(status) : status.test(shown), `${file}: ${shown}`);
    if (!compared) continue;
    await app.tab("Compare");
    assert.ok((await app.texts(".comparison .differs")).join().includes(compared), file);
  }
});

const views = [
  ["while/octagon.while", "Region", "Compare", "Equations"],
  ["while/signs.while", "Lattice"],
  ["c/off_by_one.c", "Results"],
  ["while/liveness.while", "Table"],
  ["while/unification.while", "Points-to"],
  ["while/reaching.while#custom", "Script"],
];

for (const [colorScheme, width] of [
  ["light", 1440],
  ["dark", 390],
])
  playgroundTest(
    `axe finds nothing serious in any view, ${colorScheme} at ${width} pixels`,
    async (app, page) => {
      await page.evaluate(axe.source);
      assert.equal(await page.locator("html").getAttribute("data-theme"), colorScheme);
      await page.getByRole("slider").fill("12");
      for (const name of ["Build", "Solver", "Export"]) {
        await app.popover(name);
        await assertAccessible(page, name);
        await page.keyboard.press("Escape");
      }
      await page.locator(".program .cm-content").press(")");
      await app.settled("failed");
      await assertAccessible(page, "an error");
      for (const [file, ...names] of views) {
        await app.pick(file);
        for (const name of names) {
          await app.tab(name);
          await assertAccessible(page, name);
        }
      }
    },
    { colorScheme, viewport: { width, height: 900 } },
  );

playgroundTest("the theme can be switched, and is remembered", async (app, page) => {
  await app.button("Dark theme").click();
  await page.reload();
  await page.locator("html[data-theme=dark]").waitFor();
});

playgroundTest("the keyboard alone reaches every part", async (app, page) => {
  const reached = new Set();
  for (let press = 0; press < 45; press++) {
    await page.keyboard.press("Tab");
    reached.add(await page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent));
  }
  for (const name of ["Example or draft", "Share", "Build", "Program", "Zoom in", "Region", "Step"])
    assert.ok(reached.has(name), name);
  await page.getByRole("tab", { name: "Region" }).press("ArrowLeft");
  await app.sees(".marks", "assert: proved");
});
