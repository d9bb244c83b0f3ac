import { statSync } from "node:fs";
import pl from "nodejs-polars";
import type { Table } from "../harness/protocol.mts";
import { job, serve } from "../harness/serve.mts";

const { col } = pl;
const TYPES = { string: pl.String, int: pl.Int32, double: pl.Float64 };

function scan({ path, source, columns }: Table): pl.LazyDataFrame {
  if (source !== "csv") return pl.scanParquet(path);
  // Polars has no word here for "all rows", and sets room aside for as many as it is given.
  if (!columns) return pl.scanCSV(path, { inferSchemaLength: Math.ceil(statSync(path).size / 100) });
  return pl.scanCSV(path, { schema: Object.fromEntries(columns.map(([name, type]) => [name, TYPES[type]])) });
}

const cached = new Map<string, pl.DataFrame>();
for (const [name, table] of Object.entries(job.tables!).filter(([, { source }]) => source === "cached")) {
  const categories = table.categories!.map((column) => col(column).cast(pl.Categorical));
  cached.set(
    name,
    (
      await scan(table)
        .withColumns(...categories)
        .collect()
    ).rechunk(),
  );
}

const table = (name: string): pl.LazyDataFrame => cached.get(name)?.lazy() ?? scan(job.tables![name]!);
const grouped =
  (keys: string, ...measures: pl.Expr[]) =>
  () =>
    table("x")
      .groupBy(keys.split(" "))
      .agg(...measures);
const joined = (right: string, on: string, how: "inner" | "left") => () => table("x").join(table(right), { on, how });
const byState = grouped("state", col("doses_complete").sum());

/** Each query, and the columns that its answer sums up. */
const QUERIES: Record<string, [() => pl.LazyDataFrame, ...string[]]> = {
  csv: [byState, "doses_complete"],
  "csv-inferred": [byState, "doses_complete"],
  parquet: [
    () => table("x").filter(col("id4").ltEq(50)).groupBy("id1").agg(col("v1").sum(), col("v3").mean()),
    "v1",
    "v3",
  ],
  g1: [grouped("id1", col("v1").sum()), "v1"],
  g2: [grouped("id1 id2", col("v1").sum()), "v1"],
  g3: [grouped("id3", col("v1").sum(), col("v3").mean()), "v1", "v3"],
  g4: [grouped("id4", col("v1").mean(), col("v2").mean(), col("v3").mean()), "v1", "v2", "v3"],
  g5: [grouped("id6", col("v1").sum(), col("v2").sum(), col("v3").sum()), "v1", "v2", "v3"],
  g6: [grouped("id4 id5", col("v3").median().alias("middle"), col("v3").std().alias("sd")), "middle", "sd"],
  g7: [grouped("id3", col("v1").max().sub(col("v2").min()).alias("spread")), "spread"],
  g8: [() => grouped("id6", col("v3").sort({ descending: true }).head(2))().explode("v3"), "v3"],
  g9: [grouped("id2 id4", pl.pearsonCorr("v1", "v2").pow(2).alias("r2")), "r2"],
  g10: [grouped("id1 id2 id3 id4 id5 id6", col("v3").sum(), col("v1").count().alias("n")), "v3", "n"],
  j1: [joined("small", "id1", "inner"), "v1", "v2"],
  j2: [joined("medium", "id2", "inner"), "v1", "v2"],
  j3: [joined("medium", "id2", "left"), "v1", "v2"],
  j4: [joined("medium", "id5", "inner"), "v1", "v2"],
  j5: [joined("big", "id3", "inner"), "v1", "v2"],
};

await serve(async (name, timed) => {
  const [query, ...measures] = QUERIES[name]!;
  const result = await timed(() => query().collect());
  const sums = result.select(...measures.map((measure) => col(measure).cast(pl.Float64).pow(2).sum()));
  const answer = [result.height, ...sums.row(0).map(Number)];
  // V8 cannot see how much native memory a result holds, so it would keep them all.
  globalThis.gc!();
  return answer;
});
