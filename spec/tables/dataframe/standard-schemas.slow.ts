import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as fc from "fast-check";
import * as t from "io-ts";
import { codecs } from "lineal";
import { decode, DF } from "lineal/fp";
import { col, from_json, udf } from "lineal/functions";
import { arbitraryOf, checkDataFramePipeline } from "lineal/testing";
import * as v from "valibot";
import { afterAll, describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod/v3";
import type { Codec } from "#lib/tables/dataframe/schema/codec";
import { refusal, testSession } from "./people.ts";

const session = testSession();
const threads = testSession("local[1]");
const folder = mkdtempSync(join(tmpdir(), "lineal-standard-"));
afterAll(() => rmSync(folder, { recursive: true }));

const typeOf = (codec: Codec): string => {
  const frame = session.createDataFrame([], codec);
  return frame.dtypes.map(([, type], i) => type + (frame.schema[i].nullable ? "?" : "")).join(" ");
};

describe("the columns of a schema", () => {
  it.each<[string, Codec, Codec]>([
    ["string", z.email(), v.pipe(v.string(), v.email())],
    ["double", z.number().min(0), v.number()],
    ["bigint", z.number().int(), v.pipe(v.number(), v.integer())],
    ["bigint", z.bigint(), v.bigint()],
    ["timestamp?", z.date().nullish(), v.nullish(v.date())],
    ["binary", z.instanceof(Uint8Array), v.instance(Uint8Array)],
    ["boolean", z.boolean().default(true), v.optional(v.boolean(), true)],
    ["string?", z.enum(["a", "b"]).optional(), v.optional(v.picklist(["a", "b"]))],
    ["double", z.literal([1, 0.5]), v.union([v.literal(1), v.literal(0.5)])],
    ["double", z.string().transform(Number).pipe(z.number()), v.pipe(v.string(), v.toNumber())],
    ["array<string>", mini.array(mini.string()), v.array(v.string())],
    ["map<string,double>", z.record(z.string(), z.number()), v.record(v.string(), v.number())],
    ["map<double,string>", z.map(z.number(), z.string()), v.map(v.number(), v.string())],
    ["string double", z.tuple([z.string(), z.number()]), v.tuple([v.string(), v.number()])],
    [
      "string double",
      z.object({ a: z.string() }).and(z.object({ b: z.number() })),
      v.intersect([v.object({ a: v.string() }), v.object({ b: v.number() })]),
    ],
  ])("are %s (%#)", (expected, zod, valibot) => {
    expect([typeOf(zod), typeOf(valibot)]).toEqual([expected, expected]);
  });

  it("are found through JSON Schema for any other library", async () => {
    const Inner = v.object({ n: v.pipe(v.number(), v.integer(), v.minValue(0)) });
    const Other = toStandardJsonSchema(
      v.object({
        a: v.nullable(v.string()),
        b: v.optional(v.array(v.lazy(() => Inner))),
        c: v.record(v.string(), Inner),
      }),
    );
    expect(typeOf(Other)).toBe("string? array<struct<n:bigint>>? map<string,struct<n:bigint>>");
    expect(await session.createDataFrame([{ a: "x", c: { k: { n: 1 } } }], Other).collect()).toEqual([
      { a: "x", b: null, c: { k: { n: 1 } } },
    ]);
    expect(refusal(() => session.createDataFrame([{ a: null, b: [{ n: -1 }], c: {} }], Other))).toMatch(/b\[0\]\.n: /);
  });

  const Tree: z.ZodType = z.lazy(() => z.object({ children: z.array(Tree) }));
  it.each<[Codec, RegExp]>([
    [z.object({ x: z.string().transform(Number) }), /result of a transform.*given for "x".*\.pipe\(z\.number/],
    [v.object({ x: v.pipe(v.string(), v.transform(Number)) }), /result of a transform.*given for "x"/],
    [z.object({ x: z.array(z.union([z.string(), z.number()])) }), /union of different types, given for "x\[\]"/],
    [v.object({ x: v.unknown() }), /unknown, given for "x"/],
    [z3.object({ x: z3.string() }), /zod\/v4/],
    [toStandardJsonSchema(v.date()), /cannot be written as JSON Schema/],
    [Tree, /^PLAN_TOO_DEEP/],
  ])("are refused where they cannot be known (%#)", (schema, message) => {
    expect(refusal(() => typeOf(schema))).toMatch(message);
  });
});

const RATE = 2;
const ZodSale = z.object({
  id: z.bigint(),
  shop: z.string().trim().min(1),
  price: z
    .string()
    .transform((text) => Number(text.slice(1)) * RATE)
    .pipe(z.number()),
  at: z.date(),
  count: z.int().default(1),
  note: z.string().optional(),
  tip: z.number().nullable(),
});
const ValibotSale = v.object({
  id: v.bigint(),
  shop: v.pipe(v.string(), v.trim(), v.minLength(1)),
  price: v.pipe(
    v.string(),
    v.transform((text) => Number(text.slice(1)) * RATE),
    v.number(),
  ),
  at: v.date(),
  count: v.optional(v.pipe(v.number(), v.integer()), 1),
  note: v.optional(v.string()),
  tip: v.nullable(v.number()),
});

describe.each([
  ["Zod", ZodSale],
  ["Valibot", ValibotSale],
] as const)("a schema of %s", (name, Sale) => {
  const at = new Date("2024-03-01T10:00:00Z");
  const given = { id: 1n, shop: " north ", price: "$2.5", at };
  const expected = [{ id: 1, shop: "north", price: 5, at, count: 1, note: null, tip: null }];
  const header = "id,shop,price,at,count,note,tip\n";

  it("is run on the rows of an array, an RDD, a query and a file", async () => {
    const path = join(folder, `${name}.csv`);
    writeFileSync(path, `${header}1," north ",$2.5,2024-03-01T10:00:00Z,,,\n`);
    const frames = [
      session.createDataFrame([given], Sale),
      session.createDataFrame(session.parallelize([given]), Sale),
      session.sql("SELECT 1 AS id, ' north ' AS shop, '$2.5' AS price, :at AS `at`", { at }).as(Sale),
      await session.read.schema(Sale).csv(path),
    ];
    for (const frame of frames) expect(await frame.collect()).toEqual(expected);
  });

  it("names the row and the field that it refuses", async () => {
    const rows = [given, { ...given, shop: " " }];
    expect(refusal(() => session.createDataFrame(rows, Sale))).toMatch(/^SCHEMA_MISMATCH: Row 1 .*schema: shop: /);
    await expect(session.createDataFrame(rows).as(Sale).count()).rejects.toThrow(/Row \d of partition \d.*shop: /);
    const { valid, rejects } = decode(Sale)(session.parallelize(rows.map((row) => ({ ...row, tip: 1 }))));
    expect(await valid.map((sale) => sale.price).collect()).toEqual([5]);
    expect((await rejects.first()).problems).toEqual([expect.stringMatching(/^shop: /)]);
  });

  it("gives values for tests", async () => {
    for (const sale of fc.sample(arbitraryOf(Sale), { seed: 1, numRuns: 30 }))
      expect(sale).toMatchObject({ price: expect.any(Number), shop: expect.stringMatching(/^\S/) });
    await checkDataFramePipeline({
      input: Sale,
      pipeline: (sales) => sales.select("shop"),
      model: (sales) => sales.map(({ shop }) => ({ shop })),
      numRuns: 3,
    });
  });
});

describe("a Zod or Valibot schema", () => {
  it("travels to another thread with what its functions capture", async () => {
    const rows = threads.parallelize([{ id: 1n, shop: "a", price: "$1", at: new Date(0) }]);
    expect(await threads.createDataFrame(rows, ValibotSale).select("price").collect()).toEqual([{ price: 2 }]);
    const Odd = z.object({
      n: z.int().superRefine((n, context) => void (n % RATE === 0 && context.addIssue("even"))),
      bytes: z.instanceof(Uint8Array).optional(),
      some: z.partialRecord(z.enum(["a", "b"]), z.string().toUpperCase()).default(() => ({ b: "none" })),
    });
    const odd = (...given: unknown[]) => threads.createDataFrame(threads.parallelize(given as object[]), Odd).collect();
    expect(await odd({ n: 1 }, { n: 3, bytes: new Uint8Array(1), some: { a: "x" } })).toEqual([
      { n: 1, bytes: null, some: { b: "none" } },
      { n: 3, bytes: new Uint8Array(1), some: { a: "X" } },
    ]);
    await expect(odd({ n: 2 })).rejects.toThrow(/n: even/);
    await expect(odd({ n: "2" })).rejects.toThrow(/n: Invalid input: expected number/);
  });

  it("checks by column where it has nothing to run", async () => {
    const Plain = z.object({ size: z.enum(["S", "L"]), n: z.number(), scores: z.record(z.string(), z.int32()) });
    const good = { size: "S", n: 1, scores: { a: 1 } };
    expect(await session.createDataFrame([good], Plain).collect()).toEqual([good]);
    expect(refusal(() => session.createDataFrame([{ ...good, size: "M" }], Plain))).toMatch(/"S" \| "L", but is 'M'/);
    expect(refusal(() => session.createDataFrame([{ ...good, n: NaN }], Plain))).toMatch(/finite number/);
  });

  it("coerces, refines whole rows, and takes unions of objects", async () => {
    const Coerced = z.object({ n: z.coerce.number(), day: z.coerce.date() });
    expect(await session.sql("SELECT '5' AS n, '2024-01-02' AS day").as(Coerced).collect()).toEqual([
      { n: 5, day: new Date("2024-01-02") },
    ]);
    const Span = z.object({ from: z.int(), to: z.int() }).refine(({ from, to }) => from <= to, "backwards");
    expect(refusal(() => session.createDataFrame([[2, 1]], Span))).toMatch(/backwards/);
    const Event = z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("click"), x: z.int() }),
      z.object({ kind: z.literal("key"), key: z.string() }),
    ]);
    const events = session.createDataFrame([{ kind: "key", key: "a" }], Event);
    expect(await events.as(Event).collect()).toEqual([{ kind: "key", x: null, key: "a" }]);
    expect(await session.createDataFrame([" a "]).as(z.string().trim()).collect()).toEqual([{ value: "a" }]);
    const Slow = z.string().refine(async () => true);
    expect(refusal(() => session.createDataFrame(["a"], Slow))).toMatch(/synchronous/);
  });

  it("gives the type of a udf, a cast and from_json", async () => {
    const Point = v.object({ x: v.number() });
    const rows = session
      .createDataFrame([{ text: '{"x": 1}', n: "2" }])
      .select(
        udf((n: string) => [Number(n)], z.array(z.int32()))("n").as("list"),
        col("n").cast(z.int()),
        from_json("text", Point).as("point"),
      );
    const row = await rows.first();
    expect(row).toEqual({ list: [2], n: 2, point: { x: 1 } });
  });

  it("gets values for a narrow field from overrides", () => {
    const User = z.object({
      email: z.email(),
      year: z.int().min(1900).max(2100),
      zip: z.string().regex(/^\d{5}-\d{4}$/),
    });
    expect(refusal(() => arbitraryOf(User))).toMatch(/the field zip/);
    const users = fc.sample(arbitraryOf(User, { zip: fc.constant("12345-6789") }), { seed: 1, numRuns: 5 });
    expect(users.map((user) => User.safeParse(user).success)).toEqual([true, true, true, true, true]);
  });
});

describe("as, with the types of the columns", () => {
  const totals = session.sql("SELECT 'north' AS zone, 1.5 AS total, NULL AS tip, 7 AS n, 0 AS other");

  it("types and keeps those columns", async () => {
    const row = await totals.as({ zone: "string", total: "decimal(9,2)", tip: "double?", n: codecs.long }).first();
    expect(await DF.as({ n: "int" })(totals).first()).toEqual({ n: 7 });
    expect(row).toEqual({ zone: "north", total: "1.50", tip: null, n: 7 });
  });

  it("checks names and types at once, and nulls as the rows come", async () => {
    expect(refusal(() => totals.as({ zoen: "string" }))).toMatch(/Did you mean "zone"/);
    expect(refusal(() => totals.as({ zone: "int" }))).toMatch(/"zone" is string/);
    expect(refusal(() => totals.as({ zone: "strnig" }))).toMatch(/strnig/);
    expect(refusal(() => totals.as({ zone: 5 as never }))).toMatch(/for the column "zone"/);
    await expect(totals.as({ tip: "double" }).collect()).rejects.toThrow(/tip should be double, but is null/);
    await expect(totals.as({ n: t.literal(8) }).collect()).rejects.toThrow(/n should be 8/);
  });
});
