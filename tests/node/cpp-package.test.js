// The C++ library as its users get it.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { root, scratchFolder, snippetsOf, succeed } from "./helpers.js";

const folder = scratchFolder();
const prefix = join(folder, "installed");
before(() => succeed("cmake", ["--install", "build/native", "--prefix", prefix]));

function configure(project, lists) {
  mkdirSync(project, { recursive: true });
  if (lists)
    writeFileSync(
      join(project, "CMakeLists.txt"),
      `cmake_minimum_required(VERSION 3.21)\nproject(user LANGUAGES CXX)\n${lists}`,
    );
  succeed("cmake", ["-G", "Ninja", "-S", project, "-B", join(project, "build"), `-DCMAKE_PREFIX_PATH=${prefix}`]);
  return join(project, "build");
}

const target = (name) =>
  `add_executable(${name} ${name}.cpp)\ntarget_link_libraries(${name} PRIVATE kildall::kildall)\n`;

test("the installed headers need none of our dependencies", () => {
  const headers = readdirSync(join(prefix, "include"), { recursive: true }).filter((name) => name.endsWith(".hpp"));
  assert.ok(headers.includes("kildall/kildall.hpp"));
  for (const name of headers)
    assert.doesNotMatch(readFileSync(join(prefix, "include", name), "utf8"), /#include <\w+\//, name);
});

test("the example builds against the installed copy, and its own domain proves more", () => {
  cpSync(join(root, "examples/cpp"), join(folder, "example"), { recursive: true });
  const build = configure(join(folder, "example"));
  succeed("cmake", ["--build", build]);
  assert.equal(
    succeed(join(build, "last_digit"), []),
    "interval leaves an alarm\ndigit leaves an alarm\nreduced(interval, digit) proves both assertions\n",
  );
});

test("the guide's snippets print what it says", () => {
  const snippets = snippetsOf("docs/cpp.md", "cpp");
  assert.ok(snippets.length >= 2);
  const project = join(folder, "guide");
  mkdirSync(project);
  snippets.forEach(({ code }, index) => writeFileSync(join(project, `snippet${index}.cpp`), code));
  const build = configure(
    project,
    `find_package(kildall REQUIRED)\n${snippets.map((_, index) => target(`snippet${index}`)).join("")}`,
  );
  succeed("cmake", ["--build", build]);
  snippets.forEach(({ output }, index) => assert.equal(succeed(join(build, `snippet${index}`), []), output));
});

test("add_subdirectory gives the same target", () => {
  const project = join(folder, "vendoring");
  mkdirSync(project);
  writeFileSync(join(project, "user.cpp"), snippetsOf("docs/cpp.md", "cpp")[0].code);
  const build = configure(project, `add_subdirectory("${root}" kildall)\n${target("user")}`);
  // Compiling the user's file shows that the target carries its headers and standard, without building the library again.
  succeed("ninja", ["-C", build, "CMakeFiles/user.dir/user.cpp.o"]);
  assert.match(succeed("ninja", ["-C", build, "-t", "query", "user"]), /libkildall\.a/);
});
