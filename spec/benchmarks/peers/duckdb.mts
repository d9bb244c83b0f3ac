import { readFileSync } from "node:fs";
import { DuckDBDecimalValue, DuckDBInstance, type DuckDBValue } from "@duckdb/node-api";
import { type Cell, type Rows, type Table, THREADS } from "../harness/protocol.mts";
import { job, serve, type Timed } from "../harness/serve.mts";

const database = await (await DuckDBInstance.create(":memory:", { threads: String(THREADS) })).connect();
const tables = Object.entries(job.tables!);

function reader({ path, source, columns }: Table): string {
  const file = `'${path.replaceAll("'", "''")}'`;
  if (source !== "csv") return `read_parquet(${file})`;
  if (!columns) return `read_csv(${file}, sample_size = -1)`;
  const types = columns.map(([name, type]) => `'${name}': '${type}'`).join();
  return `read_csv(${file}, auto_detect = false, header = true, columns = {${types}})`;
}

// As in DuckDB's own entry to the H2O benchmark, text columns with few values become enums.
for (const column of new Set(tables.flatMap(([, { categories = [] }]) => categories))) {
  const holders = tables.filter(([, { categories }]) => categories?.includes(column));
  const values = holders.map(([, table]) => `SELECT DISTINCT ${column} FROM ${reader(table)}`).join(" UNION ");
  await database.run(`CREATE TYPE ${column}_values AS ENUM (${values})`);
}
for (const [name, table] of tables.filter(([, { source }]) => source === "cached")) {
  const casts = table.categories!.map((column) => `${column}::${column}_values AS ${column}`);
  await database.run(`CREATE TABLE ${name} AS SELECT * REPLACE (${casts.join()}) FROM ${reader(table)}`);
}
for (const [name, table] of tables.filter(([, { source }]) => source === "view")) {
  await database.run(`CREATE VIEW ${name} AS FROM ${reader(table)}`);
}
// As in Spark, nulls sort first, and text that is joined to null is null.
await database.run("SET default_null_order = 'NULLS_FIRST_ON_ASC_LAST_ON_DESC'");
await database.run("CREATE MACRO concat(a, b) AS a || b, (a, b, c) AS a || b || c");
await database.run("SET preserve_insertion_order = false");

const files = tables
  .filter(([, { source }]) => source !== "cached")
  .map(([name, table]) => `${name} AS (FROM ${reader(table)})`);

function cell(value: DuckDBValue): Cell {
  if (value instanceof DuckDBDecimalValue || typeof value === "bigint") return Number(String(value));
  return value === null || typeof value === "number" ? value : String(value);
}

async function runFile(path: string, timed: Timed): Promise<Rows> {
  // DuckDB quotes names differently, and reserves two words that Spark does not.
  const text = readFileSync(path, "utf8")
    .replaceAll("`", '"')
    .replaceAll(/\b(returns|at)\b/gi, '"$1"');
  const rows = await timed(async () => (await database.runAndReadAll(text)).getRows());
  return { rows: rows.map((row) => row.map(cell)) };
}

await serve(async (name, timed) => {
  if (job.queryFiles) return runFile(job.queryFiles[name]!, timed);
  const { sql, check } = job.queries![name]!;
  await timed(() =>
    database.run(`CREATE TEMP TABLE answer AS ${files.length > 0 ? `WITH ${files.join()}` : ""} ${sql}`),
  );
  const [answer] = (await database.runAndReadAll(check)).getRows();
  await database.run("DROP TABLE answer");
  return answer!.map(Number);
});
