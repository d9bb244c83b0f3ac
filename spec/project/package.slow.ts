/** The package as a newcomer gets it: packed or cloned, installed elsewhere, and used from both module systems. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { install, pack, ROOT as root, run } from "../support/installed.mts";

const home = mkdtempSync(join(tmpdir(), "lineal-package-"));
afterAll(() => rmSync(home, { recursive: true, force: true }));

const PROGRAM = `
import * as t from "io-ts";
import { LinealError, type RDD, Session } from "lineal";
import { sum } from "lineal/functions";

async function main() {
  const session = Session.builder().master("local[2]").getOrCreate();
  const skip = new Set(["b"]);
  const counts: RDD<[string, number]> = session.parallelize(Array<string>(3000).fill("a b a"))
    .flatMap((line) => line.split(" ")).filter((word) => !skip.has(word)).map((word) => [word, 1]).repartition(2).reduceByKey((a, b) => a + b);
  const sales = session.createDataFrame([{ n: 1 }, { n: 2 }], t.type({ n: t.number }));
  // @ts-expect-error There is no such column.
  const mistake = () => sales.col("m");
  const failure = await session.range(0).first().catch((error) => error instanceof LinealError);
  console.log(JSON.stringify([await counts.collect(), await sales.agg(sum("n").as("n")).collect(), await session.sql("SELECT 1 AS one").collect(), failure, typeof mistake]));
}
void main();
`;
const EXPECTED = `[[["a",6000]],[{"n":3}],[{"one":1}],true,"function"]\n`;

const CHECKS = `
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { flow } from "fp-ts/lib/function.js";
import * as N from "fp-ts/lib/number.js";
import * as t from "io-ts";
import { codecs, Session } from "lineal";
import * as L from "lineal/fp";
import { sum } from "lineal/functions";
import { assertRDDEquals, checkDataFramePipeline, checkPipeline, checkReducer, rdds } from "lineal/testing";
declare const test: (name: string, body: () => Promise<void>, timeout: number) => void;

const input = t.type({ shop: t.string, amount: codecs.int });
const totals = flow(L.map((sale: t.TypeOf<typeof input>) => [sale.shop, { n: sale.amount }]), L.reduceByKey({ concat: (a, b) => ({ n: N.SemigroupSum.concat(a.n, b.n) }) }));
const few = { seed: 1, numRuns: 10 };

test("checks", async () => {
  await checkPipeline({ ...few, input, pipeline: totals, model: (sales) => sales.reduce((sums, { shop, amount }) => sums.set(shop, { n: (sums.get(shop)?.n ?? 0) + amount }), new Map()) });
  await checkDataFramePipeline({ ...few, input, pipeline: (sales) => sales.groupBy("shop").agg(sum("amount")) });
  await assert.rejects(checkPipeline({ ...few, input, pipeline: (sales) => sales.map((sale) => sale.amount++) }), { code: "MUTATES_INPUT" });
  await assert.rejects(checkReducer(fc.nat(), (a, b) => a - b), { code: "NOT_ASSOCIATIVE" });
  const session = Session.builder().master("local[2]").create();
  await fc.assert(fc.asyncProperty(rdds(session, input), (sales) => assertRDDEquals(totals(sales), totals(sales.coalesce(1)))), few);
  await session.stop();
  process.stdout.write("ALL CHECKED\\n");
}, 60_000);
`;

/** The sample job's functions lie inside the package, and the page's script is built apart from the rest. */
const DEMO = `
const session = require("lineal").Session.builder().master("local").create();
require("./node_modules/lineal/dist/tools/cli/sample-job.js").sampleJob(session)
  .then(() => session.ui({ port: 0 })).then((ui) => ui.saveHtml("demo.html")).finally(() => session.stop());
`;

const compile = (folder: string, ...files: string[]) =>
  run(
    folder,
    process.execPath,
    require.resolve("typescript/bin/tsc"),
    ..."--strict --module nodenext --target es2022 --types node".split(" "),
    ...files,
  );

function expectItWorks(folder: string) {
  for (const name of ["esm.mts", "cjs.cts"]) writeFileSync(join(folder, name), PROGRAM);
  compile(folder, "esm.mts", "cjs.cts");
  for (const name of ["esm.mjs", "cjs.cjs"]) expect(run(folder, process.execPath, name)).toBe(EXPECTED);
  expect(run(folder, "npx", "--no", "lineal", "sql", "SELECT 6 * 7 AS answer", "--format", "csv")).toBe("answer\n42\n");
  run(folder, process.execPath, "-e", DEMO);
  expect(readFileSync(join(folder, "demo.html"), "utf8")).toMatch(/sample-job\.js:\d+.*new EventSource/s);
}

let packed: string | undefined;
const tarball = () => (packed ??= pack(home));

it("publint finds no fault in the tarball", () => {
  expect(run(root, "npx", "--no", "publint", "run", tarball(), "--strict")).toContain("All good");
});

it("each entry point's types resolve, and match its code, under every module system", () => {
  expect(run(root, "npx", "--no", "attw", tarball(), "--no-definitely-typed")).toContain("No problems found");
});

describe("the tarball, installed with no scripts and so without the native LZ4", () => {
  const folder = join(home, "no-scripts");
  beforeAll(() => void install(folder, "--ignore-scripts", "@types/node@20", tarball()));

  it("works", () => expectItWorks(folder));

  it("has the lessons and the playground", () => {
    const lineal = (...args: string[]) => run(folder, "npx", "--no", "lineal", ...args);
    expect(lineal("lesson", "5")).toContain("after take(1): [ 0 ]");
    expect(() => lineal("lesson", "15")).toThrow("npm install --save-dev fast-check");
    expect(readFileSync(join(folder, "node_modules/lineal/docs/tutorial/glossary.md"), "utf8")).toContain("shuffle");
    lineal("playground", "--export", "site");
    expect(readFileSync(join(folder, "site/index.html"), "utf8")).toContain("Laziness");
  });

  it("says that lineal/testing needs fast-check", () => {
    expect(() => run(folder, process.execPath, "-e", 'require("lineal/testing")')).toThrow(
      "npm install --save-dev fast-check",
    );
  });

  describe("with fast-check", () => {
    const tool = (file: string) => join(root, "node_modules", file);
    beforeAll(() => {
      run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--ignore-scripts", "fast-check@4");
      for (const name of ["vitest.test.mts", "jest.test.cts"]) writeFileSync(join(folder, name), CHECKS);
      writeFileSync(
        join(folder, "node.test.mts"),
        CHECKS.replace(/^declare const test.*/m, 'import { test } from "node:test";').replace(", 60_000", ""),
      );
      compile(folder, "node.test.mts", "jest.test.cts");
    });

    it.each([
      ["Vitest", [tool("vitest/vitest.mjs"), "run", "--globals", "vitest.test.mts"]],
      ["Jest", [tool("jest/bin/jest.js"), "--cacheDirectory", join(home, "jest"), "--testMatch", "**/jest.test.cjs"]],
      ["node:test", ["--test", "node.test.mjs"]],
    ])("checks pipelines under %s", (_, args) => {
      expect(run(folder, process.execPath, ...args)).toContain("ALL CHECKED");
    });
  });
});

// It is what npm does with a git URL, but for fetching the development tools, which takes minutes.
it("a fresh clone builds itself when it is packed, and then has every file that the manifest names", () => {
  const clone = join(home, "clone");
  run(home, "git", "clone", "--quiet", root, clone);
  symlinkSync(join(root, "node_modules"), join(clone, "node_modules"));
  const [{ files }] = JSON.parse(run(clone, "npm", "pack", "--silent", "--dry-run", "--json"));
  const named = readFileSync(join(clone, "package.json"), "utf8").match(/dist\/[\w/]+\.[\w.]+/g)!;
  const kernels = ["wasm", "plain"].map((build) => `dist/tables/formats/kernels/built-${build}.js`);
  expect(files.map(({ path }) => path)).toEqual(
    expect.arrayContaining([...named, ...kernels, "lib/core/scheduler/backends/spark/bridge.py"]),
  );
});

it("npm start prints a result, the lineage and the stages, for the flights or for a file of one's own", () => {
  const example = (...args: string[]) => run(root, "npx", "tsx", "docs/examples/first-job.mts", ...args);
  expect(example()).toMatch(/414,513 +ATL .*Lineage.*reduceByKey.*Stages.*shuffle out/s);
  writeFileSync(join(home, "words.txt"), "Día a día\n");
  expect(example(join(home, "words.txt"))).toMatch(/2 +día\n +1 +a\n/);
});

it("npm run docs builds a searchable site of the manual and the reference, with no warning", () => {
  const site = join(home, "site");
  run(root, "npm", "run", "docs", "--", "--out", site);
  expect(readFileSync(join(site, "classes/lineal.RDD.html"), "utf8")).toContain(
    "Turns each record into one new record",
  );
  expect(readdirSync(join(site, "documents"))).toEqual(expect.arrayContaining([expect.stringMatching(/laziness/i)]));
  expect(readdirSync(join(site, "assets"))).toContain("search.js");
});

it("the lock file names no registry", () => {
  expect(readFileSync(join(root, "package-lock.json"), "utf8")).not.toContain('"resolved"');
});
