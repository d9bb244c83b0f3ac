import fc from "fast-check";
import { expect, it } from "vitest";
import { naturalOrder } from "#lib/shuffle/key-sort";
import { compareKeys, hashKey, keysEqual } from "#lib/shuffle/keys";
import { KeyList } from "#lib/shuffle/key-list";
import { decodeFrame, encodeFrames } from "#lib/storage/frames";

/** Drawn from few values, so that equal and nearly equal keys are common. */
const key = fc.anything({
  maxDepth: 2,
  maxKeys: 2,
  key: fc.constantFrom("a", "b"),
  values: [fc.constantFrom<unknown>(0, -0, 1, 1n, NaN, "1", "", null, undefined, true, new Date(1), Uint8Array.of(1))],
  withMap: true,
  withSet: true,
  withNullPrototype: true,
});

it("equality, hashing and a total order agree", () => {
  fc.assert(
    fc.property(key, key, key, (a, b, c) => {
      expect(Math.sign(compareKeys(a, b)) + Math.sign(compareKeys(b, a))).toBe(0);
      expect(keysEqual(a, b)).toBe(compareKeys(a, b) === 0);
      if (keysEqual(a, b)) expect(hashKey(a)).toBe(hashKey(b));
      if (compareKeys(a, b) <= 0 && compareKeys(b, c) <= 0) expect(compareKeys(a, c)).toBeLessThanOrEqual(0);
    }),
    { seed: 3, numRuns: 2000 },
  );
});

it("a key is the same key after it has been stored", () => {
  fc.assert(
    fc.property(key, (original) => {
      const [copy] = encodeFrames([original]).flatMap(decodeFrame);
      expect([keysEqual(original, copy), hashKey(copy)]).toEqual([true, hashKey(original)]);
    }),
    { seed: 3, numRuns: 500 },
  );
});

const text = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 9 });
const close = fc.integer({ min: -20, max: 20 }).map((step) => Math.sign(step) + step * 2 ** -50);

it.each<[string, fc.Arbitrary<unknown>]>([
  ["integers", fc.integer()],
  ["doubles", fc.oneof(fc.double(), close, fc.constantFrom(0, -0, NaN, Infinity))],
  ["narrow strings", text("a", "\0").map((end) => `shared ${end}`)],
  ["wide strings", text("a", "þ", "ÿ", "\uffff", "\ud800")],
  [
    "tuples",
    fc.tuple(
      fc.nat(2),
      text("a").map((s) => s.slice(6)),
      fc.oneof(close, fc.constant("a")),
    ),
  ],
  ["mixed keys", key],
])("the radix sort of %s equals the comparison sort", (_, keys) => {
  fc.assert(
    fc.property(fc.array(keys, { maxLength: 400, size: "max" }), fc.boolean(), (all, descending) => {
      const compare = (a: unknown, b: unknown) => (descending ? compareKeys(b, a) : compareKeys(a, b));
      const list = new KeyList();
      for (const each of all) list.push(each);
      const expected = all.map((_, i) => i).sort((i, j) => compare(all[i], all[j]));
      expect(naturalOrder(list, descending).join()).toBe(expected.join());
    }),
    { seed: 3, numRuns: 30 },
  );
});
