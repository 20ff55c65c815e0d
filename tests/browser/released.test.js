import { test } from "node:test";
import { succeed } from "../node/helpers.js";

test("the links and drafts of release 0.1 open", () => {
  succeed(process.execPath, ["tests/released/stored.mjs"]);
});
