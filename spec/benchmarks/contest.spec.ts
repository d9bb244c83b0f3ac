import { expect, it } from "vitest";
import { difference } from "./harness/answers.mts";
import { contest } from "./harness/contest.mts";
import type { Cell } from "./harness/protocol.mts";
import { verdicts } from "./report/targets.mts";

/** Two engines that only print these answers. */
function contestOf(name: string, ours: number[], theirs: number[], expected?: number[]) {
  const printing = (answer: number[]) => () => ({ argv: ["echo", JSON.stringify(answer)] as const });
  const engines = ["lineal", "node"] as const;
  const scripts = { lineal: printing(ours), node: printing(theirs) };
  return contest(
    { name, groups: [], cases: { [name]: name }, engines, scripts, prepare: async () => ({ job: {}, expected }) },
    { scale: 1, runs: 2, engines, chosen: () => true, profiles: undefined },
  );
}

it("times engines whose sums differ only by rounding", async () => {
  const figures = await contestOf("close", [3, 0.3], [3, 0.1 + 0.2], [3]);
  expect(figures).toMatchObject({ close: { lineal: { runs: 2 }, node: { runs: 2 } } });
});

it("gives no figure when engines disagree with each other, or with the input", async () => {
  await expect(contestOf("count", [1e7], [1e7 + 1])).rejects.toThrow(
    "count on node disagrees with count on lineal: it gives [10000001]",
  );
  await expect(contestOf("sum", [0.3], [0.3001])).rejects.toThrow("it gives [0.3001], and not [0.3]");
  await expect(contestOf("lost", [9], [9], [10])).rejects.toThrow(
    "disagrees with the input: it gives [9], and not [10]",
  );
});

it("compares whole rows in any order, and cell by cell", () => {
  const differs = (ours: Cell[][], theirs: Cell[][], slack?: number) =>
    difference({ rows: ours }, { rows: theirs }, slack);
  expect(
    differs(
      [
        ["a", 0.333333],
        [null, 2],
      ],
      [
        [null, 2],
        ["a", 1 / 3],
      ],
    ),
  ).toBeUndefined();
  expect(differs([[1], [1]], [[1], [2]])).toBe("the row [1], and not [2]");
  expect(differs([[1]], [[1], [1]])).toBe("1 rows, and not 2");
  expect(differs([["1"]], [[1]])).toBeDefined();
  expect(differs([[0.58]], [[0.57]])).toBeDefined();
  expect(differs([[0.58]], [[0.57]], 0.01)).toBeUndefined();
});

it("judges only the targets that were measured, and shows a miss", () => {
  const timing = (seconds: number) => ({ seconds, cpuSeconds: 0, runs: 1, coldSeconds: 0, peakMegabytes: 0 });
  const judged = verdicts({
    "word-count": { lineal: timing(1), pyspark: timing(4), scala: timing(1), node: timing(1) },
  });
  expect(judged.map(({ peer, met }) => [peer, met])).toEqual([
    ["pyspark", true],
    ["node", false],
  ]);
});
