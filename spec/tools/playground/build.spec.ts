import { readFileSync } from "node:fs";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { crc32 as portableCrc32, crypto } from "#lib/base/platform/hashes";
import { parseLesson } from "#lib/tools/playground/build/lessons";
import { browserFiles, compiledFile } from "#lib/tools/playground/build/modules";
import { gapsIn } from "#lib/tools/playground/build/seam";
import { describe, expect, it } from "vitest";

describe("the seam between Node and a browser", () => {
  it("has all that Lineal's files use", () => {
    const files = browserFiles();
    expect(files.map(({ path }) => path)).toEqual(
      expect.arrayContaining(["core/scheduler/machine/step.js", "tables/sql/statements.js"]),
    );
    expect(gapsIn(files)).toEqual([]);
  });

  it.each([
    ['const node_dns_1 = require("node:dns");', "uses node:dns, which a browser lacks. Add it to lib/base/platform"],
    ['const node_fs_1 = require("node:fs"); (0, node_fs_1.watch)("x");', "uses watch of node:fs"],
    ['const node_fs_1 = __importDefault(require("node:fs")); node_fs_1.default.cpSync();', "uses cpSync of node:fs"],
    [
      'const node_util_1 = require("node:util"); node_util_1.types.isExternal(1);',
      "uses types.isExternal of node:util",
    ],
    ['const os = (0, on_demand_js_1.onDemand)(module, "node:os"); os().cpus();', "uses cpus of node:os"],
    ['process.getBuiltinModule("timers").enroll();', "uses enroll of node:timers"],
    ["process.hrtime();", "uses hrtime of node:process"],
    [
      'const a = require("./scheduler/backends/local.js");',
      "imports lib/core/scheduler/backends/local.ts, which a browser does without",
    ],
    [
      'const a = require("./closure/reflection/inspector.js"); a.inspector();',
      "uses inspector of lib/core/closure/reflection/inspector.ts",
    ],
  ])("names the file that has %s", (code, message) => {
    expect(gapsIn([compiledFile("core/new.js", code)])).toEqual([
      expect.stringContaining(`lib/core/new.ts ${message}`),
    ]);
  });

  it("gives Node's checksums and digests", () => {
    for (const text of ["", "é😀", "x".repeat(1000)]) {
      expect(portableCrc32(text, 7)).toBe(crc32(text, 7));
      for (const name of ["md5", "sha1", "sha224", "sha256", "sha384", "sha512"])
        expect(crypto.createHash(name).update(text).digest("hex")).toBe(createHash(name).update(text).digest("hex"));
    }
  });
});

describe("a lesson's page", () => {
  const page = readFileSync(join(__dirname, "../../../docs/tutorial/1-laziness.md"), "utf8");

  it("gives the playground its programs, its text and its questions, but no answers", async () => {
    const { title, example, exercise, questions } = await parseLesson("1-laziness.md", page.replaceAll("\n", "\r\n"));
    expect(title).toBe("Laziness");
    expect(example.program).toContain("long.first()");
    expect(example.program + example.after).not.toMatch(/writeFileSync|\.svg|Output:/);
    expect(exercise.before).not.toContain("How many");
    expect(exercise.after).toContain('<a href="#lesson=5-caching">');
    expect(questions.map(({ pattern }) => pattern)).toEqual([String.raw`^(\w+)`, undefined]);
  });

  it.each([
    ["# 1.", "# 2.", 'the heading "# 1. Title"'],
    ["## Predict", "## Guess", 'the heading "## Predict, then run"'],
    ["<!--", "", "a numbered question"],
    ["```ts", "```js", "a ts block"],
  ])("fails the build without %s", async (part, replacement, message) => {
    await expect(parseLesson("1-laziness.md", page.replaceAll(part, replacement))).rejects.toThrow(
      `1-laziness.md needs ${message}`,
    );
  });
});
