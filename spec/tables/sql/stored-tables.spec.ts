import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Session } from "lineal";
import { afterAll, beforeEach, describe, expect, it } from "vitest";
import { refusal, testSession } from "../dataframe/people.ts";

const root = mkdtempSync(path.join(tmpdir(), "lineal-tables-"));
afterAll(() => rmSync(root, { recursive: true }));

const session = testSession();
const run = (text: string, parameters?) => session.sql(text, parameters).collectArrays();
const rows = async (text: string) => (await run(text)).sort();
const failure = (text: string) =>
  (async () => run(text))().then(
    () => "none",
    (error) => error.code,
  );

let [folder, warehouse] = ["", ""];
beforeEach(() => {
  folder = mkdtempSync(path.join(root, "test-"));
  session.conf.set("sql.warehouse.dir", (warehouse = path.join(folder, "warehouse")));
});
const another = () => Session.builder().master("inline").config("sql.warehouse.dir", warehouse).create();

describe("a stored table", () => {
  it("is made, filled, overwritten, listed and dropped", async () => {
    await run("CREATE TABLE Trips (id INT, zone STRING) USING parquet");
    expect(await rows("SELECT * FROM trips")).toEqual([]);
    await run("INSERT INTO trips VALUES (1, 'a'), (?, ?)", [2, "b'; --"]);
    await run(
      "WITH next AS (SELECT id + 2, zone FROM trips WHERE id = 1) INSERT INTO default.TRIPS SELECT * FROM next",
    );
    expect(await rows("SELECT trips.* FROM default.trips")).toEqual([
      [1, "a"],
      [2, "b'; --"],
      [3, "a"],
    ]);
    await run("INSERT OVERWRITE TABLE trips SELECT * FROM trips WHERE id > 2");
    expect(await session.table("trips").collect()).toEqual([{ id: 3, zone: "a" }]);
    expect(await run("SHOW TABLES")).toEqual([["default", "trips", false]]);
    expect(session.catalog.listTables()).toEqual([{ name: "trips", isTemporary: false }]);

    expect(await failure("CREATE TABLE trips (x INT)")).toBe("TABLE_OR_VIEW_ALREADY_EXISTS");
    await run("CREATE TABLE IF NOT EXISTS trips AS SELECT 1 AS x");
    await run("CREATE OR REPLACE TABLE trips AS SELECT id * 2 AS twice FROM trips");
    expect(await session.table("trips").collect()).toEqual([{ twice: 6 }]);
    await run("TRUNCATE TABLE trips");
    expect(await rows("SELECT twice FROM trips")).toEqual([]);
    expect(await failure("DROP VIEW trips")).toBe("WRONG_COMMAND_FOR_OBJECT_TYPE");
    await run("DROP TABLE trips");
    await run("DROP TABLE IF EXISTS trips");
    expect([await failure("DROP TABLE trips"), readdirSync(warehouse)]).toEqual(["TABLE_OR_VIEW_NOT_FOUND", []]);
  });

  it.each(["parquet", "csv", "json", "avro", "arrow"])(
    "keeps values and types as %s for a later session",
    async (format) => {
      const values = `SELECT * FROM VALUES ('s', 1Y, 1.50, TIMESTAMP '2024-01-01 01:02:03.456789', '007'), ('', NULL, NULL, NULL, ''),
      (NULL, 2Y, -2.25, NULL, NULL), (' a,"b;\n', 3Y, 0, NULL, 'x/../y') t(s, b, d, t, p)`;
      await run(`CREATE TABLE kept USING ${format} PARTITIONED BY (p) AS ${values}`);
      const later = another();
      const shown = (from: string) => `SELECT s, b, d, string(t), p FROM ${from} ORDER BY b`;
      expect(later.table("kept").dtypes).toEqual(session.sql(values).dtypes);
      expect(await later.sql(shown("kept")).collectArrays()).toEqual(await run(shown(`(${values})`)));
      await later.stop();
    },
  );

  it("overwrites the partitions that a statement names", async () => {
    await run("CREATE TABLE t (y INT, v INT, m STRING) PARTITIONED BY (y, m)");
    await run("INSERT INTO t VALUES (1, 2023, 'a'), (2, 2024, 'a'), (3, 2024, 'b'), (4, NULL, 'b')");
    await run("INSERT OVERWRITE t PARTITION (y = '2024', m) VALUES (5, 'c')");
    await run("INSERT INTO t PARTITION (m = 'c', y = 2023) VALUES (6)");
    await run("INSERT OVERWRITE t PARTITION (y = NULL, m = 'b') SELECT 1 WHERE false");
    expect(await rows("FROM t")).toEqual([
      [1, 2023, "a"],
      [5, 2024, "c"],
      [6, 2023, "c"],
    ]);
    expect((await run("SHOW PARTITIONS t")).flat()).toEqual(["y=2023/m=a", "y=2023/m=c", "y=2024/m=c"]);
    await run("SET sql.sources.partitionOverwriteMode = dynamic");
    await run("INSERT OVERWRITE t PARTITION (y = 2023, m) VALUES (7, 'c')");
    await run("RESET sql.sources.partitionOverwriteMode");
    expect(await rows("SELECT v FROM t")).toEqual([[1], [5], [7]]);
    await run("INSERT OVERWRITE t PARTITION (m = 'c') SELECT 1, 1 WHERE false");
    await run("INSERT OVERWRITE t PARTITION (y = 2023) SELECT 1, 'a' WHERE false");
    expect(await rows("FROM t")).toEqual([]);
    expect((await run("DESCRIBE t")).map(([name]) => name)).toEqual([
      "v",
      "y",
      "m",
      "# Partition Information",
      "# col_name",
      "y",
      "m",
    ]);
    expect(await failure("INSERT INTO t PARTITION (v = 1) VALUES (1, 'a')")).toBe("UNRESOLVED_COLUMN");
  });

  it("is filtered as it is read", async () => {
    await run("CREATE TABLE t PARTITIONED BY (p) AS SELECT id % 3 AS p, id, string(id) AS s FROM range(100)");
    expect(await rows("SELECT s FROM t WHERE id + p < 5 AND input_file_name() NOT LIKE '%p=1%'")).toEqual([
      ["0"],
      ["2"],
      ["3"],
    ]);
    expect(await rows("SELECT p FROM t JOIN VALUES (7L), (500L) v(id) USING (id)")).toEqual([[1]]);
  });

  it("assigns values as Spark does", async () => {
    await run("CREATE TABLE t (i INT, s STRING, d DECIMAL(4,1), t TIMESTAMP, st STRUCT<a: INT, b: STRING>, b BOOLEAN)");
    const REFUSED = "INCOMPATIBLE_DATA_FOR_TABLE";
    for (const [column, value, expected] of [
      ["i", "1.9", "1"],
      ["i", "'1'", REFUSED],
      ["i", "3000000000", "CAST_OVERFLOW"],
      ["i", "true", REFUSED],
      ["s", "1.50", "1.50"],
      ["s", "X'41'", "A"],
      ["s", "array(1)", REFUSED],
      ["d", "1.25", "1.3"],
      ["t", "DATE '2024-01-01'", "2024-01-01 00:00:00"],
      ["t", "'2024-01-01'", REFUSED],
      ["t", "1", REFUSED],
      ["st", "named_struct('b', 1, 'a', 'x')", "{1, x}"],
      ["st", "named_struct('b', 'x', 'a', 1)", REFUSED],
      ["st", "named_struct('a', 1)", REFUSED],
      ["b", "1", REFUSED],
    ]) {
      const code = await failure(`INSERT OVERWRITE t (${column}) SELECT ${value}`);
      expect([value, code === "none" ? (await run(`SELECT string(${column}) FROM t`))[0]![0] : code]).toEqual([
        value,
        expected,
      ]);
    }
    await run("INSERT OVERWRITE t BY NAME SELECT named_struct('b', 'x', 'a', 1) AS ST, 2 AS i");
    expect(await run("SELECT i, st, s FROM t")).toEqual([[2, { a: 1, b: "x" }, null]]);
    expect(await failure("INSERT INTO t BY NAME SELECT 1 AS other")).toBe(REFUSED);
    expect(await failure("INSERT INTO t VALUES (1)")).toBe("INSERT_COLUMN_ARITY_MISMATCH");
    expect(await failure("INSERT INTO t (i, I) VALUES (1, 2)")).toBe("COLUMN_ALREADY_EXISTS");
  });

  it("keeps the lengths and the comments of its columns", async () => {
    await run("CREATE TABLE t (m MAP<INT, ARRAY<INT>>, `a,b` VARCHAR(2) NOT NULL COMMENT 'short', comment CHAR(1))");
    await run("INSERT INTO t VALUES (NULL, '😀b   ', NULL)");
    await expect(run("INSERT INTO t VALUES (NULL, 'a', 10)")).rejects.toThrow('"comment" takes at most 1 characters');
    expect(await run("FROM t")).toEqual([[null, "😀b", null]]);
    expect((await run("DESCRIBE t")).slice(1)).toEqual([
      ["a,b", "varchar(2)", "short"],
      ["comment", "char(1)", null],
    ]);
  });

  it("takes the spaces at the end of a CHAR to mean nothing, also in a partition column", async () => {
    await run("CREATE TABLE t (a CHAR(4), v VARCHAR(4)) PARTITIONED BY (p CHAR(3))");
    await run("INSERT INTO t VALUES ('ab', 'ab', 'ab '), ('ab  ', 'ab ', 'ab')");
    expect(await run("SELECT count(*), count(DISTINCT v) FROM t WHERE a = 'ab' AND a = p")).toEqual([[2, 2]]);
    await expect(run("INSERT INTO t PARTITION (p = 'long') VALUES ('', '')")).rejects.toThrow("at most 3");
  });

  it.each(["decimalSeparator ','", "comment '#'", "skipRows 1", "pathGlobFilter '*.csv'"])(
    "can only be read with the option %s, which a write would not follow",
    async (option) => {
      const table = `USING csv OPTIONS (sep ';', header false, ${option})`;
      writeFileSync(path.join(folder, "a.csv"), "7\n7\n");
      await run(`CREATE TABLE t (x DOUBLE) ${table} LOCATION '${path.join(folder, "a.csv")}'`);
      expect(await run("SELECT max(x) FROM t")).toEqual([[7]]);
      for (const text of [
        "INSERT INTO t VALUES (1.234)",
        "TRUNCATE TABLE t",
        `CREATE TABLE u (x DOUBLE) ${table}`,
        `CREATE TABLE u ${table} AS SELECT 1.234 AS x`,
      ])
        expect(await failure(text)).toBe("UNSUPPORTED_INSERT");
    },
  );

  it("may read the folder of another table, but not write there", async () => {
    const location = `LOCATION '${path.join(warehouse, "t")}'`;
    await run("CREATE TABLE t AS SELECT 1 AS x");
    await run(`CREATE TABLE u ${location}`);
    expect(await failure("INSERT OVERWRITE u VALUES (2)")).toBe("INVALID_LOCATION");
    expect(await failure(`CREATE OR REPLACE TABLE v ${location} AS SELECT 2 AS y`)).toBe("INVALID_LOCATION");
    expect(await run("FROM t UNION ALL FROM u")).toEqual([[1], [1]]);
  });

  it("is left as it was by a write that fails", async () => {
    await run("CREATE TABLE t (id INT NOT NULL)");
    await run("INSERT INTO t VALUES (1)");
    await expect(run("INSERT OVERWRITE t VALUES (2), (NULL)")).rejects.toThrow('"id" is NOT NULL');
    expect(await failure("CREATE OR REPLACE TABLE t AS SELECT 1 / (id - 1) AS x FROM t")).toBe("DIVIDE_BY_ZERO");
    expect(await failure("CREATE TABLE u USING csv OPTIONS (headr true) AS SELECT 1 AS x")).toBe("UNKNOWN_OPTION");
    expect([await run("FROM t"), readdirSync(warehouse)]).toEqual([[[1]], ["t"]]);
  });

  it("is listed after an overwrite that was killed halfway, and a killed drop is finished later", async () => {
    await run("CREATE TABLE t AS SELECT 1 AS x");
    const staging = path.join(warehouse, ".lineal-staging-00000000-1-0123456789abcdef");
    for (const left of [path.join(staging, "output"), path.join(warehouse, ".dropped-0123456789abcdef")])
      mkdirSync(left, { recursive: true });
    writeFileSync(path.join(staging, "target"), "t");
    renameSync(path.join(warehouse, "t"), path.join(staging, "previous"));
    utimesSync(staging, 0, 0);
    expect(await run("SHOW TABLES")).toEqual([["default", "t", false]]);
    await run("DROP TABLE t");
    expect(readdirSync(warehouse)).toEqual([path.basename(staging)]);
  });

  it("keeps any name inside the warehouse", async () => {
    const names = ["../up", "..", "/abs", "a b*", "%2e", "_x=1", "é"];
    for (const name of names) await session.sql("SELECT ? AS name", [name]).write.saveAsTable(name);
    for (const name of names) expect(await session.table(name).collect()).toEqual([{ name }]);
    expect(session.catalog.listTables().map(({ name }) => name)).toEqual(names.toSorted());
    await run("DROP TABLE `..`");
    expect([readdirSync(folder), readdirSync(warehouse).length]).toEqual([["warehouse"], names.length - 1]);
    await expect(session.sql("SELECT 1").write.saveAsTable("")).rejects.toMatchObject({ code: "INVALID_TABLE_NAME" });
  });

  it("does not touch a folder that is no table, nor the files at a LOCATION", async () => {
    mkdirSync(path.join(warehouse, "mine"), { recursive: true });
    expect(await failure("CREATE OR REPLACE TABLE mine AS SELECT 1 AS x")).toBe("LOCATION_ALREADY_EXISTS");
    expect(await failure(`CREATE TABLE t (x INT) LOCATION '${folder}'`)).toBe("INVALID_LOCATION");

    const outside = path.join(folder, "outside");
    await session.sql("SELECT 'a' AS s, 1 AS p").write.partitionBy("p").csv(outside, { sep: ";", header: true });
    await run(
      `CREATE TABLE t USING csv OPTIONS (sep ';', header true, inferSchema true, compression 'gzip') LOCATION '${outside}'`,
    );
    await run("INSERT INTO t VALUES ('b;', 2)");
    expect(await rows("SELECT *, input_file_name() LIKE '%.gz' FROM t")).toEqual([
      ["a", 1, false],
      ["b;", 2, true],
    ]);
    expect(await run("DESCRIBE EXTENDED t")).toContainEqual(["Type", "EXTERNAL", ""]);
    expect(await failure(`CREATE TABLE u LOCATION '${outside}' AS SELECT 1 AS x`)).toBe("PATH_EXISTS");
    await run("DROP TABLE t");
    expect(await (await session.read.csv(outside, { sep: ";" })).count()).toBe(2);
  });

  it("shows its latest rows through DataFrames, views and caches", async () => {
    await run("CREATE TABLE t AS SELECT 1 AS x");
    const table = session.table("t");
    session.sql("CREATE TEMP VIEW total AS SELECT sum(x) FROM t");
    await run("CACHE TABLE t");
    await run("CACHE TABLE total");
    await run("INSERT INTO t VALUES (2)");
    expect([await table.count(), await run("FROM total"), session.catalog.isCached("t")]).toEqual([2, [[3]], true]);
    await run("CREATE OR REPLACE TABLE t AS SELECT 'a' AS s, 7 AS x");
    expect(await run("FROM total")).toEqual([[7]]);
    await expect(table.count()).rejects.toMatchObject({ code: "TABLE_CHANGED" });
    session.catalog.dropTempView("total");
  });

  it("is hidden by a view, except under the name of the default database", async () => {
    await run("CREATE TABLE t AS SELECT named_struct('a b', 1) AS s");
    session.sql("CREATE TEMP VIEW t AS SELECT 'view'");
    await run("INSERT INTO default.t VALUES (DEFAULT)");
    expect([await run("FROM t"), await run("FROM default.t")]).toEqual([
      [["view"]],
      expect.arrayContaining([[{ "a b": 1 }], [null]]),
    ]);
    await run("DROP TABLE default.t");
    expect([session.catalog.dropTempView("t"), session.catalog.tableExists("t")]).toEqual([true, false]);
  });

  it("is written by a DataFrame's writer", async () => {
    const one = session.sql("SELECT 'p' AS k, 1 AS v");
    await one.write.format("json").mode("append").partitionBy("k").saveAsTable("t");
    await expect(one.write.saveAsTable("t")).rejects.toMatchObject({ code: "TABLE_OR_VIEW_ALREADY_EXISTS" });
    await one.write.mode("ignore").saveAsTable("t");
    await Promise.all([one.write.mode("append").saveAsTable("t"), session.sql("SELECT 2, 'q'").write.insertInto("t")]);
    expect(await rows("FROM t")).toEqual([
      [1, "p"],
      [1, "p"],
      [2, "q"],
    ]);
    await expect(one.write.format("csv").mode("append").saveAsTable("t")).rejects.toThrow("has json, not csv");
    await expect(one.select("v").write.mode("append").saveAsTable("t")).rejects.toThrow("is given 1 columns");
    await session.table("t").limit(0).write.mode("overwrite").insertInto("t");
    expect(session.catalog.listColumns("t").map(({ name }) => name)).toEqual(["v", "k"]);
    await one.write.mode("overwrite").saveAsTable("t");
    expect(await session.table("t").collect()).toEqual([{ k: "p", v: 1 }]);
  });

  it("keeps the rows of two sessions that both find it missing", async () => {
    const other = another();
    await Promise.all(
      [session, other].map((each, i) => each.sql("SELECT ? AS x", [i]).write.mode("append").saveAsTable("t")),
    );
    await Promise.all(
      [session, other].map((each) => each.sql("CREATE TABLE IF NOT EXISTS u AS SELECT 1 AS x").collect()),
    );
    expect([await rows("FROM t"), await rows("FROM u")]).toEqual([[[0], [1]], [[1]]]);
    await other.stop();
  });

  it("says when its description is damaged or from a newer version, and can still be dropped", async () => {
    await run("CREATE TABLE t (x INT)");
    const file = path.join(warehouse, "t", "_lineal-table.json");
    writeFileSync(file, readFileSync(file, "utf8").replace('"version":1', '"version":2'));
    expect(refusal(() => session.table("t"))).toContain("from a newer Lineal");
    writeFileSync(file, "{");
    expect(refusal(() => session.table("t"))).toContain("is damaged");
    await run("DROP TABLE t");
    expect(existsSync(file)).toBe(false);
  });
});

describe("statements that nobody awaits", () => {
  it("run in order, before the next action and before the session stops", async () => {
    const own = another();
    own.sql("CREATE TABLE t AS SELECT 1 AS x");
    expect(own.catalog.tableExists("t")).toBe(true);
    own.sql("INSERT INTO t SELECT x + 1 FROM t");
    own.sql("CREATE OR REPLACE TABLE t AS SELECT sum(x) AS y FROM t");
    expect(await own.table("t").rdd.collect()).toEqual([{ y: 3 }]);
    own.sql("INSERT INTO t SELECT * FROM t");
    own.createDataFrame(own.table("t").rdd, "y BIGINT").createTempView("through_rdd");
    own.sql("INSERT INTO t SELECT * FROM through_rdd LIMIT 1");
    own.sql("CREATE TABLE u AS SELECT * FROM t");
    own.sql("DROP TABLE t");
    await own.stop();
    expect([await run("FROM u"), session.catalog.tableExists("t")]).toEqual([[[3], [3], [3]], false]);
  });

  it("give their failure to the next action, and stop the statements between", async () => {
    await run("CREATE TABLE t AS SELECT 0 AS x");
    session.sql("INSERT INTO t SELECT 1 / x FROM t");
    session.sql("TRUNCATE TABLE t");
    expect(await failure("FROM t")).toBe("DIVIDE_BY_ZERO");
    expect(await run("FROM t")).toEqual([[0]]);
  });
});
