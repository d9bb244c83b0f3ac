import { execFileSync, spawn, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, it } from "vitest";
import { node24 } from "../../support/node24.mts";
import { travelling } from "./project/cases.ts";

const root = resolve(import.meta.dirname, "../../..");
const fixtures = join(import.meta.dirname, "project");
const folder = mkdtempSync(join(tmpdir(), "lineal-closures-"));
const tool = (file) => join(root, "node_modules", file);

const lines = readFileSync(join(fixtures, "library.ts"), "utf8").split("\n");
const PLACE = `library.ts:${lines.findIndex((line) => line.includes("errors must name")) + 1}`;

beforeAll(() => {
  const modules = join(folder, "node_modules");
  cpSync(join(fixtures, "packages"), modules, { recursive: true });
  for (const part of ["dist", "package.json"])
    cpSync(join(root, part), join(modules, "lineal", part), { recursive: true });
  for (const name of readdirSync(tool(""))) if (!name.startsWith(".")) symlinkSync(tool(name), join(modules, name));
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const EXTRAS = { compiled: "compiled-cases", esm: "module-cases", commonjs: "script-cases" };

/** A user's project, whose main.ts runs the shared cases and the given extra ones, then writes a report. */
function project(name, type, extras, { inTest = false, minified = false } = {}) {
  const cwd = join(folder, name);
  const files = ["cases", "checks", "library", ...extras.map((extra) => EXTRAS[extra])];
  mkdirSync(cwd);
  for (const file of files) cpSync(join(fixtures, `${file}.ts`), join(cwd, `${file}.ts`));
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ type }));
  // The report is appended, so that it is no longer JSON if an executor ever runs this script too.
  const run = `check({ extra: { ${extras.map((extra) => `...${extra}`)} }, minified: ${minified} })
    .then((report) => appendFileSync("report.json", JSON.stringify(report)))`;
  writeFileSync(
    join(cwd, inTest ? "main.test.ts" : "main.ts"),
    [
      `import { appendFileSync } from "node:fs";`,
      `import { check } from "./checks.ts";`,
      ...extras.map((extra) => `import { ${extra} } from "./${EXTRAS[extra]}.ts";`),
      inTest ? `test("closures", () => ${run}, 120_000);` : run,
    ].join("\n"),
  );
  return cwd;
}

function tsc(cwd, module, target) {
  const options = {
    module,
    target,
    noCheck: true,
    noResolve: true,
    types: [],
    inlineSourceMap: true,
    inlineSources: true,
  };
  const compilerOptions = { ...options, rewriteRelativeImportExtensions: true, lib: ["es5"], outDir: "out" };
  writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  execFileSync(process.execPath, [tool("typescript/bin/tsc")], { cwd, stdio: "inherit" });
}

function expectAllCases(cwd, args, node = process.execPath) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("VITEST")));
  const { status, stdout, stderr } = spawnSync(node, args, { cwd, env, encoding: "utf8", timeout: 150_000 });
  expect(status, stdout + stderr).toBe(0);
  const { cases, problems, places } = JSON.parse(readFileSync(join(cwd, "report.json"), "utf8"));
  expect(problems).toEqual([]);
  expect(cases).toBeGreaterThan(Object.keys(travelling).length);
  expect(places).toEqual([PLACE, PLACE]);
}

/** Shipping must leave the coverage of the user's own code intact: `explode` throws only on an executor. */
function expectCoverage(cwd) {
  const summary = JSON.parse(readFileSync(join(cwd, "coverage/coverage-summary.json"), "utf8"));
  const { covered, total } = Object.entries(summary).find(([file]) => /library\.[jt]s$/.test(file))[1].lines;
  expect(covered).toBeGreaterThan(0);
  expect(covered).toBeLessThan(total);
}

it.each([
  ["commonjs", "commonjs", "es2016", "commonjs"],
  ["module", "es2022", "es2022", "esm"],
])("tsc to %s", (type, module, target, extra) => {
  const cwd = project(`tsc-${type}`, type, ["compiled", extra]);
  tsc(cwd, module, target);
  expectAllCases(cwd, ["--enable-source-maps", "out/main.js"]);
});

it.each([
  ["commonjs", "commonjs"],
  ["module", "esm"],
])("tsx in a %s package", (type, extra) => {
  expectAllCases(project(`tsx-${type}`, type, ["compiled", extra]), [tool("tsx/dist/cli.mjs"), "main.ts"]);
});

it("Node 24 with type stripping", () => {
  expectAllCases(project("stripped", "module", ["esm"]), ["main.ts"], node24());
});

it("a minified esbuild bundle", () => {
  const cwd = project("bundle", "commonjs", ["compiled", "commonjs"], { minified: true });
  const options = { bundle: true, minify: true, platform: "node", sourcemap: true, external: ["lineal", "cjs-kit"] };
  buildSync({ ...options, absWorkingDir: cwd, entryPoints: ["main.ts"], outfile: "bundle.js" });
  expectAllCases(cwd, ["--enable-source-maps", "bundle.js"]);
});

it.each(["none", "v8", "istanbul"])("Vitest with coverage: %s", (provider) => {
  const cwd = project(`vitest-${provider}`, "module", ["compiled", "esm"], { inTest: true });
  const coverage = ["--coverage.enabled", `--coverage.provider=${provider}`, "--coverage.reporter=json-summary"];
  expectAllCases(cwd, [tool("vitest/vitest.mjs"), "run", "--globals", ...(provider === "none" ? [] : coverage)]);
  if (provider !== "none") expectCoverage(cwd);
});

it.each(["none", "v8", "babel"])("Jest with coverage: %s", (provider) => {
  const cwd = project(`jest-${provider}`, "commonjs", ["compiled", "commonjs"], { inTest: true });
  tsc(cwd, "commonjs", "es2022");
  const coverage = ["--coverage", `--coverageProvider=${provider}`, "--coverageReporters=json-summary"];
  const options = ["--cacheDirectory", join(folder, "jest-cache"), ...(provider === "none" ? [] : coverage)];
  expectAllCases(cwd, [tool("jest/bin/jest.js"), "out/main.test.js", ...options]);
  if (provider !== "none") expectCoverage(cwd);
});

it("the REPL", async () => {
  const typed = readFileSync(join(fixtures, "session.repl"), "utf8").trim().split("\n");
  const repl = spawn(process.execPath, ["--interactive"], { cwd: folder, timeout: 60_000 });
  let output = "";
  for await (const chunk of repl.stdout) {
    output += chunk;
    if (output.endsWith("> ") && typed.length > 0) repl.stdin.write(`${typed.shift()}\n`);
  }
  expect(output).toContain('REPORT [[3,5],["x/3","x/5"]]');
});

it.each(["commonjs", "module"])("tsx loads TypeScript inside a task, in a %s package", (type) => {
  const cwd = join(folder, `loading-${type}`);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ type }));
  writeFileSync(join(cwd, "triple.ts"), "enum By { Three = 3 }\nexport const triple = (n: number) => n * By.Three;");
  writeFileSync(
    join(cwd, "main.ts"),
    `import { Session } from "lineal";
     const numbers = Session.builder().master("local[1]").create().parallelize([1, 2]);
     numbers.mapAsync(async (n) => (await import("./triple.js")).triple(n)).collect().then((all) => console.log(all.join()));`,
  );
  expect(execFileSync(process.execPath, [tool("tsx/dist/cli.mjs"), "main.ts"], { cwd, encoding: "utf8" })).toBe(
    "3,6\n",
  );
});

it.each(["cjs", "esm"] as const)("a %s bundle that contains Lineal says to mark it external", (format) => {
  const outfile = join(folder, format === "cjs" ? "whole.cjs" : "whole.mjs");
  const stdin = { contents: `import { Session } from "lineal"; Session.builder().create();`, resolveDir: folder };
  buildSync({ stdin, bundle: true, platform: "node", format, outfile, external: ["*.node"], logLevel: "silent" });
  expect(spawnSync(process.execPath, [outfile], { encoding: "utf8" }).stderr).toContain('Mark "lineal" as external');
});
