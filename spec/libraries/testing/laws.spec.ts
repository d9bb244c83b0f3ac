import * as fc from "fast-check";
import * as N from "fp-ts/lib/number.js";
import * as S from "fp-ts/lib/string.js";
import * as t from "io-ts";
import { checkAggregator, checkReducer } from "lineal/testing";
import { describe, expect, it } from "vitest";

const seeded = { seed: 1 };
const add = (a: number, b: number) => a + b;

describe("checkReducer", () => {
  it("passes lawful functions and semigroups", async () => {
    await checkReducer(t.Int, add as never, seeded);
    await checkReducer(t.number, Math.max, seeded);
    await checkReducer(fc.nat(), N.SemigroupSum, seeded);
  });

  it("shows both sides of the law that is broken", async () => {
    const error = await checkReducer(fc.nat(), (a, b) => a - b, seeded).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "NOT_ASSOCIATIVE", counterexample: { a: 0, b: 0, c: 1 }, seed: 1 });
    expect(error.message).toContain("f(f(a, b), c) = -1\n  f(a, f(b, c)) = 1");
  });

  it("wants commutativity unless excused", async () => {
    await expect(checkReducer(t.string, S.Semigroup, seeded)).rejects.toMatchObject({ code: "NOT_COMMUTATIVE" });
    await checkReducer(t.string, S.Semigroup, { ...seeded, commutative: false });
  });

  it("catches a mutation, an exception and rounding", async () => {
    const inPlace = checkReducer(fc.record({ n: fc.nat() }), (a, b) => ((a.n += b.n), a), seeded);
    await expect(inPlace).rejects.toMatchObject({
      code: "MUTATES_INPUT",
      counterexample: { a: { n: 0 }, b: { n: 1 } },
    });
    await expect(checkReducer(t.bigint, (a, b) => a / b, seeded)).rejects.toMatchObject({ code: "FUNCTION_THREW" });
    const tenths = fc.nat(100).map((n) => n / 10);
    await expect(checkReducer(tenths, add, seeded)).rejects.toThrow("only rounding");
    await checkReducer(tenths, add, { ...seeded, tolerance: 1e-9 });
  });
});

describe("checkAggregator", () => {
  it("lets add and merge change the total in place", () =>
    checkAggregator(
      t.string,
      {
        zero: new Set<string>(),
        add: (seen, word) => seen.add(word),
        merge: (a, b) => (b.forEach((word) => a.add(word)), a),
      },
      seeded,
    ));

  it("compares totals by what finish makes of them", async () => {
    const listing = { zero: [] as number[], add: (all, n) => [...all, n], merge: (a, b) => [...a, ...b] };
    await expect(checkAggregator(fc.nat(), listing, seeded)).rejects.toMatchObject({ code: "NOT_COMMUTATIVE" });
    await checkAggregator(fc.nat(), { ...listing, finish: (all) => all.toSorted() }, seeded);
  });

  it.each([
    ["ZERO_NOT_NEUTRAL", { zero: 1, add: (sum, { n }) => sum + n, merge: add }],
    ["MERGE_DISAGREES", { zero: 0, add: (count) => count + 1, merge: Math.max }],
    ["MUTATES_INPUT", { zero: 0, add: (sum, record) => sum + record.n++, merge: add }],
  ])("catches %s", (code, aggregator) =>
    expect(checkAggregator(fc.record({ n: fc.nat() }), aggregator, seeded)).rejects.toMatchObject({ code }),
  );
});
