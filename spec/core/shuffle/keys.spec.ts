import { describe, expect, it } from "vitest";
import { compareKeys } from "#lib/core/shuffle/key-order";
import { hashKey, keysEqual } from "#lib/core/shuffle/keys";
import { thrownBy, times } from "../storage/scratch.js";

class Cell {
  constructor(readonly row: number) {}
}

describe("keys", () => {
  it.each<[unknown, unknown]>([
    [NaN, 0 / 0],
    [0, -0],
    [
      [1, [NaN]],
      [1, [NaN]],
    ],
    [
      { a: 1, b: [2] },
      { b: [2], a: 1 },
    ],
    [{ a: 1 }, Object.assign(Object.create(null), { a: 1 })],
    [new Date(5), new Date(5)],
    [2n ** 70n, 2n ** 70n],
    [Buffer.of(1), Uint8Array.of(1)],
    [new Set([1, undefined, [2]]), new Set([[2], 1, undefined])],
    [new Cell(1), new Cell(1)],
  ])("%o equals %o", (a, b) => {
    expect([keysEqual(a, b), compareKeys(a, b), hashKey(a)]).toEqual([true, 0, hashKey(b)]);
  });

  it("are all distinct, and sort, in this order", () => {
    const keys = [
      undefined,
      null,
      false,
      true,
      -Infinity,
      -1n,
      1,
      1n,
      1.5,
      Infinity,
      NaN,
      "",
      "1",
      "B",
      "a",
      new Date(1),
      [],
      [1],
      [1, 0],
      ["1"],
      {},
      { a: undefined },
      new Cell(1),
      { row: 1 },
    ];
    keys.forEach((a, i) =>
      keys.forEach((b, j) =>
        expect([Math.sign(compareKeys(a, b)), keysEqual(a, b)]).toEqual([Math.sign(i - j), i === j]),
      ),
    );
  });

  it("that have no value are refused", () => {
    const cycle: unknown[] = [];
    cycle.push(cycle);
    for (const [key, text] of [
      [() => 1, "a function"],
      [[Symbol()], "a symbol"],
      [{ a: /a/ }, "RegExp"],
      [[1].values(), "an instance"],
      [cycle, "holds itself"],
    ] as const) {
      expect(thrownBy(() => hashKey(key))).toMatchObject({
        code: "UNSUPPORTED_KEY",
        message: expect.stringContaining(text),
      });
    }
  });

  it.each<[string, (i: number) => unknown]>([
    ["multiples of 1024", (i) => i * 1024],
    ["fractions", (i) => i / 8],
    ["names", (i) => `user-${i}`],
    ["grid cells", (i) => [i >> 8, i & 255]],
    ["objects", (i) => ({ x: i >> 8, y: i & 255 })],
    ["days", (i) => new Date(i * 86_400_000)],
    ["bigints", (i) => BigInt(i) << 40n],
  ])("spread evenly: %s", (_, key) => {
    const hashes = times(64_000, (i) => hashKey(key(i)));
    const counts = times(16, (bucket) => hashes.filter((hash) => hash % 16 === bucket).length);
    expect(Math.max(...counts)).toBeLessThan(4300);
    expect(new Set(hashes).size).toBeGreaterThan(63_990);
  });
});
