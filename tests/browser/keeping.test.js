// Links, drafts, files and exports.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { Playground } from "./helpers.js";
import { browser, playgroundTest, url } from "./suite.js";

const fragmentOf = (document) => `#v1=${deflateSync(JSON.stringify(document)).toString("base64url")}`;

playgroundTest("a link holds the source and the settings", async (app, page) => {
  await app.analyse("größe := 2 // ≤");
  await page.getByLabel("Domain").fill("parity");
  await app.button("Share").click();
  await app.sees(".notice", "copied");
  const link = await page.evaluate(() => navigator.clipboard.readText());
  assert.ok(link.startsWith(`${url}#v1=`));
  const other = await Playground.open(browser, link);
  assert.equal(await other.source(), "größe := 2 // ≤");
  assert.equal(await other.page.getByLabel("Domain").inputValue(), "parity");
  await other.close();
});

playgroundTest("the draft survives a reload, an example, a link, and edits of those", async (app, page) => {
  await app.analyse("mine := 1");
  await page.reload();
  await app.sees(".program .value", "mine = 1");
  await app.pick("while/signs.while");
  await app.analyse("second := 2");
  // The first release's format, which every later one must open.
  await page.goto(url + fragmentOf({ version: 1, source: "linked := 3", settings: { domain: "const" } }));
  await app.sees(".program .value", "linked = 3");
  await app.analyse("third := 4");
  await page.reload();
  await app.sees(".program .value", "third = 4");
  const drafts = await app.texts('optgroup[label="Your drafts"] option');
  assert.deepEqual(
    drafts.map((title) => title.split(": ").at(-1)),
    ["third := 4", "second := 2", "mine := 1"],
  );
  await page.getByLabel("Example or draft").selectOption({ label: drafts[2] });
  await app.sees(".program .value", "mine = 1");
});

playgroundTest("a damaged link gives a message and leaves the page as it was", async (app, page) => {
  const good = { version: 1, source: "skip", settings: {} };
  const cases = [
    [fragmentOf(good).slice(0, -6), "damaged"],
    ["#v2=abc", "newer release"],
    [fragmentOf({ ...good, settings: { solver: "best" } }), '"solver"'],
    [fragmentOf([1]), "no program"],
    [fragmentOf({ ...good, source: " ".repeat(5e6) }), "more than 2 MB"],
  ];
  for (const [fragment, message] of cases) {
    await page.goto(url + fragment);
    await app.sees(".notice.error", message);
  }
  await page.reload();
  await app.sees(".notice.error", "cannot be opened");
  await app.sees(".program .value", "0 ≤ i ≤ 12");
});

playgroundTest("text never becomes markup, and a link never runs its script", async (app, page) => {
  const markup = "<img class=injected src=x>";
  await page.goto(url + fragmentOf({ version: 1, source: `#error ${markup}`, settings: { language: "c" } }));
  await app.sees(".status", markup);
  assert.equal(await page.locator(".injected").count(), 0);

  const script = 'throw new Error("the script ran")';
  await page.goto(url + fragmentOf({ version: 1, source: "x := 1", settings: { mode: "custom" }, script }));
  await app.sees(".script", "came with a link");
  await app.settled();
  await app.analyse("x := 2");
  await page.reload();
  await app.settled();
  assert.equal(page.workers().filter((worker) => worker.url().includes("script")).length, 0);
  await app.button("Run").click();
  await app.sees(".status", "the script ran");
});

playgroundTest("a file can be opened or dropped", async (app, page) => {
  const choose = (name, buffer) =>
    page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer });
  await choose("MAIN.C", Buffer.from("\ufeffint main(void) {\r\n  int x = 5;\r\n  return x;\r\n}", "utf16le"));
  await app.sees(".program .value", "x = 5");
  await choose("a.png", Buffer.from([0x89, 0, 0]));
  await app.sees(".notice.error", "not a text file");
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["dropped := 6"], "a.while"));
    return transfer;
  });
  await page.locator(".program .cm-content").dispatchEvent("drop", { dataTransfer });
  await app.sees(".program .value", "dropped = 6");
  assert.equal(await app.source(), "dropped := 6");
});

playgroundTest("it exports SVG, DOT and JSON", async (app, page) => {
  await app.popover("Export");
  const exported = async (name) => {
    const [download] = await Promise.all([page.waitForEvent("download"), app.button(name).click()]);
    return readFileSync(await download.path(), "utf8");
  };
  const textOfSvg = (svg) =>
    page.evaluate(
      (text) =>
        new DOMParser().parseFromString(text, "image/svg+xml").querySelector("svg:not(:has(parsererror))").textContent,
      svg,
    );
  assert.match(await textOfSvg(await exported("Control-flow graph as SVG")), /\[i < 12\]/);
  assert.match(await exported("Picture as SVG"), /<polygon [^>]*fill="rgb/);
  assert.match(await exported("Graph as DOT"), /^digraph[^]*0 ≤ i ≤ 12/);
  assert.equal(JSON.parse(await exported("Results as JSON")).summary.proved, 2);
});
