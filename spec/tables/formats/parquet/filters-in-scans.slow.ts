import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { INT, LONG, STRING } from "#lib/tables/columns/types";
import { vectorOf } from "#lib/tables/columns/vector";
import { keyFilterOf, mayBeKey, mayHaveKeyWithin, selectKeys } from "#lib/tables/formats/key-filter";
import { builderFor, lastJob, ownFolder, upTo } from "../../../support/backends.js";
import { duckdb } from "../duckdb-values.js";
import { failure } from "../saved-files.js";
import { answersOf, expectAnswers, filteredTable } from "./filtered-table.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

const bytesRead = () => lastJob(session).stages.reduce((sum, stage) => sum + stage.inputBytes, 0);

async function written(sql: string, options = {}) {
  const path = join(ownFolder(), "t");
  await session.sql(sql).write.parquet(path, options);
  return session.read.parquet(path);
}

test("a filter in the scan keeps the rows that a filter in memory keeps", async () => {
  const [table, path] = [filteredTable(session).cache(), join(ownFolder(), "t")];
  await table.write.parquet(path);
  await expectAnswers(await session.read.parquet(path), await answersOf(table));
});

test("a condition that can fail sees the rows that it would without the scan, and fails in its own words", async () => {
  const table = await written("SELECT id, IF(id < 500, string(id % 2), 'x') AS text FROM range(1000)");
  expect(await table.where("id < 500 AND int(text) = 1").count()).toBe(250);
  expect(await failure(table.where("int(text) = 1 AND id % 2 = 7").count())).toMatch(
    /^CAST_INVALID_INPUT: (?!.*damaged)/,
  );
});

test("conditions may mix the columns of files and of folders, and name columns that a file lacks", async () => {
  const path = join(ownFolder(), "t");
  await session.sql("SELECT int(id) AS id, 1 AS part FROM range(10)").write.partitionBy("part").parquet(path);
  await session.sql("SELECT id, 'x' AS added FROM range(10)").write.parquet(join(path, "part=2"));
  const table = await session.read.parquet(path);
  const rows = (condition: string) => table.where(condition).select("part", "id").collectArrays();
  expect(await rows("id = part * 2")).toEqual([
    [1, 2],
    [2, 4],
  ]);
  expect(await rows("abs(part) = 1 AND added IS NULL AND id > 8")).toEqual([[1, 9]]);
  expect(await rows("added LIKE '_' AND id < 1")).toEqual([[2, 0]]);
});

test("the other columns are not fetched where no row passes", async () => {
  const table = await written("SELECT id % 2 AS bit, md5(string(id)) AS text FROM range(5000)");
  await table.where("bit != 1").collect();
  const all = bytesRead();
  expect(await table.where("bit != 1 AND bit != 0").collect()).toEqual([]);
  expect(bytesRead()).toBeLessThan(all / 20);
});

test("a Bloom filter rules out a row group whose bounds do not", async () => {
  const path = join(ownFolder(), "duck.parquet");
  const columns = "k::int AS i, k AS l, k::double AS d, k::float AS f, k::decimal(8, 2) AS p, k::varchar AS s";
  await duckdb.run(`COPY (SELECT ${columns} FROM (SELECT range % 50 * 2 AS k FROM range(4000))) TO '${path}'`);
  const table = await session.read.parquet(path);
  for (const [column, type] of table.dtypes) {
    const count = (...values: number[]) =>
      table.where(`${column} IN (${values.map((value) => `CAST(${value} AS ${type})`)})`).count();
    expect([column, await count(31, 33), bytesRead()]).toEqual([column, 0, 0]);
    expect([await count(0), await count(31, 32), await count(98)]).toEqual([80, 80, 80]);
  }
});

describe("a filter of keys", () => {
  const filterOf = (type: typeof INT, keys: (number | bigint | string | null)[]) =>
    keyFilterOf(type, [vectorOf(type, keys)])!;

  test.each([
    ["close integers", INT, [-70, null, 0, 31, 32, 900]],
    ["distant integers", LONG, upTo(500).map((i) => i * 2 ** 33 - 2 ** 40)],
    ["integers beyond a double", LONG, [2n ** 60n, 5, -(2n ** 62n)]],
    ["strings", STRING, ["", "a", null, "😀", "\uffff"]],
  ])("keeps every one of some %s, and drops null and most others", (_, type, keys) => {
    const filter = filterOf(type, keys);
    const others = upTo(200).map((i) => (type === STRING ? `b${i}` : i + 100));
    const kept = [...selectKeys(filter, vectorOf(type, [...keys, ...others]))];
    const present = [...keys.keys()].filter((i) => keys[i] !== null);
    expect(kept.filter((row) => row < keys.length)).toEqual(present);
    expect(kept.length).toBeLessThan(present.length + 10);
    for (const i of present)
      expect(mayBeKey(filter, keys[i]!) && mayHaveKeyWithin(filter, type, keys[i], keys[i])).toBe(true);
  });

  test("knows the gaps of a bitmap, and that no keys match nothing", () => {
    const filter = filterOf(
      INT,
      upTo(300).map((i) => i * 50),
    );
    for (let low = -3; low < 160; low++) {
      for (const high of [low, low + 7, low + 40]) {
        expect(mayHaveKeyWithin(filter, INT, low, high)).toBe(
          [0, 50, 100, 150].some((key) => low <= key && key <= high),
        );
      }
    }
    expect(mayHaveKeyWithin(filterOf(INT, [null]), INT)).toBe(false);
    expect(selectKeys(filterOf(INT, []), vectorOf(INT, [0, null]))).toHaveLength(0);
  });
});
