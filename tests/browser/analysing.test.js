import assert from "node:assert/strict";
import { playgroundTest } from "./suite.js";

const counting = "i := 0\nwhile (i < 10)\n  i := i + 1\nassert i == 10";

playgroundTest("it opens on an analysed example, and follows the typing", async (app) => {
  await app.sees(".program .value", "0 ≤ i ≤ 12");
  await app.sees(".about", "Press play");
  await app.analyse(counting);
  assert.deepEqual(await app.texts(".program .value"), ["⊤", "0 ≤ i ≤ 10", "0 ≤ i ≤ 9", "i = 10", "i = 10"]);
  assert.deepEqual(await app.texts(".verdicts .badge"), ["✓"]);
});

playgroundTest("a variable shows its value on hover", async (app, page) => {
  await app.analyse(counting);
  // A hover that the arrival of results interrupts is not repeated, so the pointer keeps moving.
  for (let round = 0; (await page.locator(".hover").count()) === 0; round++) {
    assert.ok(round < 60);
    await page
      .locator(".program .cm-line")
      .nth(2)
      .hover({ position: { x: 26 + (round % 2), y: 12 } });
    await page.waitForTimeout(500);
  }
  await app.sees(".hover", "i: [0, 9]");
});

playgroundTest("a half-typed program keeps the last result, dimmed, and underlines the error", async (app, page) => {
  await app.analyse(counting);
  await page.keyboard.insertText("\n/* 𝕩 */ j := * * ;");
  await app.settled("failed");
  await app.sees(".status", "Line 5: expected");
  assert.deepEqual(await app.texts(".cm-lintRange-error"), [";"]);
  await app.sees(".program.stale .value", "0 ≤ i ≤ 10");
  await app.sees(".graph.stale .node", "0 ≤ i ≤ 10");
});

playgroundTest("a violated check in C comes with its counterexample", async (app, page) => {
  await app.pick("c/off_by_one.c");
  await app.sees(".marks li", /bounds: violated.*Counterexample: the inputs 8/);
  assert.ok((await app.texts(".verdicts .badge")).includes("✗"));
  await page.locator(".marks button").first().click();
  await app.sees(".linked-line", "samples[i] = i");
});

playgroundTest("a long analysis shows progress, and Cancel or typing stops it", async (app, page) => {
  await app.popover("Solver");
  await page.getByLabel("Widening", { exact: true }).selectOption("none");
  await page.getByLabel("Domain").fill("reduced(polyhedra, octagon, congruence)");
  const endless = "x := 0; y := 0; z := 0\nwhile (?) { x++; y += x; z -= 3 }";
  await app.write(endless);
  await app.sees(".status", /Analysing: [\d,]+ steps/);
  await app.button("Cancel").click();
  await app.settled("cancelled");
  await app.button("Analyse again").click();
  await app.sees(".status", "Analysing");
  await app.analyse("x := 7");
  await app.sees(".program .value", "x = 7");
});

playgroundTest("what is too large to draw or to show is said to be so", async (app) => {
  await app.paste("x := x + 1\n".repeat(500));
  await app.sees(".graph", "too many to draw");
  await app.paste("x := x + 1\n".repeat(5000));
  await app.sees(".status", "Use the command line");
});

playgroundTest("the graph and the source are linked both ways", async (app, page) => {
  await app.analyse(counting);
  await page.locator(".node", { hasText: "line 4:" }).click();
  await app.sees(".linked-line", "assert");
  await page.keyboard.press("ArrowUp");
  await app.sees(".linked-line", /while|i \+ 1/);
  await page
    .locator(".program .cm-line")
    .first()
    .click({ position: { x: 10, y: 10 } });
  await app.sees(".node[aria-pressed=true]", "X0");
});

playgroundTest("the graph pans and zooms", async (app, page) => {
  const camera = page.locator(".graph .camera");
  const moves = async (action) => {
    const before = await camera.getAttribute("transform");
    await action();
    await page.locator(`.graph .camera:not([transform="${before}"])`).waitFor();
  };
  await moves(() => app.button("Zoom in").click());
  await moves(async () => {
    await page.locator(".graph .picture").hover({ position: { x: 10, y: 10 } });
    await page.mouse.down();
    await page.mouse.move(700, 300);
    await page.mouse.up();
  });
  await moves(() => page.mouse.wheel(0, 100));
  await moves(() => app.button("Show all").click());
});

playgroundTest("the stepper replays the trace by button, key, slider and play", async (app, page) => {
  await app.analyse(counting);
  await app.button("First step (Home)").click();
  await app.sees(".place", "Step 0");
  assert.deepEqual(new Set(await app.texts(".program .value")), new Set(["⊥"]));
  await app.button("Step forward (→)").click();
  await page.keyboard.press("ArrowRight");
  await app.sees(".place", "Step 2");
  assert.deepEqual(await app.texts(".step dd"), [
    "← updated",
    "X2 = ⟦i := 0⟧(X0) ⊔ ⟦i := i + 1⟧(X3)",
    "⊥",
    "i = 0",
    "X3 X4",
  ]);
  await app.sees(".node.active", "X2");
  assert.equal(await page.locator(".node.waiting").count(), 2);

  await page.getByRole("slider").fill("6");
  await app.sees(".step", /widened.*0 ≤ i ≤ 1.*i ≥ 0/);
  await page.keyboard.press("ArrowLeft");
  await app.sees(".place", "Step 5");
  await page.getByRole("slider").fill("8");
  await page.keyboard.press("Space");
  await app.sees(".place", "Result");
  await page.getByRole("slider").fill("9");
  await app.sees(".step", "narrowed");
});

playgroundTest("the builder nests domains by clicking, and a bad expression is explained", async (app, page) => {
  await app.analyse("x := 0\nwhile (x < 9) x := x + 2\nassert x == 10");
  await app.sees(".status", "1 unknown");
  await app.popover("Build");
  const click = (group, name) =>
    page.getByRole("group", { name: group }).getByRole("button", { name, exact: true }).click();
  const expression = () => page.getByLabel("Domain").inputValue();
  await click("Wrap it in", "reduced");
  await click("Replace it with", "congruence");
  await click("Wrap it in", "disj");
  await click("Pick a part", "Add a part to reduced");
  assert.equal(await expression(), "reduced(interval, disj(congruence), parity)");
  await app.button("Remove").click();
  assert.equal(await expression(), "reduced(interval, disj(congruence))");
  await app.sees(".status", "1 proved");
  await page.getByLabel("Domain").fill("reduced(interval, parit)");
  await app.sees(".status", /column 19.*'parity'/);
});

playgroundTest("two settings are compared, with the differences marked", async (app, page) => {
  await app.pick("while/paths.while");
  await app.sees(".comparison .differs", /≠.*assert: unknown.*c = 12.*assert: proved/);
  await app.pick("while/unification.while");
  await app.tab("Compare");
  await app.sees(".comparison .differs", /alias: no.*alias: may/);
  await app.pick("while/widening.while");
  await app.tab("Compare");
  await app.button("Compare with octagon").click();
  await app.sees(".comparison mark", /i.*j|j.*i/);
  await page.locator(".versus").getByLabel("Domain").fill("interval");
  await app.sees(".comparison caption", "They agree");
});

playgroundTest("the region holds the dots of real runs, and grows as one steps", async (app, page) => {
  await app.pick("while/polyhedra.while");
  await page.locator(".plot .dot").nth(20).waitFor();
  const dotsOutside = () =>
    page.locator(".plot").evaluate((plot) => {
      const region = plot.querySelector(".region:not(.other) > *");
      const points = [...plot.querySelectorAll(".dot")].map(
        (dot) => new DOMPoint(dot.cx.baseVal.value, dot.cy.baseVal.value),
      );
      return points.filter((point) => !region.isPointInFill(point) && !region.isPointInStroke(point)).length;
    });
  assert.equal(await dotsOutside(), 0);
  await page.getByRole("slider").fill("3");
  await app.sees(".formula", "t = 0");
  assert.ok((await dotsOutside()) > 20);
  await page.getByLabel("Across").selectOption("d");
  await app.sees(".plot .axis", "d →");
});

playgroundTest("the Hasse diagram lights the current value", async (app) => {
  await app.pick("while/parity.while");
  assert.deepEqual(await app.texts(".element.lit"), ["odd", "even"]);
  await app.button("First step (Home)").click();
  await app.sees(".element.lit", "⊥");
});

playgroundTest("dataflow has its table, by statement and by block", async (app, page) => {
  await app.pick("while/liveness.while");
  assert.deepEqual(await app.texts("thead th"), ["Line", "GEN", "KILL", "IN", "OUT"]);
  assert.deepEqual(await app.texts("tbody tr:nth-child(5) td"), ["n", "last", "n, sum", "last, n, sum"]);
  await page.getByLabel("A row for each").selectOption("block");
  await app.sees("tbody th", "5–7");
  await app.tab("Results");
  await app.sees(".marks", /dead store.*line 3/);
});

playgroundTest("the points-to graph follows the cursor", async (app, page) => {
  await app.pick("while/strong_update.while");
  const clickLine = (index) =>
    page
      .locator(".program .cm-line")
      .nth(index)
      .click({ position: { x: 10, y: 10 } });
  await clickLine(3);
  await page.getByRole("img", { name: "p points to a" }).waitFor();
  await clickLine(4);
  await page.getByRole("img", { name: "p points to b" }).waitFor();
});

playgroundTest(
  "a lattice of one's own runs on request, can be stepped through, and can be stopped",
  async (app, page) => {
    await app.tab("Your lattice");
    await app.analyse("a := input()\nb := a + 1\nc := 2");
    assert.deepEqual(await app.texts(".program .value"), []);
    await app.button("Run").click();
    await app.sees(".program .value", "{a: tainted, b: tainted, c: clean}");
    await page.getByRole("slider").fill("2");
    await app.sees(".step .new", "{a: tainted}");
    await app.button("Result (End)").click();
    await app.tab("Lattice");
    assert.deepEqual(await app.texts(".element.lit"), ["tainted", "tainted", "clean"]);

    await app.tab("Script");
    await app.write("return { lattice: {} }", "Your lattice, in JavaScript");
    await page.keyboard.press("ControlOrMeta+Enter");
    await app.sees(".status", "initial: expected");
    await app.write("for (;;);", "Your lattice, in JavaScript");
    await app.button("Run").click();
    await app.button("Cancel").click();
    await app.settled("cancelled");
  },
);
