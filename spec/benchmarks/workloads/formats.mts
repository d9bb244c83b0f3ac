/** Reading CSV and Parquet, and writing to PostgreSQL. */
import { startPostgres } from "../../../docs/examples/support/postgres.mts";
import type { Query, Table } from "../harness/protocol.mts";
import { table } from "./data.mts";
import { groupByFile, query } from "./h2o.mts";
import { scaled, type Workload } from "./workload.mts";

type Column = readonly [name: string, type: "string" | "int" | "double", sql: string];

const count = (seed: number): string => `CASE WHEN pick(i, ${seed}, 50) > 1 THEN pick(i, ${seed + 30}, 60000) END`;

/** Shaped like the CDC's vaccinations by county. A few counts are missing, and a few names need quotes. */
const VACCINATIONS: readonly Column[] = [
  ["day", "string", "DATE '2021-01-01' + (i // 3000)::INT"],
  ["fips", "int", "10000 + i % 3000"],
  ["week", "int", "1 + (i // 21000) % 52"],
  ["county", "string", "'No. ' || (i % 3000) || CASE WHEN i % 100 = 0 THEN ', City of' ELSE ' County' END"],
  ["state", "string", "chr(64 + pick(i % 3000, 1, 10)) || chr(74 + pick(i % 3000, 2, 6))"],
  ...[
    "first",
    "complete",
    "booster",
    "first_12",
    "complete_12",
    "booster_12",
    "first_18",
    "complete_18",
    "booster_18",
    "first_65",
    "complete_65",
  ].flatMap((name, k): Column[] => [
    [`doses_${name}`, "int", count(3 + 2 * k)],
    [`percent_${name}`, "double", `pick(i, ${4 + 2 * k}, 999) / 10`],
  ]),
];

const ORDERS: readonly Column[] = [
  ["id", "int", "i"],
  ["customer", "string", "'customer ' || pick(i, 1, 100000)"],
  ["country", "string", "chr(64 + pick(i, 2, 10)) || chr(74 + pick(i, 3, 6))"],
  ["quantity", "int", "pick(i, 4, 100)"],
  ["price", "double", "pick(i, 5, 100000) / 100"],
];

/** Each address has commas, and so is quoted. */
const DELIVERIES: readonly Column[] = [
  ...ORDERS.slice(0, 2),
  [
    "address",
    "string",
    "pick(i, 6, 9999) || ' Harbour Street, Flat ' || pick(i, 7, 80) || ', Town ' || pick(i, 8, 5000)",
  ],
  ...ORDERS.slice(2),
];

async function csv(name: string, rows: number, columns: readonly Column[]): Promise<Table> {
  const path = await table(name, rows, Object.fromEntries(columns.map(([column, , sql]) => [column, sql])));
  return { path, source: "csv", columns: columns.map(([column, type]) => [column, type]) };
}

const vaccinations = (scale: number): Promise<Table> => csv("vaccinations.csv", scaled(952_000, scale), VACCINATIONS);

function scan(name: string, title: string, asked: Query, source: (scale: number) => Promise<Table>): Workload {
  return {
    name,
    groups: ["formats", "dataframes"],
    cases: { [name]: title },
    engines: ["lineal", "duckdb", "polars", "spark"],
    prepare: async (scale) => ({ job: { tables: { x: await source(scale) }, queries: { [name]: asked } } }),
  };
}

const BY_STATE = query("SELECT state, sum(doses_complete) AS total FROM x GROUP BY state", "total");

export const formatWorkloads: readonly Workload[] = [
  scan("csv", "sum by state, 147 MB of CSV, schema given", BY_STATE, vaccinations),
  scan("csv-inferred", "the same, types inferred from the whole file", BY_STATE, async (scale) => ({
    path: (await vaccinations(scale)).path,
    source: "csv",
  })),
  scan(
    "csv-quoted",
    "CSV filter and sum, 4 M rows with a quoted address in each",
    query("SELECT sum(price) AS total FROM x WHERE country = 'AK' OR quantity > 50", "total"),
    (scale) => csv("deliveries.csv", scaled(4e6, scale), DELIVERIES),
  ),
  scan(
    "parquet",
    "Parquet scan, filter and aggregate, 10 M rows",
    query("SELECT id1, sum(v1) AS v1, avg(v3) AS v3 FROM x WHERE id4 <= 50 GROUP BY id1", "v1", "v3"),
    async (scale) => ({ path: await groupByFile(scale), source: "parquet" }),
  ),
  {
    name: "postgres",
    groups: ["formats", "dataframes"],
    cases: { postgres: "1 M rows from CSV into PostgreSQL" },
    engines: ["lineal", "psql"],
    async prepare(scale) {
      const rows = scaled(1e6, scale);
      const orders = await csv("orders.csv", rows, ORDERS);
      const server = await startPostgres({});
      const job = { tables: { orders }, database: { url: server.url, ...server.credentials } };
      return { job, expected: [rows], close: () => server.stop() };
    },
  },
];
