import { Session } from "lineal";
import { assertPlan, assertRDDEquals } from "lineal/testing";
import { afterAll, describe, expect, it } from "vitest";
import { upTo } from "../../support/backends.js";

const session = Session.builder().master("inline").create();
afterAll(() => session.stop());
const compare = (actual: unknown[], expected: unknown[], options = {}) =>
  assertRDDEquals(session.parallelize(actual as never[]), expected as never[], options);

describe("assertRDDEquals", () => {
  it("lists what is missing and what is unexpected, counting duplicates", async () => {
    await expect(compare([1, 1, { a: 2 }], [{ a: 3 }, 1])).rejects.toThrow(
      "The records differ (- expected 2, + actual 3):\n- { a: 3 }\n+ 1\n+ { a: 2 }",
    );
    await expect(compare([], upTo(25))).rejects.toThrow("- 9\n- and 15 more");
    await expect(compare([1, undefined], [1])).rejects.toThrow("+ undefined");
  });

  it("minds the order only when asked", async () => {
    await assertRDDEquals(session.range(5000), session.range(4999, -1, -1));
    await expect(compare([1, 2, 3], [1, 3, 2], { ordered: true })).rejects.toThrow("At index 1:\n- 3\n+ 2");
  });

  class Point {
    x = 1;
  }
  const cycle = () => ((list: unknown[]) => (list.push(list), list))([]);

  it("ends on a cycle", () => compare([cycle(), 1], [1, cycle()]));

  it.each([
    [NaN, NaN],
    [0, -0],
    [
      { a: 1, b: [new Date(5)] },
      { b: [new Date(5)], a: 1 },
    ],
    [new Map([[[1], new Set([1, 2])]]), new Map([[[1], new Set([2, 1])]])],
    [Buffer.from("a"), Uint8Array.of(97)],
  ])("takes %o for %o", (a, b) => compare([a, "pad"], ["pad", b]));

  it.each([
    [1, "1"],
    [1, 1n],
    [null, undefined],
    [
      [1, 2],
      [2, 1],
    ],
    [{ a: undefined }, { b: undefined }],
    [new Point(), { x: 1 }],
    [new Date(1), new Date(2)],
    [new Map([[1, 2]]), new Map([[1, 3]])],
    [/a/, /b/],
    [Infinity, Number.MAX_VALUE],
  ])("tells %o from %o", (a, b) => expect(compare([a], [b], { tolerance: 0.01 })).rejects.toThrow("differ"));

  it("finds a pairing within the tolerance where the obvious one fails", async () => {
    await compare([0.2, 0.1], [0.2, 0.3], { tolerance: 0.11 });
    await expect(compare([0.1, 0.1], [0.2, 0.3], { tolerance: 0.11 })).rejects.toThrow("- 0.3");
  });
});

describe("assertPlan", () => {
  const sums = session
    .range(9)
    .map((n) => [n % 2, n])
    .reduceByKey((a, b) => a + b, 2);

  it("counts a shared shuffle once, and runs nothing", () => {
    const jobs = session.status.jobs().length;
    assertPlan(sums.join(sums), { shuffles: 1, includes: "reduceByKey", excludes: /groupBy/ });
    expect(session.status.jobs().length).toBe(jobs);
  });

  it("shows the plan when it fails", () => {
    expect(() => assertPlan(sums.repartition(3), { maxShuffles: 1 })).toThrow(
      /at most 1 shuffle, but the plan has 2\.\n\n\(3\) repartition/,
    );
    expect(() => assertPlan(sums, { shuffles: 0 })).toThrow("Expected 0 shuffles");
    expect(() => assertPlan(sums, { includes: "join" })).toThrow("to include 'join'");
    expect(() => assertPlan(sums, { excludes: "range" })).toThrow("not to include 'range'");
    expect(() => assertPlan(sums, { atMost: 1 } as never)).toThrow("some of shuffles");
  });
});
