/** The package as a newcomer gets it: packed or cloned, installed elsewhere, and used from both module systems. */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";

const root = join(__dirname, "../..");
const home = mkdtempSync(join(tmpdir(), "lineal-package-"));
afterAll(() => rmSync(home, { recursive: true, force: true }));

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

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

function install(name: string, ...args: string[]): string {
  const folder = join(home, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  run(folder, "npm", "install", "--prefer-offline", "@types/node@20", ...args);
  return folder;
}

function expectItWorks(folder: string) {
  for (const name of ["esm.mts", "cjs.cts"]) writeFileSync(join(folder, name), PROGRAM);
  run(
    folder,
    process.execPath,
    require.resolve("typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--types",
    "node",
    "esm.mts",
    "cjs.cts",
  );
  for (const name of ["esm.mjs", "cjs.cjs"]) expect(run(folder, process.execPath, name)).toBe(EXPECTED);
  expect(run(folder, "npx", "--no", "lineal", "sql", "SELECT 6 * 7 AS answer", "--format", "csv")).toBe("answer\n42\n");
}

describe("the package", () => {
  const tarball = join(home, `lineal-${JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version}.tgz`);
  beforeAll(() => void run(root, "npm", "pack", "--ignore-scripts", "--pack-destination", home));

  it("works from its tarball with no install scripts, and so without the native LZ4", () => {
    expectItWorks(install("no-scripts", "--ignore-scripts", tarball));
  });

  it("works from a git URL", () => {
    expectItWorks(install("git", `git+file://${root}`));
  });
});

it("npm start prints a result, the lineage and the stages, for the flights or for a file of one's own", () => {
  const example = (...args: string[]) => run(root, "npx", "tsx", "docs/examples/first-job.mts", ...args);
  expect(example()).toMatch(/414,513 +ATL .*Lineage.*reduceByKey.*Stages.*shuffle out/s);
  writeFileSync(join(home, "words.txt"), "Día a día\n");
  expect(example(join(home, "words.txt"))).toMatch(/2 +día\n +1 +a\n/);
});

it("the lock file names no registry", () => {
  expect(readFileSync(join(root, "package-lock.json"), "utf8")).not.toContain('"resolved"');
});
