// What users wrote against release 0.1 keeps working. The files of tests/released pin it, so they are only added to.
import { join } from "node:path";
import { test } from "node:test";
import { native, root, scratchFolder, succeed } from "./helpers.js";

test("the JavaScript of release 0.1", () => {
  const env = { ...process.env, KILDALL_DIST: join(root, "dist"), NODE_TEST_CONTEXT: undefined };
  succeed(process.execPath, ["--test", "tests/released/api.test.mjs"], { env });
});

test("the command line of release 0.1", () => {
  succeed("bash", ["tests/released/cli.sh", native]);
});

test("the C++ of release 0.1", () => {
  const consumer = join(scratchFolder(), "consumer");
  succeed("g++", ["-std=c++20", "-Icore", "tests/released/consumer.cpp", "build/native/libkildall.a", "-o", consumer]);
  succeed(consumer, []);
});
