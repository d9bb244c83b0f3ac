import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import * as O from "fp-ts/lib/Option.js";
import { expect, it } from "vitest";
import { combining } from "#lib/core/shuffle/combining";
import { grouping } from "#lib/core/shuffle/grouping";
import { joining } from "#lib/core/shuffle/joining";
import { compareKeys } from "#lib/core/shuffle/key-order";
import { hashKey, keysEqual } from "#lib/core/shuffle/keys";
import type { PairOperator } from "#lib/core/shuffle/operator";
import { PartialCombiner } from "#lib/core/shuffle/partial-combiner";
import { sorting } from "#lib/core/shuffle/sorting";
import type { Workspace } from "#lib/core/storage/memory";
import { flat, scratch } from "../spec/core/storage/scratch.js";

type Pair = [unknown, number];

const { workspace } = scratch();

/** Different keys with one hash, whose entries interleave in a sort by hash. */
const colliding = [[1, 2], Uint8Array.of(1, 2), Int32Array.of(1, 2)];
const key = fc.oneof(
  fc.nat(60),
  fc.nat(60).map(String),
  fc.tuple(fc.nat(3), fc.boolean()),
  fc.constantFrom<unknown>(NaN, -0, null, ...colliding),
);
/** Keys of one kind are stored unboxed, until one of another kind arrives. */
const uniformKeys = [
  fc.constantFrom(NaN, -0, 0, 0.5, ...Array(150).keys()),
  fc.tuple(fc.nat(30), fc.constantFrom("a", 0.5, NaN), fc.nat(1)),
];
const pairsOf = (keys: fc.Arbitrary<unknown>) =>
  fc.array(fc.tuple(keys, fc.double({ min: -1e9, max: 1e9, noNaN: true })), { maxLength: 200, size: "max" });
const sides = fc.oneof(
  fc.tuple(pairsOf(key), pairsOf(key)),
  ...uniformKeys.map((uniform) => fc.tuple(fc.oneof(pairsOf(uniform), pairsOf(key)), pairsOf(uniform))),
);

const valuesOf = (all: Pair[], key: unknown) =>
  all.filter(([other]) => keysEqual(key, other)).map(([, value]) => value);
const keysOf = (all: Pair[]) =>
  all.map(([key]) => key).filter((key, i) => all.findIndex(([k]) => keysEqual(k, key)) === i);
const byKey = (records: [unknown, unknown][]) => records.toSorted((a, b) => compareKeys(a[0], b[0]));

/** The operator agrees with the model, and gives the same records in the same order on a tiny budget. */
function check(
  make: (workspace: Workspace) => PairOperator<unknown, number, [unknown, unknown]>,
  model: (left: Pair[], right: Pair[]) => [unknown, unknown][],
  arrange = byKey,
) {
  let spilled = 0;
  fc.assert(
    fc.property(sides, fc.integer({ min: 3000, max: 20_000 }), ([left, right], limit) => {
      const [roomy, tight] = [workspace(), workspace(limit)].map((space) => {
        const operator = make(space);
        operator.add(1, right);
        operator.add(0, left);
        const records = flat(operator.finish());
        spilled += space.spilledBytes;
        space.close();
        return records;
      });
      deepStrictEqual(tight, roomy);
      deepStrictEqual(arrange(roomy!), arrange(model(left, right)));
    }),
    { seed: 5, numRuns: 40 },
  );
  expect(spilled).toBeGreaterThan(0);
}

it("the colliding keys do collide", () => {
  expect(new Set(colliding.map(hashKey)).size).toBe(1);
});

it("combining is the left fold of each key, even with a reducer that mutates and is not associative", () => {
  const create = (value: number) => ({ total: value });
  const add = (result: { total: number }, value: number) => ((result.total = result.total / 3 + value), result);
  check(
    (space) => combining({ create, add }, space),
    (left, right) =>
      keysOf([...right, ...left]).map((key) => {
        const [first, ...rest] = valuesOf([...right, ...left], key);
        return [key, rest.reduce(add, create(first!))];
      }),
  );
});

it("grouping keeps each side's values in order", () => {
  check(
    (space) => grouping(2, space),
    (left, right) => keysOf([...right, ...left]).map((key) => [key, [valuesOf(left, key), valuesOf(right, key)]]),
  );
});

it.each(["inner", "left", "right", "full", "anti"] as const)("the %s join equals a nested loop", (type) => {
  const keepsLeft = type === "left" || type === "full";
  const keepsRight = type === "right" || type === "full";
  const asLeft = (value: number) => (keepsRight ? O.some(value) : value);
  const asRight = (value: number) => (keepsLeft ? O.some(value) : value);
  const alone = (side: Pair[], other: Pair[]) => side.filter(([key]) => valuesOf(other, key).length === 0);
  type Joined = [unknown, unknown];
  check(
    (space) => joining(type, space),
    (left, right) =>
      type === "anti"
        ? alone(left, right)
        : [
            ...left.flatMap(([key, v]) => valuesOf(right, key).map((w): Joined => [key, [asLeft(v), asRight(w)]])),
            ...(keepsLeft ? alone(left, right) : []).map(([key, v]): Joined => [key, [asLeft(v), O.none]]),
            ...(keepsRight ? alone(right, left) : []).map(([key, w]): Joined => [key, [O.none, asRight(w)]]),
          ],
    // 0 and -0 are one key, and either may stand for it.
    (records) => byKey(records).map(([key, value]) => [key === 0 ? 0 : key, value]),
  );
});

const byLength = (a: unknown, b: unknown) => String(a).length - String(b).length;

it.each([
  [undefined, false],
  [undefined, true],
  [byLength, true],
])("sorting by %o (descending: %s) is stable", (custom, descending) => {
  const compare = custom ?? compareKeys;
  check(
    (space) => sorting(custom, descending, space),
    (left, right) => [...right, ...left].sort(([a], [b]) => (descending ? compare(b, a) : compare(a, b))),
    (records) => records,
  );
});

it.each<[string, (n: number) => unknown]>([
  ["integers", (n) => n],
  [
    "short and long strings",
    (n) => ["", "\0", "þ", "ÿ", "Ā", "prefix", "a longer prefix"][n % 7] + (n >> 3).toString(36),
  ],
  ["tuples", (n) => [n >> 4, `${n & 15}`]],
])("combining %s on the map side folds each key's values in order, in a small table and a large", (_, keyOf) => {
  const add = (result: number, value: number) => (Math.imul(result, 31) + value) | 0;
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(50, 4_000_000), (seed, range) => {
      const expected = new Map<string, number>();
      const actual: [string, number][] = [];
      const combiner = new PartialCombiner(
        { create: (value: number) => value, add, merge: add },
        { add: (key, result) => actual.push([JSON.stringify(key), result]) },
      );
      for (let i = 0, state = seed; i < (range > 50 ? 130_000 : 2000); i++) {
        state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
        const key = keyOf(Math.floor(range * (state / 2 ** 32) ** 4));
        const name = JSON.stringify(key);
        expected.set(name, add(expected.get(name) ?? 0, i));
        combiner.add(key, i);
      }
      combiner.flush();
      expect(expected.size > 70_000).toBe(range > 50);
      expect(actual.join()).toBe([...expected].join());
    }),
    {
      seed: 5,
      numRuns: 2,
      examples: [
        [1, 50],
        [1, 4_000_000],
      ],
    },
  );
});
