import * as flechette from "@uwdata/flechette";
import * as apache from "apache-arrow";
import type { DataFrame } from "lineal";
import { afterAll, expect, test } from "vitest";
import { builderFor } from "../../../support/backends.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

const sample = (rows: number) =>
  session.sql(`SELECT id, id % 3 = 0 AS flag, nullif(id % 5, 2) * 1801439850948198500 AS big, 'é' || nullif(id % 4, 1) AS text,
    cast(-id / 8 AS decimal(30, 3)) AS price, timestamp_micros(id) AS at, date_add(DATE '1969-12-30', int(id)) AS day,
    if(id % 7 = 0, NULL, array(named_struct('a', id % 2 = 0), NULL)) AS nested, map(id, 'x') AS pairs FROM range(0, ${rows}, 1, 3)`);

const printed = async (df: DataFrame<unknown>) =>
  [df.dtypes, await df.selectExpr("string(struct(*))").collectArrays()].join();
const inApache = async (df: DataFrame) =>
  apache.tableFromIPC(flechette.tableToIPC((await df.toArrow()) as flechette.Table, {})!);

test("toArrow gives a table that Flechette and Apache Arrow both understand", async () => {
  const table = await sample(5).toArrow();
  expect(table.at(4)).toMatchObject({ id: 4n, flag: false, big: 7205759403792794000n, text: "é0", price: -0.5 });
  const column = (await inApache(sample(5))).getChild("big")!;
  expect([...column]).toEqual([0n, 1801439850948198500n, null, 5404319552844595500n, 7205759403792794000n]);
});

test.each([0, 40, 17_000])("a table of %i rows comes back the same from either library", async (rows) => {
  const [df, expected] = [sample(rows), await printed(sample(rows))];
  expect((await printed(session.createDataFrame(await df.toArrow()))) === expected).toBe(true);
  expect((await printed(session.createDataFrame(await inApache(df)))) === expected).toBe(true);
});

test("a slice of an Apache table starts at its own first row", async () => {
  const slice = (await inApache(sample(90))).slice(11, 47);
  expect(await printed(session.createDataFrame(slice))).toBe(await printed(sample(90).where("id BETWEEN 11 AND 46")));
});

test.each([
  ["Flechette", flechette.tableFromArrays],
  ["Apache Arrow", apache.tableFromArrays],
] as const)("a table built with %s is copied", async (_, build) => {
  const n = Int16Array.of(1, -2, 3);
  const df = session.createDataFrame(build({ n, word: ["a", null, "a"], at: [new Date(0), new Date(1), new Date(2)] }));
  n.fill(0);
  expect(await df.selectExpr("n", "word", "extract(SECOND FROM at) * 1000 = abs(n) - 1").collectArrays()).toEqual([
    [1, "a", true],
    [-2, null, true],
    [3, "a", true],
  ]);
});

test("nanoseconds are not dropped", () => {
  const vector = apache.makeVector(
    apache.makeData({ type: new apache.TimestampNanosecond(), data: BigInt64Array.of(1n) }),
  );
  expect(() => session.createDataFrame(new apache.Table({ at: vector }))).toThrow(/"at".*finer than a microsecond/);
});
