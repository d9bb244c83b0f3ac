import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { parseSchema } from "#lib/tables/columns/ddl";
import { schemaToDdl } from "#lib/tables/columns/type-names";
import type { Value } from "#lib/tables/columns/value";
import { openTable, type TableLocation } from "#lib/tables/formats/open-table";
import { writeTable } from "#lib/tables/formats/write-table";
import { builderFor, lastJob, ownFolder, ownSession, upTo } from "../../../support/backends.js";
import { batchesOf, scanned } from "../../../support/sources.js";
import { duckdb, duckRows } from "../duckdb-values.js";

const session = builderFor("local[2]").create();
afterAll(() => session.stop());

const open = (paths: string, more: Partial<TableLocation> = {}) =>
  openTable(session.context, { format: "parquet", paths, ...more });

async function fromDuckDB(select: string, options = "", path = join(ownFolder(), "duck.parquet")) {
  await duckdb.run(`COPY (${select}) TO '${path}' (FORMAT parquet ${options})`);
  return path;
}

async function fromLineal(ddl: string, rows: Value[][], options = {}) {
  const [path, schema] = [join(ownFolder(), "table"), parseSchema(ddl)];
  await writeTable(batchesOf(session, schema, rows), schema, { format: "parquet", path, mode: "error", options });
  return path;
}

/** Much quicker than `toEqual` on tens of thousands of rows. */
const printed = (rows: Value[][]) =>
  JSON.stringify(rows, (_, value) => (typeof value === "bigint" ? `${value}n` : value));

describe("files that DuckDB wrote", () => {
  const select = (rows: number) => `SELECT i::int AS int, (i - 9999) * 922337203685 AS long, hash(i) AS unsigned,
    (i % 200)::utinyint AS tiny, (i * 40000)::uinteger AS uint, i / 7 AS double, (i % 9)::float AS float, i % 3 = 0 AS flag,
    CASE WHEN i % 5 > 0 THEN 'state ' || i % 50 END AS state, 'é' || i AS name, CASE WHEN i > 18000 THEN i END AS late,
    (i / 8)::decimal(9, 3) AS small, (-i * 1e20)::decimal(38, 4) AS large, DATE '1969-01-01' + i::int AS day,
    make_timestamp(i * 1000001) AS time, make_timestamp(i)::timestamp_ns AS nanos, md5(i::text)::uuid AS id,
    CASE WHEN i % 7 > 0 THEN [{'a': i, 'b': range(i % 3)}, NULL] END AS nested, map([i], ['x']) AS map FROM range(${rows}) t(i)`;

  test.each([
    ["snappy", "V1", 20_000],
    ["zstd", "V2", 20_000],
    ["gzip", "V1", 300],
    ["brotli", "V2", 300],
    ["lz4_raw", "V1", 300],
    ["snappy", "V1", 0],
  ])("%s, %s, %i rows", async (codec, version, rows) => {
    const path = await fromDuckDB(select(rows), `, COMPRESSION ${codec}, PARQUET_VERSION ${version}`);
    const source = await open(path);
    expect(printed(await scanned(source)) === printed(await duckRows(`FROM '${path}'`, source.schema))).toBe(true);
  });

  test("nanoseconds are not dropped unless that is asked for", async () => {
    const path = await fromDuckDB("SELECT '1969-12-31 23:59:59.999999999'::timestamp_ns AS t");
    await expect(scanned(await open(path))).rejects.toMatchObject({
      code: "NANOSECONDS_LOST",
      message: expect.stringContaining('"t"'),
    });
    expect(await scanned(await open(path, { options: { nanoseconds: "truncate" } }))).toEqual([[-1]]);
    expect((await open(path, { options: { nanoseconds: "long" } })).schema[0]!.type.kind).toBe("long");
  });

  test("a NaN is found although the statistics leave it out", async () => {
    const source = await open(await fromDuckDB("SELECT unnest(['1', 'nan', '2']::double[]) AS x"));
    expect(await scanned(source, { filters: [{ kind: ">", column: 0, value: 5 }] })).toContainEqual([NaN]);
  });
});

describe("reading less", () => {
  const rows = upTo(4000).map((i) => [i, `row ${i} of a table`, i < 1000 ? null : i % 2]);
  const table = () => fromLineal("id int, text string, bit int", rows, { rowGroupRows: 1000 });
  const bytesRead = () => lastJob(session).stages[0]!.inputBytes;

  test("only the columns asked for", async () => {
    const source = await open(await table());
    await scanned(source);
    const all = bytesRead();
    expect(await scanned(source, { columns: [2] })).toEqual(rows.map((row) => [row[2]]));
    expect(bytesRead()).toBeLessThan(all / 10);
    expect(await scanned(source, { columns: [] })).toHaveLength(4000);
    expect(bytesRead()).toBe(0);
  });

  test("only the row groups that may match", async () => {
    const source = await open(await table());
    expect(await scanned(source, { filters: [{ kind: ">=", column: 0, value: 3000 }] })).toEqual(rows.slice(3000));
    expect(await scanned(source, { filters: [{ kind: "in", column: 0, values: [-1, 1500] }] })).toEqual(
      rows.slice(1000, 2000),
    );
    expect(await scanned(source, { filters: [{ kind: "isNull", column: 2 }] })).toEqual(rows.slice(0, 1000));
    expect(await scanned(source, { filters: [{ kind: "<", column: 1, value: "row" }] })).toEqual([]);
  });

  test("each row group once, however the file is split", async () => {
    const { context } = ownSession("inline", { "sql.files.maxPartitionBytes": 3000 });
    const source = await openTable(context, { format: "parquet", paths: await table() });
    expect(source.scan({ columns: [], filters: [] }).getNumPartitions()).toBeGreaterThan(4);
    expect(await scanned(source)).toEqual(rows);
  });
});

test("a column that outgrows its dictionary carries on plain", async () => {
  const rows = upTo(70_000).map((i) => [i < 33_000 ? "same" : `${i}`.padEnd(40, "."), i === 50_000 ? -0 : i % 3]);
  const path = await fromLineal("text string, x double", rows);
  const source = await open(path);
  const read = await scanned(source);
  expect(printed(read) === printed(rows)).toBe(true);
  expect(read[50_000]![1]).toBe(-0);
  expect(printed(await duckRows(`FROM '${path}/*.parquet'`, source.schema)) === printed(rows)).toBe(true);
});

describe("files whose schemas differ", () => {
  async function folderOf(...selects: string[]) {
    const folder = ownFolder();
    for (const [i, select] of selects.entries()) await fromDuckDB(select, "", join(folder, `${i}.parquet`));
    return folder;
  }

  test("are merged", async () => {
    const source = await open(
      await folderOf(
        "SELECT 1 AS id, 2::bigint AS fee, {'a': 1} AS s",
        "SELECT 0.5::double AS Fee, 'x' AS note, {'b': 2} AS s",
      ),
    );
    expect(schemaToDdl(source.schema)).toBe("id INT, fee DOUBLE, s STRUCT<a: INT, b: INT>, note STRING");
    expect(await scanned(source)).toEqual([
      [1, 2, [1, null], null],
      [null, 0.5, [null, 2], "x"],
    ]);
  });

  test("or refused, with the file and the column", async () => {
    await expect(open(await folderOf("SELECT 1 AS id", "SELECT 'x' AS id"))).rejects.toThrow(
      /"id" is string in .*1\.parquet, but int/,
    );
  });

  test.each([
    ["id bigint, amount decimal(12, 3)", undefined],
    ["id string", /"id".*holds int and not string/],
    ["id tinyint", /300 does not fit tinyint/],
    ["amount decimal(9, 0)", /holds decimal\(4,1\)/],
    ["absent int NOT NULL", /missing or has nulls/],
  ])("the given schema %s", async (ddl, complaint) => {
    const source = await open(await folderOf("SELECT 300 AS id, 1.5::decimal(4, 1) AS amount"), {
      schema: parseSchema(ddl),
    });
    if (complaint) await expect(scanned(source)).rejects.toThrow(complaint);
    else expect(await scanned(source)).toEqual([[300, 1500]]);
  });
});

describe("errors", () => {
  test.each(["", "a,b\n1,2\n"])("a file that holds %j", async (contents) => {
    const path = join(ownFolder(), "wrong.parquet");
    writeFileSync(path, contents);
    await expect(open(path)).rejects.toMatchObject({ code: "NOT_PARQUET", message: expect.stringContaining(path) });
  });

  test("a changed byte fails its page's checksum", async () => {
    const folder = await fromLineal(
      "id int",
      upTo(100).map((i) => [i]),
      { compression: "none" },
    );
    const path = join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(".parquet"))!,
    );
    writeFileSync(path, readFileSync(path).with(200, 99));
    await expect(scanned(await open(path))).rejects.toMatchObject({
      code: "CORRUPT_PARQUET",
      message: expect.stringContaining("checksum"),
    });
  });

  test("half a surrogate pair is not replaced", () =>
    expect(fromLineal("text string", [["\ud83d"]])).rejects.toMatchObject({ code: "INVALID_UTF8_STRING" }));
});
