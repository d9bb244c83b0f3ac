import { describe, expect, test } from "vitest";
import { ownSession } from "../../../support/backends.js";
import { failure, useDatabase } from "./database.js";

const { server, session, column, connect, contents, read, tables, userWith, waitFor, warnings, write } =
  await useDatabase();

describe("a value that its column cannot hold", () => {
  const TYPES = `CREATE DOMAIN clock AS time(0); CREATE DOMAIN alarm AS clock; CREATE DOMAIN flags AS bit(2);
    CREATE TYPE pair AS (price numeric(5,2), label text)`;

  test.each([
    ["numeric(10,2)", "0.1D + 0.2D", 'cannot hold 0.30000000000000004. Round it first, as in round("v", 2)'],
    ["numeric(10,2)", "if(id = 6, 1e12D, id)", "cannot hold 1000000000000. It is out of range. Correct the value"],
    ["int", "id + 2147483640", "cannot hold 2147483648."],
    ["int", "double('NaN')", "cannot hold NaN."],
    ["smallint[]", "array(1, 70000)", "cannot hold {1,70000}."],
    ["date", "timestamp_ntz'2024-01-01 10:00'", "cannot hold 2024-01-01 10:00:00."],
    ["name", "repeat('é', 32)", "Shorten it"],
    ["name[]", "array('a', repeat('x', 64))", "Shorten it"],
    ['"char"', "'ab'", '"ab"'],
    ["time(0)", "'10:00:00.5'", '"10:00:00.5"'],
    ["alarm[]", "array('10:00:00.5')", "10:00:00.5"],
    ["time", "'10:00:00.1234567'", "1234567"],
    ["time", "'10:00:00+02'", "+02"],
    ["timetz(1)", "'10:00:00.25+02'", ".25"],
    ["timetz", "'2024-01-01 10:00+02'", "2024"],
    ["interval day", "'1 day 2 hours'", "2 hours"],
    ["money", "'1.005'", '"1.005"'],
    ["money", "'0.004'", '"0.004"'],
    ["money", "0.1D + 0.2D", 'round("v", 2)'],
    ["money[]", "array(1.005)", "{1.005}"],
    ["money", "1e30D", "out of range"],
    ["tsrange", "'[2024-01-01 10:00:00.1234567,)'", "1234567"],
    ["daterange", "'[2024-01-01 10:00,)'", "10:00"],
    ["pair", "'(1.005,x)'", "1.005"],
  ])("%s refuses %s, and the table stays", async (type, value, message) => {
    await server.query(`${TYPES}; CREATE TABLE t (v ${type}); INSERT INTO t VALUES (NULL)`);
    const refusal = await write(`SELECT ${value} AS v FROM range(11)`, "overwrite").catch((error) => error);
    expect(refusal).toMatchObject(failure("SCHEMA_MISMATCH", message));
    expect([refusal.message, await contents(), await tables()]).toEqual([
      expect.stringContaining('column "v"'),
      ["()"],
      ["t"],
    ]);
  });

  test.each([
    ["varchar(2)", "'ab '", '"ab "'],
    ["char(2)", "'abc'", '"abc"'],
    ["time", "'noon'", '"noon". Correct the value'],
    ["flags", "'101'", "bit"],
    ["bit(3)", "'10'", 'column "v" is bit(3), which cannot hold "10"'],
    ["bit(3)", "'102'", 'column "v" is bit(3), which cannot hold "102"'],
    ["varbit(2)", "'100'", 'column "v" is bit varying(2)'],
    ["uuid", "'nope'", 'column "v" is uuid, which cannot hold "nope"'],
    ["uuid[]", "array('nope')", 'column "v" is uuid[]'],
    ["jsonb", "'{'", 'column "v" is jsonb'],
    ["daterange", "'soon'", 'column "v" is daterange'],
  ])("%s refuses %s", async (type, value, message) => {
    await server.query(`${TYPES}; CREATE TABLE t (v ${type})`);
    await expect(write(`SELECT ${value} AS v`, "append")).rejects.toMatchObject(
      failure("DATABASE_REJECTED_DATA", message),
    );
  });

  test("valid bits, ids and documents are taken, and so are nulls", async () => {
    await server.query("CREATE TABLE t (a bit(3), b varbit(3), c uuid, d json, e uuid, f bit)");
    await write("SELECT '101' a, '10' b, repeat('0', 32) c, 'null' d, string(NULL) e, '1' f", "append");
    expect(await contents()).toEqual(["(101,10,00000000-0000-0000-0000-000000000000,null,,1)"]);
  });

  test("money takes numbers, and the table stays", async () => {
    await server.query("CREATE TABLE t (a money, b money, c money[])");
    await write("SELECT 1234.5D AS a, 7 AS b, array(-0.01) AS c", "overwrite");
    expect(await contents()).toEqual(['("$1,234.50",$7.00,{-$0.01})']);
  });

  test("text that loses nothing is taken", async () => {
    await server.query(
      `${TYPES}; CREATE TABLE t (a name, b alarm, c time, d money, e money, f interval, g char(3), h pair, i numeric, j daterange, k timetz)`,
    );
    await write(
      `SELECT repeat('x', 63) a, '1:02 PM' b, '10:00:00.1234560' c, '$1,200.50' d, '-3' e, '1.5 days' f, 'ab  ' g, '(1.500,x)' h,
        '0.66666666666666666667' i, '[2024-01-01 00:00,)' j, '10:00-05:30' k`,
      "append",
    );
    expect(await contents()).toEqual([
      `(${"x".repeat(63)},13:02:00,10:00:00.123456,"$1,200.50",-$3.00,"1 day 12:00:00","ab ","(1.50,x)",0.66666666666666666667,"[2024-01-01,)",10:00:00-05:30)`,
    ]);
  });
});

test("an interval keeps its months, days and time apart, and a variant is refused", async () => {
  await write("SELECT make_interval(1, 2, 0, -3, 25) AS i", "overwrite");
  expect(await contents()).toEqual(['("1 year 2 mons -3 days +25:00:00")']);
  await expect(write("SELECT parse_json('1') AS i", "overwrite")).rejects.toThrow(/variant/);
});

describe("an overwrite with other columns", () => {
  test("names all that is lost", async () => {
    await server.query(`CREATE TABLE t (id serial PRIMARY KEY, n int CHECK (n > 0), twice int GENERATED ALWAYS AS (2 * n) STORED) WITH (fillfactor = 50);
      CREATE TRIGGER quiet BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
      GRANT SELECT (n) ON t TO PUBLIC; COMMENT ON TABLE t IS 'x'`);
    const said = warnings();
    await write("SELECT 1 AS other", "overwrite");
    await write("SELECT 1 AS another", "overwrite");
    expect(said).toEqual([
      'TABLE_REPLACED: The table "public"."t" was created anew, without its indexes (t_pkey), check constraints (t_n_check), ' +
        "primary key (t_pkey), NOT NULL constraints (id), defaults (id), generated columns (twice), sequences (t_id_seq), " +
        'triggers (quiet), grants (PUBLIC), comments, storage settings (fillfactor=50), because it has no column "other".',
    ]);
  });

  test.each([
    ["CREATE TABLE t (id int); ALTER TABLE t ENABLE ROW LEVEL SECURITY", "row-level security"],
    ["CREATE TABLE whole (id int) PARTITION BY LIST (id); CREATE TABLE t PARTITION OF whole DEFAULT", "is a partition"],
  ])("is refused after %s", async (create, reason) => {
    await server.query(`${create}; INSERT INTO t VALUES (1)`);
    await expect(write("SELECT 1 AS other", "overwrite")).rejects.toMatchObject(failure("SCHEMA_MISMATCH", reason));
    expect(await contents()).toEqual(["(1)"]);
  });
});

describe("times", () => {
  const inZone = (zone: string) => ownSession("inline", { "sql.session.timeZone": zone });

  test.each([
    ["CET", "14:00", "10:00", "+02"],
    ["Singapore", "20:00", "04:00", "+08"],
    ["PST", "05:00", "19:00", "-07"],
    ["UTC+1", "13:00", "11:00", "+01"],
    ["-03:30", "08:30", "15:30", "-03:30"],
  ])("are converted in the session's zone, %s", async (zone, local, instant, offset) => {
    await server.query(`SET TimeZone = 'UTC';
      CREATE TABLE t (wall timestamp, walls timestamp[], instant timestamptz, here text DEFAULT to_char('2024-07-01 12:00Z'::timestamptz, 'OF'))`);
    const rows = inZone(zone)
      .sql(`SELECT timestamp'2024-07-01 12:00:00Z' AS wall, array(timestamp'2024-07-01 12:00:00Z', NULL) AS walls,
      timestamp_ntz'2024-07-01 12:00' AS instant`);
    await write(rows, "append");
    expect(await column("SELECT ARRAY[wall::text, walls[1]::text, instant::text, here] FROM t")).toEqual([
      [`2024-07-01 ${local}:00`, `2024-07-01 ${local}:00`, `2024-07-01 ${instant}:00+00`, offset],
    ]);
  });

  test("a repeated hour is the earlier one, as in a cast, and a skipped one is refused", async () => {
    await server.query("SET TimeZone = 'UTC'; CREATE TABLE t (at timestamptz)");
    const paris = inZone("Europe/Paris");
    await write(paris.sql("SELECT timestamp_ntz'2024-10-27 02:30' AS at"), "append");
    await write(paris.sql("SELECT date'2024-07-01' AS at"), "append");
    const skipped = write(paris.sql("SELECT timestamp_ntz'2024-03-31 02:30' AS at"), "append");
    await expect(skipped).rejects.toMatchObject(failure("SCHEMA_MISMATCH", "2024-03-31 02:30"));
    expect(await column("SELECT at::text FROM t ORDER BY 1")).toEqual([
      "2024-06-30 22:00:00+00",
      "2024-10-27 00:30:00+00",
    ]);
  });
});

describe("columns that the server fills", () => {
  const next = async () => (await column("INSERT INTO t DEFAULT VALUES RETURNING id::int"))[0];

  test.each([
    ["CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY)", 8],
    ["CREATE TABLE t (id bigserial)", 8],
    ["CREATE TABLE t (id int GENERATED BY DEFAULT AS IDENTITY (START 100))", 100],
    ["CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY (INCREMENT -1))", -6],
    ["CREATE TABLE whole (id serial) PARTITION BY LIST (id); CREATE TABLE t PARTITION OF whole DEFAULT", 8],
  ])("the sequence goes on after the given values: %s", async (create, expected) => {
    await server.query(create);
    await write("SELECT * FROM VALUES (7), (-5), (1) AS v (id)", "append");
    expect(await next()).toBe(expected);
  });

  test("a failed write moves no sequence, and a user who may not move it is told", async () => {
    await server.query(
      "CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY UNIQUE DEFERRABLE INITIALLY DEFERRED, n serial)",
    );
    await expect(write("SELECT 9 AS id FROM range(2)", "append")).rejects.toMatchObject({
      code: "DATABASE_REJECTED_DATA",
    });
    const [guest, said] = [await userWith("INSERT ON t"), warnings()];
    await expect(write("SELECT 9 AS id, 1 AS n", "append", guest)).rejects.toThrow("may not move its sequence");
    await write("SELECT 5 AS n", "append", guest);
    expect([await contents(), said]).toEqual([["(1,5)"], [expect.stringMatching(/^SEQUENCE_NOT_MOVED.*t_n_seq/)]]);
  });

  test("rows with a generated column can be written back", async () => {
    await server.query(
      "CREATE TABLE t (n int, twice int GENERATED ALWAYS AS (2 * n) STORED); INSERT INTO t VALUES (1)",
    );
    await write((await read()).selectExpr("n + 1 AS n", "twice"), "append");
    await write(await read(), "overwrite");
    expect(await contents()).toEqual(["(1,2)", "(2,4)"]);
  });
});

describe("an overwrite of a table that a foreign key points to", () => {
  const people = (rows: string) => `SELECT * FROM VALUES ${rows} AS v (id, name)`;

  describe.each(["", "ON DELETE CASCADE", "ON DELETE SET NULL", "ON DELETE RESTRICT", "DEFERRABLE INITIALLY DEFERRED"])(
    "%s",
    (action) => {
      test("works if the keys in use stay, and otherwise changes nothing", async () => {
        await server.query(`CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text UNIQUE, note text DEFAULT 'none');
        INSERT INTO t (name, note) VALUES ('a', 'x'), ('b', 'x'), ('c', 'x');
        CREATE TABLE child (id int REFERENCES t ${action}); INSERT INTO child VALUES (1), (NULL)`);
        await write(people("(4, 'a'), (1, 'b')"), "overwrite");
        await expect(write(people("(4, 'a')"), "overwrite")).rejects.toMatchObject(
          failure("DATABASE_REJECTED_DATA", /\(id\) ?= ?\(1\)/),
        );
        await expect(write(people("(1, 'x'), (1, 'y')"), "overwrite")).rejects.toMatchObject({ name: "DataError" });
        expect([await contents(), await contents("child")]).toEqual([
          ["(1,b,none)", "(4,a,none)"],
          ["()", "(1)"],
        ]);
      });
    },
  );

  test("never changes a row through ON UPDATE CASCADE", async () => {
    await server.query(`CREATE TABLE t (id int PRIMARY KEY, name text UNIQUE); INSERT INTO t VALUES (1, 'a');
      CREATE TABLE child (id int REFERENCES t ON DELETE CASCADE, name text REFERENCES t (name) ON UPDATE CASCADE); INSERT INTO child VALUES (1, 'a')`);
    await expect(write(people("(1, 'b')"), "overwrite")).rejects.toThrow("(name) = (a)");
    await write(people("(1, 'a'), (2, 'b')"), "overwrite");
    expect([await contents(), await contents("child")]).toEqual([["(1,a)", "(2,b)"], ["(1,a)"]]);
  });

  test("never loses a new row through the table's own cascade", async () => {
    await server.query(`CREATE TABLE t (id int PRIMARY KEY, boss int REFERENCES t ON DELETE CASCADE); INSERT INTO t VALUES (1, NULL), (2, 1);
      CREATE TABLE child (id int REFERENCES t)`);
    await expect(write("SELECT 2 AS id, 1 AS boss", "overwrite")).rejects.toThrow("(id) = (1)");
    await write("SELECT * FROM VALUES (2, 3), (3, NULL) AS v (id, boss)", "overwrite");
    expect(await contents()).toEqual(["(2,3)", "(3,)"]);
  });

  test.each(["t", "only_part"])("works for partitioned tables with a key of two columns, through %s", async (table) => {
    await server.query(`CREATE TABLE t (id int, name text, PRIMARY KEY (name, id)) PARTITION BY LIST (id);
      CREATE TABLE only_part PARTITION OF t DEFAULT; INSERT INTO t VALUES (1, 'a'), (2, 'b');
      CREATE TABLE child (x int, y text, FOREIGN KEY (y, x) REFERENCES t ON DELETE CASCADE); INSERT INTO child VALUES (1, 'a')`);
    await expect(write(people("(1, 'b')"), "overwrite", {}, table)).rejects.toThrow("(name, id) = (a,1)");
    await write(people("(1, 'a'), (3, 'c')"), "overwrite", {}, table);
    expect([await contents(), await contents("child")]).toEqual([["(1,a)", "(3,c)"], ["(1,a)"]]);
  });

  test("is refused if a policy hides rows that point to it", async () => {
    await server.query(`CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1);
      CREATE TABLE child (id int REFERENCES t ON DELETE CASCADE); INSERT INTO child VALUES (1); ALTER TABLE child ENABLE ROW LEVEL SECURITY`);
    await expect(write("SELECT 2 AS id", "overwrite", await userWith("ALL ON t, child"))).rejects.toThrow(
      "row-level security",
    );
    expect(await contents("child")).toEqual(["(1)"]);
  });
});

describe("upsertBy", () => {
  const upsert = (rows: string, ...keys: string[]) =>
    session
      .sql(`SELECT * FROM VALUES ${rows} AS v (id, name, n)`)
      .write.upsertBy(keys)
      .jdbc(server.url, "t", server.credentials);

  test.each([", PRIMARY KEY (name, id)", ", UNIQUE (id, name) DEFERRABLE", ""])(
    "updates the given columns, and inserts%s",
    async (key) => {
      await server.query(`CREATE TABLE t (id bigint, name varchar(5), n int CHECK (n < 100), note text DEFAULT 'new' ${key});
      INSERT INTO t VALUES (1, 'a', 0, 'old'), (1, 'b', 0, 'old')`);
      await upsert("(1, 'a', 5), (2, 'a', NULL)", "ID", "name");
      await expect(upsert("(1, 'a', 6), (3, 'a', 100)", "id", "name")).rejects.toMatchObject({
        code: "DATABASE_REJECTED_DATA",
      });
      expect([await contents(), await tables()]).toEqual([["(1,a,5,old)", "(1,b,0,old)", "(2,a,,new)"], ["t"]]);
    },
  );

  test("creates a missing table with its primary key, and refuses repeated or null keys", async () => {
    for (const n of [1, 2]) {
      await expect(upsert("(1, 'a', 1), (1, 'b', 2)", "id")).rejects.toMatchObject(
        failure("DUPLICATE_KEY", '("id") = (1)'),
      );
      await expect(upsert("(1, 'a', 1), (NULL, 'b', 2)", "id")).rejects.toMatchObject({ code: "NULL_KEY" });
      await upsert(`(1, 'a', ${n})`, "id");
    }
    await upsert("(1, 'a', 2)", "id", "name", "n");
    expect([await contents(), await column("SELECT indexname FROM pg_indexes WHERE tablename = 't'")]).toEqual([
      ["(1,a,2)"],
      ["t_pkey"],
    ]);
  });

  test.each(["PRIMARY KEY", ""])("updates a row that someone inserts meanwhile %s", async (key) => {
    await server.query(`CREATE TABLE t (id int ${key}, name text, n int)`);
    const other = await connect();
    await other.query("BEGIN; INSERT INTO t VALUES (1, 'theirs', 0)");
    const writing = upsert("(1, 'ours', 1)", "id");
    await waitFor("SELECT 1 FROM pg_locks WHERE NOT granted");
    await other.query("COMMIT");
    await writing;
    expect(await contents()).toEqual(["(1,ours,1)"]);
  });

  test.each([
    ["deletes", "DELETE FROM t"],
    ["deletes and inserts again", "DELETE FROM t; INSERT INTO t VALUES (1, 'theirs', 0)"],
    ["updates", "UPDATE t SET name = 'theirs'"],
  ])("keeps a row that someone %s meanwhile", async (_, change) => {
    await server.query("CREATE TABLE t (id int PRIMARY KEY, name text, n int); INSERT INTO t VALUES (1, 'old', 0)");
    const other = await connect();
    await other.query(`BEGIN; ${change}`);
    const writing = upsert("(1, 'ours', 1)", "id");
    await waitFor("SELECT 1 FROM pg_locks WHERE NOT granted");
    await other.query("COMMIT");
    await writing;
    expect(await contents()).toEqual(["(1,ours,1)"]);
  });

  test("fails if a policy lets the user see a row but not update it", async () => {
    await server.query(`CREATE TABLE t (id int PRIMARY KEY, n int); INSERT INTO t VALUES (1, 0); ALTER TABLE t ENABLE ROW LEVEL SECURITY;
      CREATE POLICY sees ON t FOR SELECT USING (true); CREATE POLICY adds ON t FOR INSERT WITH CHECK (true)`);
    const writer = session.sql("SELECT 1 AS id, 1 AS n").write.upsertBy("id");
    await expect(writer.jdbc(server.url, "t", await userWith("ALL ON t"))).rejects.toThrow("row-level security");
  });

  test.each(["t", "v"])("with no index, fails for just the rows of %s that a policy bars", async (table) => {
    await server.query(`CREATE TABLE t (id int, n int); INSERT INTO t VALUES (1, 0), (2, 0), (2, 9); ALTER TABLE t ENABLE ROW LEVEL SECURITY;
      CREATE POLICY sees ON t FOR SELECT USING (true); CREATE POLICY adds ON t FOR INSERT WITH CHECK (true);
      CREATE POLICY changes ON t FOR UPDATE USING (n < 9); CREATE VIEW v WITH (security_invoker) AS TABLE t`);
    const guest = await userWith("ALL ON t, v");
    const upsertIds = (ids: string) =>
      session.sql(`SELECT explode(array(${ids})) AS id, 1 AS n`).write.upsertBy("id").jdbc(server.url, table, guest);
    await expect(upsertIds("1, 2, 4")).rejects.toMatchObject(failure("DATABASE_REJECTED_QUERY", '("id") = (2)'));
    await upsertIds("1, 3");
    expect(await contents()).toEqual(["(1,1)", "(2,0)", "(2,9)", "(3,1)"]);
  });

  test("does not pass over a new value for an identity, or match by a generated column", async () => {
    await server.query(`CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY, name text, n int GENERATED ALWAYS AS (length(name)) STORED);
      INSERT INTO t (name) VALUES ('a')`);
    await expect(upsert("(7, 'a', 0)", "name")).rejects.toThrow("cannot change from 1 to 7");
    await expect(upsert("(7, 'a', 0)", "n")).rejects.toMatchObject({ code: "INVALID_KEY" });
    await upsert("(1, 'a', 0), (2, 'bb', 0)", "name");
    expect(await contents()).toEqual(["(1,a,1)", "(2,bb,2)"]);
  });

  test("needs columns that exist, a database, and no other mode", async () => {
    const writer = () => session.sql("SELECT 1 AS id").write;
    expect(() => writer().upsertBy([])).toThrow("at least one");
    await expect(async () => writer().upsertBy("di").jdbc(server.url, "t")).rejects.toMatchObject({
      code: "UNRESOLVED_COLUMN",
    });
    await expect(writer().mode("overwrite").upsertBy("id").jdbc(server.url, "t")).rejects.toThrow('mode "append"');
    await expect(writer().upsertBy("id").parquet("nowhere")).rejects.toThrow("only to a database table");
  });
});
