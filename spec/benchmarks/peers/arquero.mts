import { DuckDBInstance } from "@duckdb/node-api";
import { op, table } from "arquero";
import { job, serve } from "../harness/serve.mts";

/** arquero reads no Parquet, so DuckDB fetches the columns that the queries need. Equal strings are shared. */
async function load(path: string): Promise<ReturnType<typeof table>> {
  const database = await (await DuckDBInstance.create()).connect();
  const [[rows]] = (await database.runAndReadAll("SELECT count(*)::INT FROM read_parquet($1)", [path])).getRows() as [
    [number],
  ];
  const [id4, v1, v2, v3] = [new Int32Array(rows), new Int32Array(rows), new Int32Array(rows), new Float64Array(rows)];
  const codes = new Int32Array(rows);
  const result = await database.stream("SELECT id1[3:]::INT, id4, v1, v2, v3 FROM read_parquet($1)", [path]);
  let at = 0;
  for await (const chunk of result) {
    [codes, id4, v1, v2, v3].forEach((column, c) => column.set(chunk.getColumnValues(c) as number[], at));
    at += chunk.rowCount;
  }
  const names = Array.from({ length: 101 }, (_, code) => `id${String(code).padStart(3, "0")}`);
  return table({ id1: Array.from(codes, (code) => names[code]), id4, v1, v2, v3 });
}

const x = await load(job.tables!["x"]!.path);
const QUERIES: Record<string, () => typeof x> = {
  g1: () => x.groupby("id1").rollup({ v1: op.sum("v1") }),
  g4: () => x.groupby("id4").rollup({ v1: op.mean("v1"), v2: op.mean("v2"), v3: op.mean("v3") }),
};

await serve(async (name, timed) => {
  const result = await timed(QUERIES[name]!);
  const squares = (column: string): number => [...result.values(column)].reduce((sum, value) => sum + value * value, 0);
  return [result.numRows(), ...result.columnNames().slice(1).map(squares)];
});
