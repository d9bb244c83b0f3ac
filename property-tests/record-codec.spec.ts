import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { expect, it } from "vitest";
import { decodeColumns, decodeFrame, encodeColumns, encodeFrames } from "#lib/core/storage/frames";

const anyText = fc.string({ unit: fc.nat(0xffff).map((unit) => String.fromCharCode(unit)) });
const anyRecord = (withSparseArray: boolean) =>
  fc.anything({
    maxDepth: 3,
    key: fc.oneof(fc.constantFrom("a", "b", "__proto__", "dictionary"), anyText),
    withBigInt: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withTypedArray: true,
    withUnicodeString: true,
    withSparseArray,
  });
const likeShaped = fc.oneof(
  ...[
    fc.integer({ min: -40_000, max: 40_000 }),
    fc.tuple(anyText, fc.double()),
    fc.record({ id: fc.bigInt(), at: fc.date({ noInvalidDate: true }), tags: fc.option(fc.array(anyText)) }),
    fc.record({ values: fc.float64Array(), dictionary: fc.option(fc.array(fc.constantFrom("a", "b"))) }),
  ].map((record) => fc.array(record as fc.Arbitrary<unknown>, { maxLength: 400, size: "max" })),
);

it.each([
  ["mixed records", fc.array(anyRecord(false)), 300],
  ["irregular records", fc.array(anyRecord(true)), 200],
  ["records of one shape", likeShaped, 40],
])("%s survive both layouts", (_, batches, numRuns) => {
  fc.assert(
    fc.property(batches, fc.boolean(), (batch, compress) => {
      // A RegExp sends its whole frame down the general path.
      for (const records of [batch, [...batch, /general/]]) {
        deepStrictEqual(encodeFrames(records, { compress }).flatMap(decodeFrame), records);
      }
    }),
    { seed: 4, numRuns },
  );
});

it("columns are stored as the tuples that they make", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(anyRecord(false), anyRecord(true)), { minLength: 1 }), (pairs) => {
      const columns = [pairs.map(([key]) => key), pairs.map(([, value]) => value)];
      const [frame] = encodeColumns(columns);
      deepStrictEqual([decodeColumns(frame!), decodeFrame(frame!)], [columns, pairs]);
    }),
    { seed: 4 },
  );
});

it("long arrays of numbers come back whole from as few bytes as they need", () => {
  const odd = fc.constantFrom(0, -0, -1, 255, 256, -129, 32_767, 32_768, -32_769, 2 ** 31, -(2 ** 31), 0.5, NaN);
  const numbers = fc
    .tuple(fc.integer({ min: 200, max: 900 }), fc.nat(), odd)
    .map(([length, at, value]) => Array.from({ length }, (_, i) => (i === at % length ? value : i % 100)));
  fc.assert(
    fc.property(fc.array(numbers, { minLength: 1, maxLength: 4 }), (lists) => {
      const records = lists.flatMap((list) => [Int32Array.from(list), Float64Array.from(list)]);
      deepStrictEqual(encodeFrames(records).flatMap(decodeFrame), records);
    }),
    { seed: 4, numRuns: 200 },
  );
  const [frame] = encodeFrames([new Float64Array(10_000).map((_, i) => i % 200)], { compress: false });
  expect(frame!.length).toBeLessThan(10_100);
});
