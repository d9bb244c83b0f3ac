import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { col, expr, udf } from "lineal/functions";
import { afterAll, describe, expect, it } from "vitest";
import { PEOPLE, Person, refusal, testSession } from "../dataframe/people.ts";

const session = testSession();
const people = session.createDataFrame(PEOPLE, Person);
people.createTempView("People");
const rows = (text: string, parameters?) => session.sql(text, parameters).collectArrays();

const folder = mkdtempSync(path.join(tmpdir(), "lineal-sql-"));
const file = path.join(folder, "scores.csv");
writeFileSync(file, "id,score\n1,10\n2,30\n");
afterAll(() => rmSync(folder, { recursive: true }));

describe("queries", () => {
  it("mixes with the DataFrame API", async () => {
    const result = session
      .sql("SELECT NAME, age FROM people")
      .where("age < 40")
      .selectExpr("upper(name) AS loud", "age");
    expect(await result.withColumn("next", expr("age + 1")).collect()).toEqual([{ loud: "ADA", age: 36, next: 37 }]);
    expect(await session.table("PEOPLE").select("people.id").count()).toBe(4);
  });

  it("takes parameters as values and never as text", async () => {
    const hostile = "x' OR '1' = '1";
    expect(await rows("SELECT ?, count(*) FROM people WHERE name = ?", [hostile, hostile])).toEqual([[hostile, 0]]);
    expect(await rows("SELECT :a + :a, :when, :none", { a: 2, when: new Date(5), none: null })).toEqual([
      [4, new Date(5), null],
    ]);
    expect(refusal(() => session.sql("SELECT :toString", {}))).toMatch(/toString/);
    expect(refusal(() => session.sql("SELECT ?", [undefined]))).toMatch(/parameter 1, not undefined/);
  });

  it("calls registered functions", async () => {
    const suffix = "!";
    const shout = session.udf.register("Shout", (text: string) => text + suffix);
    session.udf.register(
      "twice",
      udf((n: number) => 2 * n, "int"),
    );
    expect(await rows("SELECT SHOUT(name), twice(id) FROM people LIMIT 1")).toEqual([["Ada!", 2]]);
    expect(await people.select(shout("name")).first()).toEqual({ "Shout(name)": "Ada!" });
    expect(session.catalog.listFunctions()).toContainEqual({ name: "Shout", isTemporary: true });
    expect(["twice", "SUM", "nope"].map((name) => session.catalog.functionExists(name))).toEqual([true, true, false]);
  });
});

describe("a file in place", () => {
  const from = `csv.\`${file}\``;

  it("is opened by the first action, and further steps wait with it", async () => {
    const before = session.status.jobs().length;
    const scores = session.sql(`SELECT * FROM ${from}`);
    const best = people.join(scores, "id").filter(scores.col("score").gt(10)).select("name").cache();
    const [rdd, misspelt] = [best.rdd, scores.select("scor")];
    expect(session.status.jobs()).toHaveLength(before);
    expect(refusal(() => scores.schema)).toMatch(/^SCHEMA_PENDING.*scores.csv/);
    expect(await Promise.all([rdd.collect(), best.collect()])).toEqual([[{ name: "Alan" }], [{ name: "Alan" }]]);
    expect([scores.columns, best.storageLevel]).toEqual([["id", "score"], "MEMORY_AND_DISK"]);
    await expect(misspelt.ready()).rejects.toThrow(/Did you mean .score./);
  });

  it("reads the views of the moment when it was written", async () => {
    session.sql("CREATE TEMP VIEW bonus AS SELECT 1 AS extra");
    const waiting = session.sql(`SELECT sum(score + extra) FROM ${from}, bonus`);
    session.sql("CREATE OR REPLACE TEMP VIEW bonus AS SELECT 100 AS extra");
    expect(await waiting.collectArrays()).toEqual([[42]]);
  });

  it("is looked for again after a failure", async () => {
    const late = path.join(folder, "late.json");
    const waiting = session.sql(`SELECT a FROM json.\`${late}\``);
    await expect(waiting.collect()).rejects.toThrow(/late.json/);
    writeFileSync(late, '{"a":1}');
    expect(await waiting.collect()).toEqual([{ a: 1 }]);
  });

  it("can stand behind a view", async () => {
    session.sql(
      `CREATE TEMPORARY VIEW typed (id STRING, score DOUBLE) USING csv OPTIONS (path '${file}', header true)`,
    );
    expect(await rows("SELECT * FROM typed LIMIT 1")).toEqual([["1", 10]]);
  });
});

describe("views", () => {
  it("are created, listed and dropped", async () => {
    session.sql("CREATE TEMPORARY VIEW young (who) AS SELECT name FROM people WHERE age < 40");
    expect(await rows("SELECT who FROM young")).toEqual([["Ada"]]);
    expect(refusal(() => people.createTempView("YOUNG"))).toMatch(/^TEMP_TABLE_OR_VIEW_ALREADY_EXISTS/);
    expect(await rows("SHOW TABLES LIKE 'y*g|peo*'")).toEqual([
      ["", "People", true],
      ["", "young", true],
    ]);
    expect([await rows("DESCRIBE young"), await rows("SHOW COLUMNS FROM young")]).toEqual([
      [["who", "string", null]],
      [["who"]],
    ]);
    expect(session.sql("DROP VIEW young").columns).toEqual([]);
    session.sql("DROP VIEW IF EXISTS young");
    expect([session.catalog.tableExists("young"), session.catalog.dropTempView("young")]).toEqual([false, false]);
    expect(refusal(() => session.table("peple"))).toMatch(/^TABLE_OR_VIEW_NOT_FOUND.*Did you mean "People"/);
  });

  it("follow the views that they read if made in SQL, and not if made from a DataFrame", async () => {
    session.sql("CREATE TEMP VIEW base AS SELECT 1 AS n");
    session.sql("CREATE TEMP VIEW live AS SELECT n FROM base");
    session.table("base").createTempView("fixed");
    session.table("base").select(col("n").plus(1).as("n")).createOrReplaceTempView("base");
    expect(await rows("SELECT * FROM live, fixed")).toEqual([[2, 1]]);
    expect(refusal(() => session.sql("CREATE OR REPLACE TEMP VIEW base AS SELECT * FROM live"))).toMatch(
      /^RECURSIVE_VIEW/,
    );
    expect(await rows("SELECT * FROM live")).toEqual([[2]]);
  });

  it("are cached and freed", async () => {
    const inputBytes = () =>
      session.status
        .jobs()
        .flatMap((job) => job.stages)
        .reduce((sum, stage) => sum + stage.inputBytes, 0);
    await session.sql(`CACHE TABLE kept AS SELECT * FROM csv.\`${file}\``).collect();
    const before = inputBytes();
    expect(await rows("SELECT max(score) FROM kept")).toEqual([[30]]);
    expect([session.catalog.isCached("kept"), inputBytes()]).toEqual([true, before]);
    session.sql("UNCACHE TABLE kept");
    await rows("SELECT max(score) FROM kept");
    expect(inputBytes()).toBeGreaterThan(before);
    session.catalog.cacheTable("kept", "DISK_ONLY");
    session.sql("CLEAR CACHE");
    expect(session.catalog.isCached("kept")).toBe(false);
  });
});

describe("other statements", () => {
  it("explains and describes", async () => {
    expect((await session.sql("EXPLAIN EXTENDED SELECT 1").first()).plan).toMatch(/Parsed.*Physical/s);
    expect(await rows("SHOW FUNCTIONS LIKE 'collect*'")).toEqual([["collect_list"], ["collect_set"]]);
    expect(await rows("DESCRIBE FUNCTION sum")).toEqual([["Function: sum"], [expect.stringMatching(/^Usage: \w/)]]);
  });

  it("sets and resets", async () => {
    expect(await rows("SET spark.sql.shuffle.partitions = 3")).toEqual([["spark.sql.shuffle.partitions", "3"]]);
    expect(await rows("SET")).toContainEqual(["sql.shuffle.partitions", "3"]);
    session.sql("RESET");
    expect(session.conf.get("sql.shuffle.partitions")).toBeUndefined();
    expect(refusal(() => session.sql("SET sql.shufle.partitions = 3"))).toMatch(/^UNKNOWN_CONFIG_KEY/);
  });
});
