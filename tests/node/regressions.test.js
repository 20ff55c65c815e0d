// Programs that carry their verdicts: a line marked `// alarm` gets one, and a line marked `// safe` is reached and
// gets none. A first line may give `// flags:`, or say that the program is `// refused`. A folder is one program.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { kildall, read, root } from "./helpers.js";

const inside = (folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}`);

for (const path of inside("tests/regressions").flatMap(inside))
  test(path, () => {
    const files = /\.(c|while)$/.test(path) ? [path] : inside(path);
    const text = files.map(read).join("");
    const flags = /^\/\/ flags: (.*)/m.exec(text)?.[1].split(" ") ?? [];
    const { status, stdout } = kildall(["check", ...files, ...flags, "--format", "json"]);
    if (/^\/\/ refused/m.test(text)) return assert.equal(status, 2);
    const { checks } = JSON.parse(stdout);
    const marks = files.flatMap((file) =>
      read(file)
        .split("\n")
        .map((source, index) => ({ file, line: index + 1, mark: /\S.*\/\/ (safe|alarm)\b/.exec(source)?.[1] }))
        .filter(({ mark }) => mark),
    );
    assert.notEqual(marks.length, 0);
    for (const { file, line, mark } of marks) {
      const own = checks.filter((check) => check.file === file && check.line === line);
      const hasAlarm = own.some((check) => check.status === "unknown" || check.status === "violated");
      const isReached = own.length === 0 || own.some((check) => check.status === "proved");
      assert.equal(hasAlarm ? "alarm" : isReached ? "safe" : "unreachable", mark, `${file}:${line}`);
    }
  });
