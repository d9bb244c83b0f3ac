import * as t from "io-ts";
import { type DataType, LimitError, Session } from "lineal";
import { abs, col, lit, udf } from "lineal/functions";
import { afterAll, describe, expect, it } from "vitest";

const session = Session.builder().master("inline").create();
afterAll(() => session.stop());

const wrap = <T>(levels: number, core: T, around: (inner: T) => T): T =>
  Array.from({ length: levels }).reduce<T>((inner) => around(inner), core);
const ddl = (levels: number, open = "array<"): string => `${open.repeat(levels)}int${">".repeat(levels)}`;
const typeObject = (levels: number) =>
  wrap<DataType>(levels, { kind: "int" }, (element) => ({ kind: "array", element }));
const run = async (sql: string) => (await session.sql(sql)).collect();

describe.each([501, 3000, 30_000])("a type of %i levels is refused", (levels) => {
  it.each<[string, () => unknown]>([
    ["in createDataFrame", () => session.createDataFrame([], `a ${ddl(levels)}`)],
    ["in read.schema", () => session.read.schema(`a ${ddl(levels, "struct<a:")}`)],
    ["in cast", () => lit(null).cast(ddl(levels, "map<int,"))],
    ["as the result of a udf", () => udf(() => null, ddl(levels))],
    ["as an object", () => lit(null).cast(typeObject(levels))],
    ["in a schema of objects", () => session.read.schema([{ name: "a", type: typeObject(levels), nullable: true }])],
    ["as a codec", () => lit(null).cast(wrap<t.Mixed>(levels, t.number, (inner) => t.array(inner, "list")))],
  ])("%s", (_, use) => {
    expect(use).toThrow(LimitError);
    expect(use).toThrow(
      expect.objectContaining({ code: "PLAN_TOO_DEEP", message: expect.stringMatching(/500 levels/) }),
    );
  });
});

it("refuses a deep schema in from_json, and a type that holds itself", async () => {
  await expect(run(`SELECT from_json('[]', '${ddl(3000)}')`)).rejects.toThrow(/nests more than 500 levels/);
  const endless = { kind: "array", element: undefined as unknown };
  endless.element = endless;
  expect(() => lit(null).cast(endless as DataType)).toThrow(/nests more than 500 levels/);
});

it("carries a value of 500 levels, and any number of types side by side", async () => {
  const a = wrap<unknown>(500, 1, (inner) => [inner]);
  const rows = await session
    .createDataFrame([{ a }], `a ${ddl(500)}`)
    .repartition(2)
    .collect();
  expect(JSON.stringify(rows)).toBe(JSON.stringify([{ a }]));
  const wide = Array.from({ length: 600 }, (_, i) => `c${i} array<int>`).join();
  expect(session.createDataFrame([], wide).columns).toHaveLength(600);
});

it.each([
  ["the groups of a regular expression", `'a' RLIKE '${"(".repeat(3000)}a${")".repeat(3000)}'`],
  ["the classes of a regular expression", `'a' RLIKE '${"[".repeat(30_000)}a${"]".repeat(30_000)}'`],
  ["the optional parts of a datetime pattern", `date_format(current_date(), '${"[".repeat(30_000)}y')`],
])("limits %s", async (_, expression) => {
  await expect(run(`SELECT ${expression}`)).rejects.toThrow(/nests more than 500/);
});

it("says that a column is too deep to print", () => {
  const deep = wrap<ReturnType<typeof col>>(30_000, col("id"), (inner) => abs(inner) as never);
  expect(() => String(deep)).toThrow(expect.objectContaining({ code: "PLAN_TOO_DEEP" }));
});
