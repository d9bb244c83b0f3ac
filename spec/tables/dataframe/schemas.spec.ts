import * as t from "io-ts";
import { codecs } from "lineal";
import { col } from "lineal/functions";
import { describe, expect, it } from "vitest";
import { PEOPLE, Person, refusal, testSession } from "./people.ts";

const session = testSession();
const Positive = t.brand(t.number, (n): n is t.Branded<number, { readonly Positive: symbol }> => n > 0, "Positive");
const typeOf = (codec: t.Mixed): string => {
  const frame = session.createDataFrame([], t.type({ x: codec }));
  return frame.dtypes[0][1] + (frame.schema[0].nullable ? "?" : "");
};

describe("a codec as a schema", () => {
  const isDate = (input: unknown): input is Date => input instanceof Date;

  it.each<[t.Mixed, string]>([
    [t.string, "string"],
    [t.number, "double"],
    [t.Int, "bigint"],
    [t.bigint, "bigint"],
    [Positive, "double"],
    [t.intersection([Positive, t.Int]), "bigint"],
    [t.union([t.boolean, t.null, t.undefined]), "boolean?"],
    [t.union([t.literal(1), t.literal(2)]), "bigint"],
    [t.union([t.literal(1), t.literal(0.5)]), "double"],
    [t.keyof({ a: null }), "string"],
    [t.readonlyArray(t.array(t.string)), "array<array<string>>"],
    [t.record(t.string, t.number), "map<string,double>"],
    [t.intersection([t.strict({ a: t.string }), t.partial({ b: t.Int })]), "struct<a:string,b:bigint>"],
    [new t.Type("DateFromText", isDate, t.failure, t.identity), "timestamp"],
    [codecs.decimal(10, 2), "decimal(10,2)"],
    [codecs.map(codecs.int, codecs.date), "map<int,date>"],
    [codecs.nullable(codecs.binary), "binary?"],
  ])("maps %# to its column type", (codec, expected) => {
    expect(typeOf(codec)).toBe(expected);
  });

  it.each([t.unknown, t.union([t.string, t.number]), t.UnknownRecord, t.array(t.unknown)])(
    "refuses $name, and says where",
    (codec) => {
      expect(refusal(() => typeOf(codec))).toMatch(/^UNSUPPORTED_CODEC.*given for "x/);
    },
  );

  it("gives codecs that work in io-ts itself", () => {
    expect([1, 1.5, 2 ** 31].map(codecs.int.is)).toEqual([true, false, false]);
    expect(["1.25", "1.255", 1].map(codecs.decimal(3, 2).is)).toEqual([true, false, false]);
    expect(codecs.map(t.string, codecs.long).decode(new Map([["a", 2n ** 60n]]))._tag).toBe("Right");
  });
});

describe("createDataFrame", () => {
  const Order = t.type({ size: t.keyof({ S: null, L: null }), lines: t.array(t.type({ price: Positive })) });
  const good = { size: "S", lines: [{ price: 1 }] };

  it("gives back what it was given", async () => {
    const Rich = t.type({ big: codecs.long, cost: codecs.decimal(30, 2), day: codecs.date, bytes: codecs.binary });
    const rows = [
      { big: 2n ** 60n, cost: "12345678901234567890.10", day: new Date("2024-02-29"), bytes: new Uint8Array([7]) },
    ];
    expect(await session.createDataFrame(rows, Rich).collect()).toEqual(rows);
  });

  it.each([
    [{ ...good, size: "M" }, `size should be "S" | "L", but is 'M'`],
    [{ ...good, size: 1 }, "size should be a string, but is 1"],
    [{ lines: [] }, "size should be a string, but is undefined"],
    [{ ...good, lines: [{ price: 1 }, { price: -1 }] }, "lines[1].price should be Positive, but is -1"],
    [{ ...good, lines: [null] }, "lines[0] should be struct<price:double>, but is null"],
    [7, "it should be an object with size, lines, but is 7"],
  ])("names the row and the field of %j", async (bad, problem) => {
    expect(refusal(() => session.createDataFrame([good, bad], Order))).toContain(
      `Row 1 does not fit the schema: ${problem}`,
    );
    await expect(
      session.createDataFrame(session.parallelize([good, good, good, bad], 2), Order).count(),
    ).rejects.toMatchObject({
      code: "SCHEMA_MISMATCH",
      message: expect.stringContaining(`Row 1 of partition 1 does not fit the schema: ${problem}`),
    });
  });

  it("copies an array of any size at once", async () => {
    const rows = Array.from({ length: 40_000 }, (_, id) => ({ id }));
    const frame = session.createDataFrame(rows);
    const expected = structuredClone(rows);
    rows[0].id = -1;
    expect(await frame.collect()).toEqual(expected);
    expect(refusal(() => session.createDataFrame([...rows, { id: 0.5 }], "id INT"))).toMatch(/Row 40000 /);
  });

  it("infers types from all the rows", () => {
    expect(
      session.createDataFrame([
        { a: 1, b: null, c: [] },
        { a: 1.5, b: 2, c: [{ d: true }], e: new Date() },
      ]).dtypes,
    ).toEqual([
      ["a", "double"],
      ["b", "bigint"],
      ["c", "array<struct<d:boolean>>"],
      ["e", "timestamp"],
    ]);
    expect(refusal(() => session.createDataFrame([{ a: 1 }, { a: "x" }]))).toMatch(
      /Column "a" has 1, but 'x' in row 1/,
    );
    expect(refusal(() => session.createDataFrame([{ a: 2n ** 60n + 1n }, { a: 0.5 }]))).toMatch(/^SCHEMA_MISMATCH/);
    expect(refusal(() => session.createDataFrame([]))).toMatch(/^CANNOT_INFER_SCHEMA/);
  });

  it("takes tuples and bare values", async () => {
    const expected = [{ word: "a", n: 2 }];
    const pairs = session
      .parallelize(["a", "a"])
      .map((word) => [word, 1])
      .reduceByKey((a, b) => a + b);
    expect(await session.createDataFrame(pairs, t.type({ word: t.string, n: t.Int })).collect()).toEqual(expected);
    expect(await session.createDataFrame([["a", 2]], ["word", "n"]).collect()).toEqual(expected);
    expect(
      await session
        .createDataFrame([["a", 2]])
        .toDF("word", "n")
        .collect(),
    ).toEqual(expected);
    expect(await session.createDataFrame(session.range(0, 2), "id LONG").collect()).toEqual([{ id: 0 }, { id: 1 }]);
  });
});

describe("as", () => {
  const loose = session.createDataFrame(PEOPLE);

  it("keeps the codec's columns, in its order and spelling", async () => {
    const Slim = t.intersection([t.type({ NAME: t.string, id: t.number }), t.partial({ note: t.string })]);
    expect(await loose.as(Slim).first()).toEqual({ NAME: "Ada", id: 1, note: null });
    expect(loose.as(Person).schema).toEqual(session.createDataFrame([], Person).schema);
  });

  it("refuses a missing or mistyped column at once", () => {
    expect(refusal(() => loose.as(t.type({ nmae: t.string })))).toMatch(/Did you mean "name"/);
    expect(refusal(() => loose.as(t.type({ name: t.number })))).toMatch(/"name" is string, but the codec wants double/);
  });

  it("checks every value, whatever the query keeps", async () => {
    const strict = loose.as(t.type({ id: t.number, age: t.number }));
    await expect(strict.select("id").count()).rejects.toThrow(/Row \d of partition \d.*age should be.*null.*id: 3/);
    await expect(
      loose
        .select(col("id").div(2).as("id"))
        .as(t.type({ id: t.Int }))
        .collect(),
    ).rejects.toThrow(/whole number, but is 0.5/);
  });

  it("matches nested fields by name", async () => {
    const nested = session.createDataFrame([{ lines: [{ extra: 1, n: 2 }, null] }]);
    const Lines = t.type({
      lines: t.array(codecs.nullable(t.intersection([t.type({ n: Positive }), t.partial({ m: t.string })]))),
    });
    expect(await nested.as(Lines).collect()).toEqual([{ lines: [{ n: 2, m: null }, null] }]);
  });
});
