import pg from "pg";
import type { DataFrame, Session } from "lineal";
import { afterAll, beforeEach, expect, onTestFinished, vi } from "vitest";
import { startPostgres } from "../../../../docs/examples/support/postgres.mts";
import { builderFor } from "../../../support/backends.js";

type Options = Record<string, string | number | boolean>;

/** A server and a session for one file of tests, each of which starts with no tables. The table in question is `t`. */
export async function useDatabase(settings: Record<string, string> = {}) {
  const server = await startPostgres({ fsync: "off", ...settings });
  const session = builderFor("inline").create();
  afterAll(async () => {
    await session.stop();
    await server.stop();
  });
  beforeEach(async () => void (await server.query("DROP SCHEMA public CASCADE; CREATE SCHEMA public")));
  const column = async (sql: string) => (await server.query(sql)).map((row) => Object.values(row)[0]);
  const waitFor = (sql: string) =>
    expect.poll(async () => (await column(sql)).length, { timeout: 60_000 }).toBeGreaterThan(0);

  return {
    server,
    session,
    column,
    waitFor,
    contents: (table = "t") => column(`SELECT r::text FROM ${table} r ORDER BY r`),
    tables: () => column("SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1"),
    read: (table = "t", options: Options = {}, from: Session = session) =>
      from.read.jdbc(server.url, table, { ...server.credentials, ...options }),
    write: (rows: string | DataFrame, mode: "append" | "overwrite", options: Options = {}, table = "t") =>
      (typeof rows === "string" ? session.sql(rows) : rows).write
        .mode(mode)
        .jdbc(server.url, table, { ...server.credentials, ...options }),
    /** Another client, for this test only. */
    async connect() {
      const { hostname: host, port } = new URL(server.url);
      const client = new pg.Client({ host, port: Number(port), database: "postgres", ...server.credentials });
      await client.connect();
      onTestFinished(() => client.end());
      return client;
    },
    /** The options for a user who may create tables, and has only these other rights. */
    async userWith(grants: string) {
      await server.query(`DROP ROLE IF EXISTS guest; CREATE ROLE guest LOGIN PASSWORD 'p';
        GRANT ALL ON SCHEMA public TO guest; GRANT ${grants} TO guest`);
      return { user: "guest", password: "p" };
    },
    /** Collects this test's warnings, as "CODE: message". */
    warnings() {
      const said: string[] = [];
      const spy = vi
        .spyOn(session.context, "warn")
        .mockImplementation((code, text) => void said.push(`${code}: ${text}`));
      onTestFinished(() => spy.mockRestore());
      return said;
    },
  };
}

export const failure = (code: string, message: string | RegExp = "") => ({
  code,
  message: typeof message === "string" ? expect.stringContaining(message) : expect.stringMatching(message),
});
