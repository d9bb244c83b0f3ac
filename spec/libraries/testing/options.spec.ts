import * as fc from "fast-check";
import * as t from "io-ts";
import { codecs, Session } from "lineal";
import * as testing from "lineal/testing";
import { afterAll, expect, it } from "vitest";

const session = Session.builder().master("inline").create();
afterAll(() => session.stop());

const Row = t.type({ id: codecs.int });
const sum = { zero: 0, add: (a: number, b: number) => a + b, merge: (a: number, b: number) => a + b };
const slip = { tolerence: 1 } as never;

it.each<[string, () => unknown]>([
  ["checkReducer", () => testing.checkReducer(fc.nat(), Math.max, slip)],
  ["checkAggregator", () => testing.checkAggregator(fc.nat(), sum, slip)],
  [
    "checkDataFramePipeline",
    () => testing.checkDataFramePipeline({ input: Row, pipeline: (rows) => rows, ...(slip as object) }),
  ],
  ["checkScheduler", () => testing.checkScheduler({} as never, slip)],
  ["assertRDDEquals", () => testing.assertRDDEquals(session.range(1), [0], slip)],
  ["assertDataFrameEquals", () => testing.assertDataFrameEquals(session.createDataFrame([], Row), [], slip)],
  ["rdds", () => testing.rdds(session, Row, slip)],
  ["dataFrames", () => testing.dataFrames(session, Row, slip)],
])("%s refuses a misspelt option", (_, call) =>
  expect(async () => call()).rejects.toThrow('no option "tolerence". Did you mean "tolerance"?'),
);

it("a reducer's and an aggregator's counterexamples can be pinned", async () => {
  const odd = (a: number, b: number) => (a === 1234 ? a : Math.max(a, b));
  await testing.checkReducer(fc.nat(9), odd);
  await expect(testing.checkReducer(fc.nat(9), odd, { examples: [{ a: 1234, b: 2000 }] })).rejects.toMatchObject({
    code: "NOT_COMMUTATIVE",
  });
  const capped = { ...sum, merge: (a: number, b: number) => Math.min(a + b, 1000) };
  await testing.checkAggregator(fc.nat(9), capped);
  await expect(
    testing.checkAggregator(fc.nat(9), capped, { examples: [{ xs: [600], ys: [600] }] }),
  ).rejects.toMatchObject({ code: "MERGE_DISAGREES" });
});

it("a join of DataFrames gets both its inputs", async () => {
  const check = testing.checkDataFramePipeline({
    inputs: { left: Row, right: Row },
    rows: { left: fc.record({ id: fc.nat(1) }), right: fc.record({ id: fc.nat(1) }) },
    pipeline: ({ left, right }) => left.join(right, "id"),
    model: ({ left, right }) => left.filter(({ id }) => right.some((other) => other.id === id)),
    seed: 1,
    maxRecords: 3,
  });
  await expect(check).rejects.toMatchObject({
    code: "DIFFERS_FROM_MODEL",
    message: expect.stringContaining("right, partition 0"),
  });
});
