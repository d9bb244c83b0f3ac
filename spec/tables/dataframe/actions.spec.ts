import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import * as t from "io-ts";
import { codecs } from "lineal";
import { col, sum, udf } from "lineal/functions";
import { afterAll, describe, expect, it, vi } from "vitest";
import { PEOPLE, Person, refusal, testSession } from "./people.ts";

const folder = mkdtempSync(path.join(tmpdir(), "lineal-actions-"));
afterAll(() => rmSync(folder, { recursive: true }));

describe.each(["inline", "local[2]"])("on %s", (master) => {
  const session = testSession(master);
  const people = session.createDataFrame(PEOPLE, Person);
  const numbers = session.createDataFrame(session.range(0, 100, 1, 4), t.type({ n: t.Int }));

  it("gives rows in every form", async () => {
    const streamed = [];
    for await (const row of people) streamed.push(row);
    expect([await people.collect(), await people.rdd.collect(), streamed]).toEqual([PEOPLE, PEOPLE, PEOPLE]);
    expect([await people.head(), await people.head(1), await people.take(0)]).toEqual([PEOPLE[0], [PEOPLE[0]], []]);
    expect([await people.count(), await people.isEmpty(), await people.limit(0).isEmpty()]).toEqual([4, false, true]);
    await expect(people.limit(0).first()).rejects.toMatchObject({ code: "EMPTY_COLLECTION" });
  });

  it("runs closures as column functions", async () => {
    const titles = new Map([["Ada", "Countess"]]);
    const formal = udf(
      (name: string, age: number | null) => [titles.get(name) ?? "Dr", String(age)],
      t.array(t.string),
    );
    expect((await people.select(formal("name", "age").as("formal")).collect()).map((row) => row.formal.join())).toEqual(
      ["Countess,36", "Dr,41", "Dr,null", "Dr,72"],
    );
    await expect(people.select(udf(() => "x" as never, "int")()).collect()).rejects.toThrow(/should be an integer/);
  });

  it("computes a cached plan once, for every query that contains it", async () => {
    const calls = session.counter();
    const slow = udf((n: number) => (calls.add(1), n * 2), t.Int as t.Mixed);
    const build = () => numbers.select(slow("n").as("m"));
    const cached = build().cache();
    expect([cached.storageLevel, build().storageLevel, numbers.storageLevel]).toEqual([
      "MEMORY_AND_DISK",
      "MEMORY_AND_DISK",
      undefined,
    ]);
    expect(calls.value).toBe(0);
    expect(await cached.count()).toBe(100);
    expect(await build().filter(col("m").lt(5)).agg(sum("m")).collectArrays()).toEqual([[6]]);
    expect(await cached.join(build(), "m").count()).toBe(100);
    expect(calls.value).toBe(100);
    await cached.unpersist().collect();
    expect(calls.value).toBe(200);
  });

  it("reports each query, with its own jobs", async () => {
    const events = [];
    const stop = session.on("query", (event) => events.push(event));
    const before = session.status.jobs().length;
    await Promise.all([numbers.groupBy(col("n").mod(3)).count().collect(), numbers.count()]);
    const jobs = session.status
      .jobs()
      .slice(before)
      .map((job) => job.id);
    await expect(numbers.collect({ signal: AbortSignal.abort() })).rejects.toThrow();
    stop();
    expect(events.map(({ action, state }) => `${action} ${state}`).sort()).toEqual([
      "collect cancelled",
      "collect succeeded",
      "count succeeded",
    ]);
    expect(
      events
        .slice(0, 2)
        .flatMap((event) => event.jobs)
        .sort(),
    ).toEqual(jobs.sort());
    expect(structuredClone(events)).toEqual(events);
    expect(events[0].plans.physical).toMatch(/Aggregate/);
  });

  it.each(["csv", "json", "parquet"])("writes and reads %s", async (format) => {
    const target = path.join(folder, `${master.slice(0, 5)}-${format}`);
    await people.write.format(format).partitionBy("city").save(target);
    expect(readdirSync(target)).toContain("city=London");
    await expect(people.write[format](target)).rejects.toThrow(/exists/);
    await people.write.mode("overwrite")[format](target);
    expect(await (await session.read.schema(Person)[format](target)).orderBy("id").collect()).toEqual(PEOPLE);
    expect(await (await session.read.format(format).option("path", target).load()).count()).toBe(4);
  });

  it("holds a file to its codec", async () => {
    const file = path.join(folder, "sizes.csv");
    writeFileSync(file, "size;n\nS;1\nM;2\n");
    const sizes = await session.read
      .schema(t.type({ size: t.keyof({ S: null }), n: codecs.int }))
      .option("SEP", ",")
      .csv(file, { sep: ";" });
    await expect(sizes.collect()).rejects.toThrow(/Row 1 .*sizes.csv.*size should be "S", but is 'M'/);
    expect((await session.read.schema("size STRING, n DOUBLE").csv(file)).dtypes[1]).toEqual(["n", "double"]);
  });
});

describe("printing", () => {
  const session = testSession();
  const notes = session.createDataFrame([
    { id: 1, note: "a rather long note that goes on" },
    { id: 20, note: "two\nlines 日本" },
    { id: 3, note: null },
  ]);

  it("shows rows as Spark does", async () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
    await notes.show(2);
    expect(log.mock.calls[0][0].split("\n")).toEqual([
      "+---+--------------------+",
      "| id|                note|",
      "+---+--------------------+",
      "|  1|a rather long not...|",
      "| 20|     two\\nlines 日本|",
      "+---+--------------------+",
      "only showing top 2 rows",
    ]);
    log.mockRestore();
    expect(await notes.showString(3, false)).toContain("|3  |NULL                           |\n");
    expect(await notes.limit(1).showString({ truncate: 6, vertical: true })).toBe(
      "-RECORD 0------\n id   | 1      \n note | a r... \n",
    );
  });

  it("draws a schema as Spark does", () => {
    expect(session.createDataFrame([], "id INT NOT NULL, m MAP<STRING, ARRAY<STRUCT<d: DECIMAL(5,1)>>>").schemaString())
      .toBe(`root
 |-- id: integer (nullable = false)
 |-- m: map (nullable = true)
 |    |-- key: string
 |    |-- value: array (valueContainsNull = true)
 |    |    |-- element: struct (containsNull = true)
 |    |    |    |-- d: decimal(5,1) (nullable = true)
`);
    expect(String(notes)).toBe("DataFrame[id: bigint, note: string]");
  });

  it("explains each phase, and then the last run for as long as it applies", async () => {
    const counted = session.createDataFrame(session.range(0, 77), "n LONG").groupBy("n").count();
    const planned = counted.explainString();
    expect(counted.explainString(true).match(/^== .* ==$/gm)).toEqual([
      "== Parsed Logical Plan ==",
      "== Analyzed Logical Plan ==",
      "== Optimized Logical Plan ==",
      "== Physical Plan ==",
    ]);
    await counted.collect();
    expect([planned, counted.explainString()].map((text) => /rows.{1,2}77|77 rows/.test(text))).toEqual([false, true]);
    expect(counted.cache().explainString()).toMatch(/cache|memory/i);
    expect(refusal(() => counted.explain("cost" as never))).toMatch(/simple, extended, codegen/);
  });
});
