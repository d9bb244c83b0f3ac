import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { builderFor, ownFolder } from "../../../support/backends.js";
import { duckdb } from "../duckdb-values.js";
import { warningsOf } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

test.each([
  ["ticket", { id: 7, ticket: 100 }, []],
  ["id", { id: 7 }, [expect.stringMatching(/^INDEX_NOT_STORED: .*"id".*a column has its name/)]],
  ["ID", { id: 7 }, [expect.stringMatching(/^INDEX_NOT_STORED: .*"ID".*a column has its name/)]],
])("a range index named %s beside the column id is kept, or warned of", async (name, row, expected) => {
  const [path, warnings] = [join(ownFolder(), "frame.parquet"), warningsOf(session)];
  const noted = JSON.stringify({ index_columns: [{ kind: "range", name, start: 100, stop: 101, step: 1 }] });
  await duckdb.run(`COPY (SELECT 7 AS id) TO '${path}' (KV_METADATA { pandas: '${noted}' })`);
  expect(await (await session.read.parquet(path)).collect()).toEqual([row]);
  expect(warnings).toEqual(expected);
});
