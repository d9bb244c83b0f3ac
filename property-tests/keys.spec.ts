import fc from "fast-check";
import { expect, it } from "vitest";
import { naturalOrder } from "#lib/core/shuffle/key-sort";
import { compareKeys } from "#lib/core/shuffle/key-order";
import { hashKey, keysEqual } from "#lib/core/shuffle/keys";
import { KeyIndex } from "#lib/core/shuffle/key-index";
import { sign } from "#lib/core/shuffle/key-signature";
import { identityOrder, radixSort } from "#lib/core/shuffle/radix-sort";
import { KeyList } from "#lib/core/shuffle/key-list";
import { ValueList } from "#lib/core/shuffle/value-list";
import { decodeFrame, encodeFrames } from "#lib/core/storage/frames";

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

it("an index numbers keys by their signatures as a search by equality would", () => {
  const integer = fc.constantFrom(0, -0, 1, 98, -1, 2 ** 20 - 1, 2 ** 20, 2 ** 31, -(2 ** 31), 0.5);
  const edges = fc.tuple(text("a", "\0", "þ", "ÿ", "Ā"), fc.constantFrom(0, 3, 7, 10, 11, 12));
  const nearLimit = edges.map(([start, length]) => start.slice(0, 2) + "a".repeat(length));
  const keys = fc.oneof(integer, nearLimit, fc.array(integer, { maxLength: 4 }), key);
  fc.assert(
    fc.property(fc.array(keys, { maxLength: 300, size: "max" }), (all) => {
      const [index, words, distinct] = [new KeyIndex(), new Int32Array(8), [] as unknown[]];
      const expected = all.map((each) => {
        const known = distinct.findIndex((other) => keysEqual(each, other));
        return known < 0 ? distinct.push(each) - 1 : known;
      });
      expect(all.map((each) => (sign(each, words, 4), index.numberOf(each, words, 4)))).toEqual(expected);
    }),
    { seed: 3, numRuns: 60 },
  );
});

it("integers keep their numbers as an index grows, and a few large ones take little room", () => {
  const words = new Int32Array(4);
  const numbersIn = (index: KeyIndex<number>, keys: number[]) =>
    keys.map((key) => (sign(key, words, 0), index.numberOf(key, words, 0)));
  const spread = (count: number) => Array.from({ length: count }, (_, i) => (i % 5 ? (i * 7919) % 1_500_007 : -i));
  for (const count of [700, 800, 5000]) {
    const order = Array.from({ length: count }, (_, i) => i);
    expect(numbersIn(new KeyIndex(), [...spread(count), ...spread(count)])).toEqual([...order, ...order]);
  }

  const before = process.memoryUsage().arrayBuffers;
  const small = Array.from({ length: 20 }, () => new KeyIndex<number>());
  for (const index of small) numbersIn(index, spread(200));
  expect((process.memoryUsage().arrayBuffers - before) / small.length).toBeLessThan(100_000);
});

it("the radix sort of more words than the cache holds equals the comparison sort, however they are skewed", () => {
  fc.assert(
    fc.property(fc.integer(), fc.nat(28), fc.constantFrom(1, 3, 50), (state, shift, rarity) => {
      const random = () => (state = (Math.imul(state, 1664525) + 1013904223) | 0);
      const words = Int32Array.from({ length: 150_000 }, (_, i) => random() >> (i % rarity === 0 ? shift : 18));
      const expected = identityOrder(words.length).sort((a, b) => words[a]! - words[b]! || a - b);
      const [sorted, order] = [words.slice(), identityOrder(words.length)];
      radixSort(sorted, order);
      expect(order.every((position, i) => position === expected[i] && sorted[i] === words[position])).toBe(true);
    }),
    { seed: 3, numRuns: 6, examples: [[1, 0, 50]] },
  );
});

it("a value list holds what an array would, as it goes from integers to doubles to anything", () => {
  const value = fc.oneof(
    { weight: 40, arbitrary: fc.integer() },
    { weight: 2, arbitrary: fc.constantFrom(-0, 0.5, NaN, 2 ** 31) },
    { weight: 1, arbitrary: fc.constantFrom("1", undefined) },
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(value, fc.nat(60)), { maxLength: 40, size: "max" }), (writes) => {
      const [list, model] = [new ValueList(), [] as unknown[]];
      for (const [each, at] of writes) {
        if (at < model.length) list.set(at, each);
        else list.push(each);
        model[Math.min(at, model.length)] = each;
      }
      expect(model.map((_, at) => list.get(at))).toEqual(model);
      expect(list.gather(identityOrder(list.length).reverse())).toEqual(model.toReversed());
    }),
    { seed: 3, numRuns: 200 },
  );
});
