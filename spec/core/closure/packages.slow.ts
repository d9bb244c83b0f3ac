import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, it } from "vitest";

const run = promisify(execFile);
const root = resolve(import.meta.dirname, "../../..");
const fixtures = join(import.meta.dirname, "packages");
const folder = join(root, ".cache/packages");
const versions = readFileSync(join(fixtures, "versions.json"), "utf8");
const dependencies: Record<string, string> = JSON.parse(versions);

interface Outcome {
  readonly round: "fresh" | "used" | "configured";
  readonly got: string;
  readonly expected: string;
  readonly warnings: string[];
}

beforeAll(async () => {
  const stamp = join(folder, "installed.json");
  mkdirSync(folder, { recursive: true });
  cpSync(fixtures, folder, { recursive: true });
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === versions) return;
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, dependencies }));
  await run("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline"], { cwd: folder });
  writeFileSync(stamp, versions);
});

/** Each runs in a process of its own, since configuring a package cannot be undone. */
async function expectAgreement(style: "import" | "require", name: string) {
  const { stdout } = await run(process.execPath, ["compare.mjs", root, style, name], { cwd: folder });
  const outcomes = stdout
    .trim()
    .split("\n")
    .map((line): Outcome => JSON.parse(line));
  for (const { round, got, expected, warnings } of outcomes)
    expect({ round, answer: got, warnings }).toEqual({ round, answer: expected, warnings: [] });
  const [fresh, , configured] = outcomes;
  expect(configured?.expected, "the settings make a difference").not.toBe(fresh!.expected);
}

it.each([...Object.keys(dependencies), "lodash/fp.js"])("%s gives the driver's answers", (name) =>
  expectAgreement("import", name),
);

it.each(["luxon", "@js-temporal/polyfill", "class-transformer", "immer"])("so does %s as CommonJS", (name) =>
  expectAgreement("require", name),
);
