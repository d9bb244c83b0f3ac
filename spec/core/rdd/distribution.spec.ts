import { expect, it } from "vitest";
import { lastJob, onEachBackend, upTo } from "../../support/backends";

onEachBackend("summaries", (session) => {
  const none = session.parallelize<number>([], 2);

  it("histogram closes only the last bucket", async () => {
    const numbers = session.range(0, 51, 1, 3);
    expect(await numbers.histogram(2)).toEqual([
      [0, 25, 50],
      [25, 26],
    ]);
    expect(await numbers.union(session.parallelize([NaN, -1, 51])).histogram([0, 5, 25, 50])).toEqual([
      [0, 5, 25, 50],
      [5, 20, 26],
    ]);
    expect(await session.parallelize([7, 7]).histogram(3)).toEqual([[7, 7], [2]]);
    expect(await session.parallelize([-Infinity, 1]).histogram([-Infinity, 0, Infinity])).toEqual([
      [-Infinity, 0, Infinity],
      [1, 1],
    ]);
    expect(await none.histogram([0, 1])).toEqual([[0, 1], [0]]);
  });

  it("histogram refuses what it cannot cut", async () => {
    await expect(none.histogram(2)).rejects.toMatchObject({ code: "EMPTY_RDD" });
    await expect(session.parallelize([1, NaN]).histogram(2)).rejects.toMatchObject({ code: "NOT_FINITE" });
    for (const buckets of [0, 1.5, [1], [2, 1], [1, 1], [0, NaN]])
      await expect(none.histogram(buckets)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  });

  it("variance and stdev are the population's", async () => {
    const numbers = session.parallelize([2, 4, 4, 4, 5, 5, 7, 9], 2);
    expect([await numbers.variance(), await numbers.stdev(), await none.stdev()]).toEqual([4, 2, NaN]);
  });

  it("countApproxDistinct is within three deviations, at any size", async () => {
    expect(await none.countApproxDistinct()).toBe(0);
    for (const [size, deviation] of [
      [10, 0.05],
      [1500, 0.05],
      [100_000, 0.05],
      [100_000, 0.005],
    ] as const) {
      const found = await session
        .range(0, 2 * size, 1, 3)
        .map((n) => ["user", n % size])
        .countApproxDistinct(deviation);
      expect(Math.abs(found / size - 1)).toBeLessThan(3 * deviation);
    }
    await expect(none.countApproxDistinct(0)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  });

  it("treeReduce keeps the order, in a tree", async () => {
    const digits = session.parallelize(upTo(10).map(String), 16);
    expect(await digits.treeReduce((a, b) => a + b)).toBe("0123456789");
    expect(lastJob(session).stages).toHaveLength(2);
    await expect(none.treeReduce((a, b) => a + b)).rejects.toMatchObject({ code: "EMPTY_RDD" });
  });

  it("reduceByKeyLocally compares keys by value, with no shuffle", async () => {
    const totals = await session
      .range(0, 6, 1, 3)
      .map((n) => [[n % 2], `${n}`])
      .reduceByKeyLocally((a, b) => a + b);
    expect([totals.sort(), lastJob(session).stages.length]).toEqual([
      [
        [[0], "024"],
        [[1], "135"],
      ],
      1,
    ]);
  });
});
