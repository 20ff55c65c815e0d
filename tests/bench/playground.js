// How soon the playground shows its first result, and the result of an edit to each gallery example.
import { launch, serve } from "../browser/helpers.js";
import { median, printTable } from "./lib/measure.js";

const url = await serve("web/dist");
const browser = await launch();

/** Runs in the page: notes when each finished analysis is in the document and laid out. */
function watch() {
  globalThis.shown = [];
  new MutationObserver(() => {
    if (!document.querySelector(".status[data-state=done]")) return;
    const start = performance.getEntriesByName("analysis-start").at(-1).startTime;
    if (globalThis.shown.at(-1)?.start === start) return;
    document.body.getBoundingClientRect();
    globalThis.shown.push({ start, end: performance.now() });
  }).observe(document, { subtree: true, attributeFilter: ["data-state"] });
}

async function nextResult(page, action) {
  const count = await page.evaluate(() => globalThis.shown?.length ?? 0);
  await action();
  return (await page.waitForFunction((index) => globalThis.shown[index], count)).jsonValue();
}

const loads = [];
let page;
for (let round = 0; round < 5; round++) {
  await page?.context().close();
  page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript(watch);
  loads.push((await nextResult(page, () => page.goto(url))).end);
}

const edits = [];
for (const example of await page
  .locator(".picker option")
  .evaluateAll((options) => options.map(({ value }) => value))) {
  await nextResult(page, () => page.locator(".picker").selectOption(example));
  const times = [];
  for (let round = 0; round < 3; round++) {
    // A new statement changes the graph, so that it is laid out again.
    await page.locator(".program .cm-content").press("ControlOrMeta+End");
    const statement = example.endsWith(".c") ? `void extra${round}(void) {}\n` : "skip\n";
    const { start, end } = await nextResult(page, () => page.keyboard.insertText(statement));
    times.push(end - start);
    await page.waitForTimeout(100);
  }
  edits.push([example.replace("example:", ""), median(times)]);
}
await browser.close();

const [slowest, worst] = edits.reduce((a, b) => (a[1] > b[1] ? a : b));
printTable([
  ["measure", "time"],
  ["first result after navigation, empty cache", `${median(loads).toFixed(0)} ms`],
  ["an edit, after the debounce: median example", `${median(edits.map(([, time]) => time)).toFixed(0)} ms`],
  [`the slowest example (${slowest})`, `${worst.toFixed(0)} ms`],
]);
