import fc from "fast-check";
import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { inspect } from "node:util";
import type { ColumnBatch } from "#lib/tables/columns/batch";
import { parseSchema } from "#lib/tables/columns/ddl";
import { comparatorFor } from "#lib/tables/columns/ordering";
import { schemaToDdl } from "#lib/tables/columns/type-names";
import { arrayType, field } from "#lib/tables/columns/types";
import type { Value } from "#lib/tables/columns/value";
import type { SaveMode } from "#lib/base/files/contract";
import { writePostgres } from "#lib/tables/formats/postgres/sink";
import { openPostgres } from "#lib/tables/formats/postgres/source";
import { startPostgres } from "../../../../docs/examples/support/postgres.mts";
import { builderFor, lastJob, ownSession, upTo } from "../../../support/backends.js";
import { anyAtomicType, anyTable } from "../../../support/column-values.js";
import { batchesOf, scanned } from "../../../support/sources.js";

const server = await startPostgres();
const session = builderFor("local[2]").create();
afterAll(async () => {
  await session.stop();
  await server.stop();
});
beforeEach(async () => void (await server.query("DROP SCHEMA public CASCADE; CREATE SCHEMA public")));

const connection = { url: server.url, ...server.credentials };
const open = (options: Record<string, unknown> = {}) =>
  openPostgres(session.context, { ...connection, dbtable: "t", ...options });
const read = async (options: Record<string, unknown> = {}) => scanned(await open(options));

function write(ddl: string, rows: Value[][], mode: SaveMode = "error", options: Record<string, unknown> = {}) {
  const schema = parseSchema(ddl);
  return writePostgres(batchesOf(session, schema, rows, 3), schema, {
    mode,
    options: { ...connection, dbtable: "t", ...options },
  });
}

const column = async (sql: string) => (await server.query(sql)).map((row) => Object.values(row)[0]);
const tables = () => column("SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1");
const contents = () => column("SELECT t::text FROM t ORDER BY t");
const connections = async () =>
  (await column("SELECT pid FROM pg_stat_activity WHERE application_name = 'lineal'")).length;
const ids = (rows: Value[][]) => rows.map(([id]) => Number(id)).sort((a, b) => a - b);

describe("types", () => {
  test("the server sees the values that were written", async () => {
    await write(
      "b boolean, i tinyint, l bigint, f float, d decimal(38,5), s string, x binary, day date, at timestamp_ntz, " +
        "ym interval year to month, dt interval day to second, a array<decimal(3,1)>, nothing void",
      [
        [
          true,
          -3,
          -(2n ** 63n),
          0.5,
          -(10n ** 37n) - 7n,
          "a\t\\'é",
          Uint8Array.of(0, 255),
          -1,
          1,
          14,
          1_500_000,
          [5, null],
          null,
        ],
      ],
    );
    expect(await column("SELECT to_jsonb(t)::text FROM t")).toEqual([
      '{"a": [0.5, null], "b": true, "d": -100000000000000000000000000000000.00007, "f": 0.5, "i": -3, "l": -9223372036854775808, ' +
        String.raw`"s": "a\t\\'é", "x": "\\x00ff", "at": "1970-01-01T00:00:00.000001", "dt": "00:00:01.5", "ym": "1 year 2 mons", ` +
        '"day": "1969-12-31", "nothing": null}',
    ]);
  });

  test("types that Lineal lacks are read as text, and written back", async () => {
    await server.query(`CREATE TYPE mood AS ENUM ('ok'); CREATE DOMAIN positive AS int CHECK (VALUE > 0);
      CREATE TABLE t (u uuid, j jsonb, m mood[], p positive, n numeric, wide numeric(50), hundreds numeric(3, -2), c char(2), at time);
      INSERT INTO t VALUES (md5('')::uuid, '{"a":1}', '{ok}', 1, 0.25, 1e45, 1200, 'x', '10:30')`);
    const source = await open();
    const ddl = schemaToDdl(source.schema);
    expect(ddl).toBe(
      "u STRING, j STRING, m ARRAY<STRING>, p INT, n DECIMAL(38,18), wide STRING, hundreds DECIMAL(5,0), c STRING, at STRING",
    );
    const rows = await scanned(source);
    expect(rows).toEqual([
      [
        "d41d8cd9-8f00-b204-e980-0998ecf8427e",
        '{"a": 1}',
        ["ok"],
        1,
        25n * 10n ** 16n,
        `1${"0".repeat(45)}`,
        1200,
        "x ",
        "10:30:00",
      ],
    ]);
    await write(ddl, rows, "append");
    expect(await read()).toEqual([...rows, ...rows]);
  });

  test.each(["'NaN'::numeric", "1e20", "'infinity'::date", "'-infinity'::timestamptz", "'{{1},{2}}'::int[]"])(
    "%s is refused, and customSchema reads it",
    async (value) => {
      const query = { dbtable: undefined, query: `SELECT ${value} AS v; ` };
      await expect(read(query)).rejects.toMatchObject({
        code: "UNSUPPORTED_VALUE",
        message: expect.stringContaining('"v string"'),
      });
      expect(await read({ ...query, customSchema: "v string" })).toEqual([await column(`SELECT (${value})::text`)]);
    },
  );

  const storable = anyAtomicType.filter(({ kind }) => !/null|byte|Interval/.test(kind));

  test("any value comes back as it went, and a pushed filter keeps exactly the rows that pass", async () => {
    const tests = { "=": [0], "<": [-1], ">=": [0, 1] };
    await fc.assert(
      fc.asyncProperty(
        anyTable(
          storable.map((type) => [field("x", type), field("xs", arrayType(type))]),
          8,
        ),
        async ({ schema, rows }) => {
          await server.query("DROP TABLE IF EXISTS t");
          await writePostgres(batchesOf(session, schema, rows), schema, {
            mode: "error",
            options: { ...connection, dbtable: "t" },
          });
          if (schema[0]!.type.kind === "string")
            await server.query('ALTER TABLE t ALTER x TYPE text COLLATE "en-x-icu"');
          const source = await open();
          expect(source.schema).toEqual(schema);
          expect(await scanned(source)).toEqual(rows);
          const compare = comparatorFor(schema[0]!.type);
          for (const [value] of rows.filter(([value]) => value !== null).slice(0, 1)) {
            for (const kind of ["=", "<", ">="] as const) {
              const passes = ([x]: Value[]) => x !== null && tests[kind].includes(Math.sign(compare(x!, value!)));
              const kept = await scanned(source, { filters: [{ kind, column: 0, value: value! }] });
              // Dates outside the years 1 to 9999 are not pushed down.
              expect(/date|time/.test(schema[0]!.type.kind) ? kept.filter(passes) : kept).toEqual(rows.filter(passes));
            }
          }
        },
      ),
      { seed: 21, numRuns: 30 },
    );
  });

  test("values larger than a network buffer, and more rows than a batch", async () => {
    const rows = upTo(40_000).map((i) => [i, i === 7 ? "é".repeat(2_000_000) : null]);
    await write("id int, text string", rows);
    const back = (await read({ numPartitions: 1 })).sort((a, b) => Number(a[0]) - Number(b[0]));
    expect(JSON.stringify(back) === JSON.stringify(rows)).toBe(true);
  });
});

describe("save modes", () => {
  test("error, ignore, append and overwrite", async () => {
    await write("id int", [[1]]);
    await expect(write("id int", [[2]])).rejects.toMatchObject({ code: "TABLE_OR_VIEW_ALREADY_EXISTS" });
    await write("id int", [[3]], "ignore");
    await write("ID bigint", [[4]], "append");
    expect(await contents()).toEqual(["(1)", "(4)"]);
    await write("id int", [], "overwrite");
    expect([await contents(), await tables()]).toEqual([[], ["t"]]);
  });

  test("overwrite keeps indexes, grants, views and defaults", async () => {
    await server.query(`CREATE TABLE t (serial serial, name varchar(9), id int PRIMARY KEY); INSERT INTO t VALUES (0, 'old', 0);
      CREATE VIEW names AS SELECT name FROM t; GRANT SELECT ON t TO PUBLIC`);
    const identity = () => server.query("SELECT oid, relacl, relhasindex FROM pg_class WHERE relname = 't'");
    const before = await identity();
    await write("id double, name string", [[5, "new"]], "overwrite");
    expect([await contents(), await column("TABLE names"), await identity()]).toEqual([["(1,new,5)"], ["new"], before]);
  });

  test.each([
    ["id int, other int", [1, 2], "(1,2)"],
    ["id string", ["x"], "(x)"],
    ["id boolean", [true], "(t)"],
  ])("%s replaces a table of integers, unless it must stay", async (ddl, row, expected) => {
    await server.query("CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (0); CREATE VIEW v AS TABLE t");
    await expect(write(ddl, [row], "append")).rejects.toMatchObject({ code: "SCHEMA_MISMATCH" });
    await expect(write(ddl, [row], "overwrite", { truncate: true })).rejects.toMatchObject({ code: "SCHEMA_MISMATCH" });
    await expect(write(ddl, [row], "overwrite")).rejects.toThrow(/view v depends on table t.*had to be replaced/);
    expect([await contents(), await tables()]).toEqual([["(0)"], ["t"]]);

    await server.query("DROP VIEW v");
    const warn = vi.spyOn(session.context, "warn").mockReturnValue();
    await write(ddl, [row], "overwrite");
    expect(warn).toHaveBeenCalledWith("TABLE_REPLACED", expect.stringContaining("without its indexes"));
    warn.mockRestore();
    expect([await contents(), await column("SELECT relpersistence FROM pg_class WHERE relname = 't'")]).toEqual([
      [expected],
      ["p"],
    ]);
  });

  test.each<[string, string, Value]>([
    ["numeric(5,1)", "decimal(5,2)", 125],
    ["real", "double", 0.1 + 0.2],
    ["date", "timestamp", 1],
    ["timestamp(0)", "timestamp_ntz", 1],
    ["varchar(2)", "string", "abc"],
    ["varchar(2)[]", "array<string>", ["abc"]],
    ["numeric(50)", "string", "1.5"],
    ["uuid", "string", "abc"],
  ])("a %s column does not round or cut a %s", async (sql, type, value) => {
    await server.query(`CREATE TABLE t (v ${sql})`);
    await expect(write(`v ${type}`, [[value]], "append")).rejects.toMatchObject({ name: "DataError" });
    expect(await contents()).toEqual([]);
  });

  test("a table may be overwritten with its own rows", async () => {
    await write(
      "id int",
      upTo(9).map((i) => [i]),
    );
    const source = await open({ partitionColumn: "id", numPartitions: 3 });
    const rows = source.scan({ columns: [0], filters: [{ kind: "<", column: 0, value: 7 }] });
    await writePostgres(rows, source.schema, { mode: "overwrite", options: { ...connection, dbtable: "t" } });
    expect(ids(await read())).toEqual(upTo(7));
  });
});

describe("failures while writing", () => {
  const schema = parseSchema("id int");
  const numbers = (count: number, partitions: number) =>
    batchesOf(
      session,
      schema,
      upTo(count).map((i) => [i]),
      partitions,
    );
  const to = (options = {}) => ({ mode: "overwrite" as const, options: { ...connection, dbtable: "t", ...options } });
  beforeEach(
    async () => void (await server.query("CREATE TABLE t (id int CHECK (id < 100)); INSERT INTO t VALUES (-1)")),
  );

  /** Fails after the partition's rows have been sent. */
  const failing = (attempts: number) =>
    numbers(30, 3).mapPartitions(function* (batches: Iterable<ColumnBatch>, task) {
      yield* batches;
      for (let i = 0; i < 5000; i++) yield { length: 0, columns: [] };
      if (task.partitionId === 1 && task.attempt < attempts) throw new Error("flaky");
    });

  test("a failed job or a broken constraint leaves the table, and nothing else", async () => {
    await expect(writePostgres(failing(99), schema, to())).rejects.toThrow("flaky");
    await expect(writePostgres(numbers(200, 2), schema, to())).rejects.toMatchObject({
      code: "DATABASE_REJECTED_DATA",
    });
    await expect(write("id string", [["a\0"]], "overwrite")).rejects.toThrow("U+0000");
    expect([await contents(), await tables()]).toEqual([["(-1)"], ["t"]]);
  });

  test("a retried task duplicates nothing", async () => {
    await writePostgres(failing(1), schema, to());
    expect(ids(await read())).toEqual(upTo(30));
  });

  test("a task whose connection is cut is retried", async () => {
    const slow = numbers(30, 1).mapPartitions(async function* (batches: Iterable<ColumnBatch>, task) {
      const [batch] = batches;
      yield batch!;
      for (let i = 0; i < (task.attempt === 0 ? 200 : 0); i++) {
        await new Promise((resolve) => setTimeout(resolve, 20));
        yield batch!;
      }
    });
    const writing = writePostgres(slow, schema, to());
    const cut = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE query LIKE 'COPY%'";
    await expect.poll(() => column(cut), { timeout: 30_000 }).toEqual([true]);
    await writing;
    expect(ids(await read())).toEqual(upTo(30));
  });

  test("cancelling ends a write that waits for a lock", async () => {
    await server.query("BEGIN; LOCK TABLE t IN SHARE MODE");
    const controller = new AbortController();
    const writing = writePostgres(numbers(3, 1), schema, { ...to(), signal: controller.signal }).catch(
      (error) => error.code,
    );
    await expect.poll(() => column("SELECT 1 FROM pg_locks WHERE NOT granted"), { timeout: 30_000 }).toHaveLength(1);
    controller.abort();
    expect(await writing).toBe("JOB_CANCELLED");
    await server.query("COMMIT");
    expect([await contents(), await tables()]).toEqual([["(-1)"], ["t"]]);
  });

  test("maxConnections holds, for a user who is allowed no more", async () => {
    await server.query(`DROP ROLE IF EXISTS limited; CREATE ROLE limited LOGIN PASSWORD 'p' CONNECTION LIMIT 2;
      GRANT ALL ON SCHEMA public TO limited; GRANT ALL ON t TO limited`);
    const wide = ownSession("local[3]", { "task.maxFailures": 1 });
    await writePostgres(
      batchesOf(
        wide,
        schema,
        upTo(60).map((i) => [i]),
        20,
      ),
      schema,
      to({ user: "limited", password: "p", maxConnections: 1 }),
    );
    expect(lastJob(wide).stages[0]!.tasks).toHaveLength(1);
    expect(ids(await read())).toEqual(upTo(60));
  });

  test("tables that a killed process left are removed once they are old", async () => {
    const name = (seconds: number) => `_lineal_${Math.floor(seconds)}_0123456789abcdef_rows`;
    const recent = name(Date.now() / 1000 - 60);
    await server.query(`CREATE TABLE ${name(1e9)} (); CREATE TABLE ${recent} ()`);
    await write("id int", [], "append");
    expect(await tables()).toEqual([recent, "t"]);
  });
});

describe("partitioned reads", () => {
  const fill = (key = "") =>
    server.query(`CREATE TABLE t (id int ${key}, day date, x float8);
      INSERT INTO t SELECT i, CASE WHEN i % 9 > 0 THEN DATE '2020-01-01' + i END, i / 7.0 FROM generate_series(0, 1999) i`);

  test.each([
    ["", { partitionColumn: "id", lowerBound: 500, upperBound: 600 }],
    ["", { partitionColumn: "DAY", lowerBound: "2020-06-01", upperBound: "2023-01-01" }],
    ["", { partitionColumn: "day" }],
    ["", { partitionColumn: "x" }],
    ["", { partitionColumn: "id", dbtable: "(SELECT * FROM t) AS everything -- comment" }],
    ["", {}],
    ["PRIMARY KEY", {}],
  ])("give each row once: %s %j", async (key, options) => {
    await fill(key);
    const batches = await (
      await open({ numPartitions: 4, ...options })
    )
      .scan({ columns: [0], filters: [] })
      .glom()
      .collect();
    expect(batches.map((partition) => partition.length > 0)).toEqual([true, true, true, true]);
    expect(ids(await read({ numPartitions: 4, ...options }))).toEqual(upTo(2000));
  });

  test("push down columns and limits", async () => {
    await fill();
    const source = await open();
    expect(await scanned(source, { columns: [2, 0], limit: 1 })).toEqual([[0, 0]]);
    expect(await scanned(source, { columns: [], filters: [{ kind: "isNull", column: 1 }] })).toHaveLength(223);
  });

  /** Reads the first of four partitions, changes the table, and reads the others. */
  async function readAround(change: string) {
    await fill();
    const own = ownSession("inline");
    const source = await openPostgres(own.context, { ...connection, dbtable: "t", numPartitions: 4 });
    const rdd = source
      .scan({ columns: [0], filters: [] })
      .flatMap((batch) => Array.from(batch.columns[0]!.values, Number));
    const seen: number[] = [];
    for await (const id of rdd.toLocalIterator()) if (seen.push(id) === 1) await server.query(change);
    return seen;
  }

  test("see one snapshot", async () => {
    expect(await readAround("UPDATE t SET id = -id; DELETE FROM t WHERE x < 9")).toEqual(upTo(2000));
  });

  test.each(["TRUNCATE t", "ALTER TABLE t ALTER id TYPE real"])("notice %s", (change) =>
    expect(readAround(change)).rejects.toMatchObject({ code: "TABLE_CHANGED" }),
  );

  test("do not share a snapshot between actions that share a signal", async () => {
    await fill();
    const { signal } = new AbortController();
    const table = () => session.read.jdbc(server.url, "t", { ...server.credentials, numPartitions: 4 });
    expect(await (await table()).rdd.count({ signal })).toBe(2000);
    await server.query("DELETE FROM t WHERE id >= 1500");
    expect(await (await table()).rdd.count({ signal })).toBe(1500);
  });

  test("fail if the query fails half way", async () => {
    await expect(read({ dbtable: "(SELECT 1 / (50000 - i) FROM generate_series(1, 60000) i) q" })).rejects.toThrow(
      "division by zero",
    );
  });

  test("leave no connection behind", () => expect.poll(connections, { timeout: 10_000 }).toBe(0));
});

describe("names and secrets", () => {
  test("names are never SQL", async () => {
    const dbtable = `x"; DROP TABLE t; --`;
    await write("id int", []);
    await write('`a"); --` string, `Select` int', [["'; --\\", 1]], "error", { dbtable });
    const filters = [{ kind: "=", column: 0, value: "'; --\\" } as const];
    expect(await scanned(await open({ dbtable }), { filters })).toEqual([["'; --\\", 1]]);
    expect(await tables()).toEqual(["t", dbtable]);
    await expect(write("id int", [], "error", { dbtable: "n".repeat(64) })).rejects.toMatchObject({
      code: "INVALID_NAME",
    });
  });

  test("a name is found as written, or else in lower case", async () => {
    await server.query('CREATE TABLE "Sales" AS SELECT 1; CREATE TABLE sales AS SELECT 2');
    expect([await read({ dbtable: "Sales" }), await read({ dbtable: "PUBLIC.SALES" })]).toEqual([[[1]], [[2]]]);
    await expect(open({ dbtable: "saless" })).rejects.toThrow(/Did you mean "sales"/i);
  });

  test("a JDBC URL may carry the credentials, and they appear nowhere", async () => {
    const { user, password } = server.credentials;
    await write("id int", [[1]]);
    const source = await openPostgres(session.context, {
      url: `jdbc:${server.url}?user=${user}&password=${password}`,
      dbtable: "t",
    });
    expect(await scanned(source)).toEqual([[1]]);
    const withUser = (secret: string) => ({
      password: undefined,
      url: server.url.replace("//", `//${user}:${secret}@`),
    });
    const errors = await Promise.all(
      [withUser(`${password}x`), withUser(`${password}/x`), withUser(`1/${password}`)].map((options) =>
        open(options).catch((error) => error),
      ),
    );
    expect(errors.map((error) => error.code)).toEqual(["CONNECTION_FAILED", "INVALID_URL", "INVALID_URL"]);
    expect(
      inspect([source.description, errors, session.status.jobs()], { depth: null, maxArrayLength: null }),
    ).not.toContain(password);
  });
});

test("through session.read and df.write, filters reach the server and the password reaches no plan or event", async () => {
  const own = ownSession("local[2]");
  const told: unknown[] = [];
  for (const name of ["query", "jobStart", "jobEnd", "taskEnd"] as const) own.on(name, (event) => told.push(event));
  const { user, password } = server.credentials;
  const url = `jdbc:${server.url}?user=${user}&password=${password}`;

  const rows = own.sql("SELECT id, id % 10 AS `Last Digit`, repeat('x', 100) AS padding FROM range(5000)");
  await rows.repartition(7).write.jdbc(url, "My Table", { maxConnections: 2 });
  const table = await own.read.jdbc(server.url, "My Table", { user, password, numPartitions: 3 });
  const sevens = table.where("`Last Digit` = 7 AND id < 30").select("id");
  expect((await sevens.collectArrays()).flat().sort()).toEqual([17, 27, 7]);
  expect(lastJob(own).stages[0]!.inputBytes).toBeLessThan(300);

  const query = own.read.format("jdbc").options({ url, query: 'SELECT count(*) AS n FROM "My Table"' });
  expect(await (await query.load()).collect()).toEqual([{ n: 5000 }]);
  told.push(await rows.write.jdbc(url, "My Table").catch((error) => error));
  expect(told.at(-1)).toMatchObject({ code: "TABLE_OR_VIEW_ALREADY_EXISTS" });

  told.push(sevens.explainString(true), sevens.rdd.toDebugString(), own.status.jobs(), sevens, query);
  expect(inspect(told, { depth: null, maxArrayLength: null, maxStringLength: null })).not.toContain(password);
});
