import fc from "fast-check";
import * as t from "io-ts";
import { codecs, type DataFrame } from "lineal";
import { count, sum, window } from "lineal/functions";
import { checkStream, type PropertyError } from "lineal/testing";
import { expect, it } from "vitest";

const Trip = t.type({ at: codecs.timestamp, zone: t.string, fare: t.number });
const rows = fc.record({
  at: fc.nat(300).map((minutes) => new Date(minutes * 60_000)),
  zone: fc.constantFrom("a", "b"),
  fare: fc.nat(9),
});
const few = { input: Trip, rows, numRuns: 4, seed: 1, maxRecords: 8 };

it("passes windows whose rows would come late, and the last of which is still open", () =>
  checkStream({
    ...few,
    pipeline: (trips) =>
      trips.withWatermark("at", "10 minutes").groupBy(window("at", "1 hour"), "zone").agg(count("*")),
  }));

it.each([["update", ["zone"]] as const, ["complete", undefined] as const])(
  "passes sums in the mode %s",
  (outputMode, key) =>
    checkStream({ ...few, outputMode, key, pipeline: (trips) => trips.groupBy("zone").agg(sum("fare").as("total")) }),
);

it("passes a join of two streams", () =>
  checkStream({
    inputs: { left: Trip, right: Trip },
    rows: { left: rows, right: rows },
    numRuns: 3,
    seed: 1,
    maxRecords: 8,
    pipeline: ({ left, right }) => left.select("zone", "fare").join(right.select("zone", "at"), "zone"),
  }));

it("shrinks a difference to the rows and the cut that cause it, and can pin them", async () => {
  const check = {
    ...few,
    numRuns: 30,
    // It gives a zone's first fare in each batch, where it should give only the first of all.
    pipeline: (trips: DataFrame<t.TypeOf<typeof Trip>>) =>
      trips
        .groupBy("zone")
        .flatMapGroupsWithState({ state: t.number, output: t.type({ fare: t.number }) }, (_, [first]) => [
          { fare: first!.fare },
        ]),
  };
  const error = (await checkStream(check).catch((thrown: unknown) => thrown)) as PropertyError;
  const batch = { rows: [{ at: new Date(0), zone: expect.any(String), fare: 0 }], ending: "next" };
  expect(error).toMatchObject({ code: "DIFFERS_FROM_BATCH", counterexample: [batch, batch] });
  const examples = [error.counterexample as { rows: unknown[] }[]];
  await expect(checkStream({ ...check, examples, numRuns: 1 })).rejects.toThrow("one of the given examples");
});

it("reports a query that throws, one that cannot be streamed, and wrong options", async () => {
  await expect(
    checkStream({ ...few, maxRecords: 1, pipeline: (trips) => trips.selectExpr("fare / 0") }),
  ).rejects.toMatchObject({
    code: "PIPELINE_THREW",
    counterexample: [{ rows: [{ at: new Date(0), zone: "a", fare: 0 }], ending: "next" }],
  });
  await expect(checkStream({ ...few, pipeline: (trips) => trips.orderBy("fare") })).rejects.toMatchObject({
    name: "AnalysisError",
  });
  await expect(checkStream({ ...few, outputMode: "update", pipeline: (trips) => trips })).rejects.toThrow("a key");
});
