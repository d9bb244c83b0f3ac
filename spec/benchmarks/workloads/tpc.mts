/**
 * TPC-H and TPC-DS, from Parquet files. The tables come from the tpchgen project's generators, and the texts of the
 * queries from Spark's own tests. Both are fetched when they are first needed.
 */
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { peerTool } from "../harness/engines.mts";
import type { Table } from "../harness/protocol.mts";
import { cached } from "./data.mts";
import type { Workload } from "./workload.mts";

const TEXTS = "org.apache.spark:spark-sql_2.13:4.0.1:jar:tests";
/** These queries of TPC-DS have two parts. */
const IN_TWO_PARTS = [14, 23, 24, 39];

const run = (program: string, ...args: string[]): unknown => execFileSync(program, args, { stdio: ["ignore", 2, 2] });
const upTo = (last: number): number[] => Array.from({ length: last }, (_, i) => i + 1);

const queryTexts = (): Promise<string> =>
  cached("tpc-queries", (folder) => {
    mkdirSync(folder);
    run("mvn", "--quiet", "--batch-mode", "dependency:copy", `-Dartifact=${TEXTS}`, `-DoutputDirectory=${folder}`);
    run("python3", "-m", "zipfile", "--extract", join(folder, readdirSync(folder)[0]!), folder);
    // Spark's text has the name that this column had in an earlier version of the standard.
    const q30 = join(folder, "tpcds", "q30.sql");
    writeFileSync(q30, readFileSync(q30, "utf8").replaceAll(/\bc_last_review_date\b/g, "$&_sk"));
  });

function suite(name: string, title: string, queries: readonly string[], generator: readonly string[]): Workload {
  const [tool, ...args] = generator;
  return {
    name,
    groups: ["tpc"],
    cases: Object.fromEntries(queries.map((query) => [`${name}-${query}`, `${title} ${query}`])),
    engines: ["lineal", "duckdb", "sail", "spark"],
    patienceSeconds: 0.5,
    async prepare(scale) {
      const texts = await queryTexts();
      const folder = await cached(`${name}-${scale}`, (path) => {
        run(peerTool(tool!), ...args, "parquet", "--scale-factor", String(scale), "--output-dir", path);
      });
      const table = (file: string): [string, Table] => [
        basename(file, ".parquet"),
        { path: join(folder, file), source: "view" },
      ];
      const text = (query: string): [string, string] => [`${name}-${query}`, join(texts, name, `q${query}.sql`)];
      const [tables, files] = [readdirSync(folder).map(table), queries.map(text)];
      return { job: { tables: Object.fromEntries(tables), queryFiles: Object.fromEntries(files) } };
    },
  };
}

export const tpch = suite("tpch", "TPC-H", upTo(22).map(String), ["tpchgen-cli"]);

const plainTpcds = suite(
  "tpcds",
  "TPC-DS",
  upTo(99).flatMap((n) => (IN_TWO_PARTS.includes(n) ? [`${n}a`, `${n}b`] : [`${n}`])),
  ["tpcgen-cli", "tpcds"],
);

/** Sail cuts a quotient of decimals short before it goes on with it, so its fractions are right to fewer places. */
const SAIL = { sail: 0.01 };

export const tpcds: Workload = {
  ...plainTpcds,
  slack: {
    ...Object.fromEntries(Object.keys(plainTpcds.cases).map((name) => [name, SAIL])),
    // Spark and Lineal round the double 0.575 up, as it is written. DuckDB rounds it down, as it is stored.
    "tpcds-78": { ...SAIL, duckdb: 0.01 },
  },
};

export const tpchTenfold: Workload = {
  name: "tpch@10x",
  groups: ["10x"],
  cases: Object.fromEntries(Object.entries(tpch.cases).map(([name, title]) => [`${name}@10x`, `${title}, scale 10`])),
  engines: ["lineal", "duckdb"],
  isTimedCold: true,
  async prepare(scale) {
    const { job } = await tpch.prepare(scale * 10);
    const files = Object.entries(job.queryFiles!).map(([name, file]) => [`${name}@10x`, file] as const);
    return { job: { ...job, queryFiles: Object.fromEntries(files) } };
  },
};
