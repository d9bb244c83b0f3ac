import { expect, it } from "vitest";
import { contest } from "./harness/contest.mts";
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
  await expect(contestOf("count", [1e7], [1e7 + 1])).rejects.toThrow("count on node gives [10000001]");
  await expect(contestOf("sum", [0.3], [0.3001])).rejects.toThrow("sum on lineal gives [0.3]");
  await expect(contestOf("lost", [9], [9], [10])).rejects.toThrow("the input gives [10]");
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
