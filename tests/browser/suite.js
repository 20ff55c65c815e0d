import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, Playground, serve } from "./helpers.js";

export const url = await serve("web/dist");
export const browser = await launch();
after(() => browser.close());

/** A test in a fresh playground, which must end without an error or an outside request. */
export function playgroundTest(name, body, options) {
  test(name, async (t) => {
    const playground = await Playground.open(browser, url, options);
    t.after(() => playground.close());
    await body(playground, playground.page);
    assert.deepEqual(playground.faults, []);
  });
}
