import { execFile } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { pythonTools } from "../../../cluster/python.mts";
import { lastJob, ownFolder, ownSession } from "../../../support/backends.js";
import { duckdb } from "../duckdb-values.js";
import { answersOf, expectAnswers, filteredTable } from "./filtered-table.js";

test("filters give the same rows from the files of pyarrow, Polars and DuckDB, and skip pages", async () => {
  const [session, source, folder] = [ownSession("inline"), join(ownFolder(), "t"), ownFolder()];
  const table = filteredTable(session).coalesce(1).cache();
  await table.write.parquet(source);
  await promisify(execFile)(`${pythonTools()}/python`, [join(__dirname, "rewrite.py"), source, folder]);
  await duckdb.run(
    `COPY (FROM '${source}/*.parquet') TO '${folder}/duck.parquet' (COMPRESSION zstd, PARQUET_VERSION v2)`,
  );

  const expected = await answersOf(table);
  expect(readdirSync(folder)).toHaveLength(6);
  for (const name of readdirSync(folder)) await expectAnswers(await session.read.parquet(join(folder, name)), expected);

  const path = join(folder, "plain.parquet");
  expect(await (await session.read.parquet(path)).where("id = 25000").collect()).toHaveLength(1);
  expect(lastJob(session).stages[0]!.inputBytes).toBeLessThan(statSync(path).size / 4);
});
