/** The tutorial's examples, each checked by other means than its own. */
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { dataset, penguins } from "../../docs/examples/support/datasets.mts";
import { ownFolder } from "../support/backends";

const cwd = join(__dirname, "../..");
const outputOf = async (file: string, ...args: string[]) =>
  (await promisify(execFile)(process.execPath, ["--import", "tsx", `docs/${file}.mts`, ...args], { cwd })).stdout;

it("PageRank agrees with a plain power iteration", async () => {
  const routes = readFileSync(dataset("flights-airport.csv"), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").slice(0, 2));
  const airports = [...new Set(routes.flat())];
  const exits = airports.map((airport) =>
    routes.filter(([from]) => from === airport).map(([, to]) => airports.indexOf(to!)),
  );
  let ranks = airports.map(() => 1 / airports.length);
  for (let round = 0; round < 20; round++) {
    const next = airports.map(() => 0.15 / airports.length);
    exits.forEach((own, from) => {
      const targets = own.length > 0 ? own : [...airports.keys()];
      for (const to of targets) next[to]! += (0.85 * ranks[from]!) / targets.length;
    });
    ranks = next;
  }
  const top = [...airports.keys()]
    .sort((a, b) => ranks[b]! - ranks[a]!)
    .slice(0, 5)
    .map((i) => `${airports[i]} ${ranks[i]!.toFixed(5)}\n`);
  expect(await outputOf("examples/page-rank")).toBe(
    `${airports.length} airports, whose ranks sum to 1.000000\n${top.join("")}`,
  );
});

it("k-means settles on clusters that are mostly one species each, and places every penguin", async () => {
  const output = await outputOf("examples/k-means");
  const sum = (pattern: RegExp) => [...output.matchAll(pattern)].reduce((total, [, count]) => total + Number(count), 0);
  expect(output).toMatch(/^Settled/);
  expect([...output.matchAll(/: \d+ (\w+)/g)].map(([, species]) => species).sort()).toEqual([
    "Adelie",
    "Chinstrap",
    "Gentoo",
  ]);
  expect(sum(/[:,] (\d+)/g)).toBe(penguins().length);
  expect(sum(/: (\d+)/g)).toBeGreaterThan(0.9 * penguins().length);
});

it("logistic regression prints weights that tell the sexes apart", async () => {
  const output = await outputOf("examples/logistic-regression");
  const [bias, ...weights] = /weights: (.*)/.exec(output)![1]!.split(" ").map(Number);
  const known = penguins().filter(({ sex }) => sex === "MALE" || sex === "FEMALE");
  const right = known.filter(
    ({ sex, features }) => features.reduce((sum, x, i) => sum + x * weights[i]!, bias!) > 0 === (sex === "MALE"),
  );
  expect(right.length / known.length).toBeGreaterThan(0.88);
  expect(output).toMatch(/right for (8[5-9]|9\d)\.\d% of \d+ others/);
});

it("the airports example ranks Atlanta first, and draws the map that the manual shows", async () => {
  const map = join(ownFolder(), "map.svg");
  expect(await outputOf("examples/airports", map)).toMatch(/^305 airports, 5366 routes\nATL /);
  const dots = (file: string) =>
    readFileSync(file, "utf8")
      .match(/<circle[^>]*>/g)!
      .sort();
  expect(dots(map)).toEqual(dots("docs/images/airports.svg"));
});

it("the penguins example is mostly right, and draws the plot that the manual shows", async () => {
  const plot = join(ownFolder(), "plot.svg");
  expect(await outputOf("examples/penguins", plot)).toMatch(/^Right about 98 of 103 .*: Chinstrap\n$/s);
  expect(readFileSync(plot, "utf8")).toBe(readFileSync("docs/images/penguins.svg", "utf8"));
});

it("npm run lesson runs a lesson's program or its exercise", async () => {
  expect(await outputOf("tutorial/run", "5")).toContain("after take(1)");
  expect(await outputOf("tutorial/run", "1", "exercise")).toMatch(/^defined\nsquaring/);
  await expect(outputOf("tutorial/run", "99")).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining("1-laziness.md"),
  });
});
