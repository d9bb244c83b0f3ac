import { deepStrictEqual } from "node:assert";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { afterAll, expect, test } from "vitest";
import { openTable } from "#lib/tables/formats/open-table";
import { writeTable } from "#lib/tables/formats/write-table";
import { builderFor, ownFolder } from "../../../support/backends.js";
import { corpusFiles, inCorpus } from "../../../support/corpus.js";
import { scanned } from "../../../support/sources.js";
import { duckRows } from "../duckdb-values.js";

const files = corpusFiles(["parquet", "real", "spark-csv"], /\.parquet$/);

/** Spark let the last value overflow when it wrote this file, so the values here are those that Spark 4.0 reads. */
const FROM_SPARK: Record<string, unknown[][]> = {
  "parquet/int96_from_spark.parquet": [
    1704141296123456,
    1704070800000000,
    253402225200000000n,
    1735599600000000,
    null,
    9089380393200000000n,
  ].map((micros) => [micros]),
};

const session = builderFor("local[2]").create();
afterAll(() => session.stop());

test("the corpus is all there", () => expect(files.length).toBeGreaterThanOrEqual(34));

test.each(files)("%s", async (name) => {
  const path = inCorpus(name);
  const source = await openTable(session.context, { format: "parquet", paths: path });
  const rows = await scanned(source);
  const inFolder = (folder: string) => duckRows(`FROM read_parquet('${folder}')`, source.schema);
  deepStrictEqual(rows, FROM_SPARK[name] ?? (await inFolder(path)));

  const expected = path.replace(/\.parquet$/, "_expect.csv");
  if (existsSync(expected)) {
    expect(rows.map((row) => row.map((value) => String(value ?? "")))).toEqual(
      parse(readFileSync(expected), { from: 2 }),
    );
  }

  const copy = join(ownFolder(), "copy");
  const all = source.scan({ columns: [...source.schema.keys()], filters: [] });
  await writeTable(all, source.schema, { format: "parquet", path: copy, mode: "error" });
  deepStrictEqual(await inFolder(`${copy}/*.parquet`), rows);
});
