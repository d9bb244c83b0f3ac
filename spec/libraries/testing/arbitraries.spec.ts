import * as fc from "fast-check";
import * as t from "io-ts";
import { codecs } from "lineal";
import { arbitraryOf, partitionings, rdds, skewedPairs } from "lineal/testing";
import { describe, expect, it } from "vitest";
import { ownSession } from "../../support/backends.js";

const sample = <T>(values: fc.Arbitrary<T>, numRuns = 1000) => fc.sample(values, { seed: 1, numRuns });

const Tree = t.recursion("Tree", (self) => t.type({ label: t.string, children: t.array(self) }));
const List = t.recursion("List", (self) => t.union([t.type({ head: t.Int, tail: self }), t.null]));
const isDate = (value: unknown): value is Date => value instanceof Date;
const DateFromText = new t.Type("DateFromText", isDate, (text) => t.success(new Date(String(text))), String);
const Email = t.refinement(t.string, (text) => /^\w+@example\.com$/.test(text), "Email");

describe("arbitraryOf", () => {
  it.each(
    [
      ...[
        t.string,
        t.number,
        t.bigint,
        t.boolean,
        t.null,
        t.undefined,
        t.void,
        t.unknown,
        t.Int,
        t.UnknownArray,
        t.UnknownRecord,
      ],
      t.literal("x"),
      t.keyof({ a: null, b: null }),
      t.brand(t.number, (n): n is never => n > 0, "Positive"),
      t.readonlyArray(t.tuple([t.string, t.union([t.number, t.null])])),
      t.record(t.string, t.boolean),
      t.record(t.union([t.literal("a"), t.keyof({ b: null })]), t.Int),
      t.readonly(t.strict({ a: t.string })),
      t.intersection([t.type({ a: t.string }), t.partial({ b: t.number })]),
      t.intersection([t.number, t.Int]),
      ...[Tree, List, DateFromText],
      ...[
        codecs.byte,
        codecs.short,
        codecs.int,
        codecs.long,
        codecs.float,
        codecs.double,
        codecs.binary,
        codecs.date,
        codecs.timestamp,
      ],
      ...[codecs.decimal(5, 2), codecs.decimal(3, 0), codecs.decimal(2, 2), codecs.map(t.string, codecs.int)],
    ].map((codec) => [codec.name, codec] as const),
  )("gives values of %s", (_, codec) => {
    expect(sample(arbitraryOf(codec as t.Mixed), 200).filter((value) => !codec.is(value))).toEqual([]);
  });

  it("leans to the edges, and repeats itself", () => {
    expect(sample(arbitraryOf(t.number))).toEqual(expect.arrayContaining([0, -0, NaN, Infinity]));
    expect(sample(arbitraryOf(t.string))).toEqual(expect.arrayContaining(["", "😀", "__proto__"]));
    expect(sample(arbitraryOf(codecs.nullable(t.array(t.string))))).toEqual(expect.arrayContaining([null, []]));
    expect(new Set(sample(arbitraryOf(t.string), 20)).size).toBeLessThan(15);
    expect(sample(arbitraryOf(List)).some((list) => list?.tail?.tail)).toBe(true);
  });

  it("asks for help with a codec that it cannot satisfy, and takes it", () => {
    const User = t.type({ email: Email });
    expect(() => arbitraryOf(User)).toThrow('arbitraryOf(codec, { "Email": arbitrary })');
    expect(sample(arbitraryOf(User, { Email: fc.constant("a@example.com") }), 1)).toEqual([{ email: "a@example.com" }]);
    expect(() => arbitraryOf(t.recursion("Endless", (self) => t.type({ next: self })))).toThrow("no finite value");
  });
});

it("partitionings are uneven, sometimes empty, and within their bounds", () => {
  const layouts = sample(partitionings(t.Int, { maxRecords: 6, maxPartitions: 3 }));
  expect(new Set(layouts.map((layout) => layout.length))).toEqual(new Set([1, 2, 3]));
  expect(Math.max(...layouts.map((layout) => layout.flat().length))).toBe(6);
  expect(layouts.some(([a, b]) => a!.length === 0 && b?.length === 4)).toBe(true);
});

it("skewed pairs have one hot key and a tail", () => {
  const counts = new Map<string, number>();
  for (const [key] of sample(skewedPairs(fc.uuid(), t.Int))) counts.set(key, (counts.get(key) ?? 0) + 1);
  expect(Math.max(...counts.values())).toBeGreaterThan(600);
  expect(counts.size).toBeGreaterThan(50);
});

it("generated RDDs have the partitions that they are printed with", async () => {
  const [rdd] = sample(rdds(ownSession("inline"), fc.nat(9)), 1);
  const printed = JSON.parse(fc.stringify(rdd).replace("RDD of ", ""));
  expect(await rdd!.glom().collect()).toEqual(printed);
  expect(printed.flat()).not.toEqual([]);
});
