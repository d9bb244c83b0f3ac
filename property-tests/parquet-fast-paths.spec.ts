import fc from "fast-check";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { expect, test } from "vitest";
import { HybridDecoder } from "#lib/tables/formats/parquet/read/hybrid";
import { expandSnappy } from "#lib/tables/formats/kernels/codecs";
import { upTo } from "../spec/support/backends.js";

const bitsAt = (bytes: Uint8Array, bit: number, width: number): number =>
  upTo(width).reduce((sum, i) => sum + ((bytes[(bit + i) >> 3]! >> ((bit + i) & 7)) & 1) * 2 ** i, 0);

test("Snappy gives back what was compressed", () => {
  const run = fc
    .tuple(fc.uint8Array({ maxLength: 9 }), fc.nat(30))
    .map(([unit, times]) => Buffer.concat(Array(times).fill(unit)));
  fc.assert(
    fc.property(fc.array(fc.oneof(run, fc.uint8Array({ maxLength: 400, size: "max" }))), (parts) => {
      const bytes = Buffer.concat([...parts, ...parts.toReversed()]);
      expect(bytes.equals(expandSnappy(snappyCompress(bytes), bytes.length))).toBe(true);
    }),
    { seed: 71, numRuns: 200 },
  );
});

test("Snappy follows an offset of four bytes, and refuses one that leads outside", () => {
  const copying = (back: number) => Uint8Array.of(5, 4, 7, 8, (2 << 2) | 3, back, 0, 0, 0);
  expect([...expandSnappy(copying(2), 5)]).toEqual([7, 8, 7, 8, 7]);
  for (const back of [0, 3]) expect(() => expandSnappy(copying(back), 5)).toThrow("not valid Snappy");
});

test("bits unpacked by words are those read one value at a time", () =>
  fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 80, size: "max" }),
      fc.integer({ min: 1, max: 31 }),
      fc.nat(),
      (bytes, width, cut) => {
        const count = Math.floor((bytes.length * 8) / width);
        const [decoder, first] = [HybridDecoder.packed(Buffer.from(bytes), width), cut % (count + 1)];
        const expected = upTo(count).map((i) => bitsAt(bytes, i * width, width));
        expect([...decoder.read(first), ...decoder.read(count - first)]).toEqual(expected);
      },
    ),
    { seed: 72, numRuns: 400 },
  ));
