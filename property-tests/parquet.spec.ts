import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { LinealError } from "lineal";
import { afterAll, expect, test } from "vitest";
import type { Schema } from "#lib/tables/columns/data-type";
import { comparatorFor } from "#lib/tables/columns/ordering";
import { field } from "#lib/tables/columns/types";
import type { Value } from "#lib/tables/columns/value";
import { openTable } from "#lib/tables/formats/open-table";
import { writeTable } from "#lib/tables/formats/write-table";
import { duckRows } from "../spec/tables/formats/duckdb-values.js";
import { builderFor, ownFolder } from "../spec/support/backends.js";
import { anyAtomicType, anyTable } from "../spec/support/column-values.js";
import { batchesOf, scanned } from "../spec/support/sources.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

async function written(path: string, schema: Schema, rows: Value[][], options: Record<string, unknown>) {
  await writeTable(batchesOf(session, schema, rows), schema, { format: "parquet", path, mode: "overwrite", options });
  return openTable(session.context, { format: "parquet", paths: path });
}

test("Lineal and DuckDB both read back what was written", async () => {
  const path = join(ownFolder(), "table");
  const options = fc.record({
    compression: fc.constantFrom("snappy", "gzip", "brotli", "none"),
    rowGroupRows: fc.constantFrom(7, 1000),
  });
  await fc.assert(
    // Repeating the rows makes a dictionary worth while.
    fc.asyncProperty(anyTable(), options, fc.boolean(), async ({ schema, rows: once }, options, repeat) => {
      const rows = repeat ? [...once, ...once] : once;
      const source = await written(path, schema, rows, options);
      expect(source.schema).toEqual(schema);
      expect(await scanned(source)).toEqual(rows);
      expect(await duckRows(`FROM '${path}/*.parquet'`, schema)).toEqual(rows);
    }),
    { seed: 11, numRuns: 60 },
  );
});

test("statistics never skip a row that passes the filter", async () => {
  const path = join(ownFolder(), "table");
  const tests = { "=": [0], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };
  await fc.assert(
    fc.asyncProperty(
      anyTable(
        anyAtomicType.map((type) => [field("x", type)]),
        12,
      ),
      async ({ schema, rows }) => {
        const source = await written(path, schema, rows, { rowGroupRows: 2 });
        const compare = comparatorFor(schema[0]!.type);
        for (const [value] of rows.filter(([value]) => value !== null).slice(0, 2)) {
          for (const kind of ["=", "<", "<=", ">", ">="] as const) {
            const passes = ([x]: Value[]) => x !== null && tests[kind].includes(Math.sign(compare(x!, value!)));
            const kept = await scanned(source, { filters: [{ kind, column: 0, value: value! }] });
            expect(kept.filter(passes)).toEqual(rows.filter(passes));
          }
        }
      },
    ),
    { seed: 12, numRuns: 50 },
  );
});

test("a damaged file gives a LinealError or rows, and never a crash or a hang", async () => {
  const folder = ownFolder();
  const [{ schema, rows }] = fc.sample(
    anyTable().filter(({ schema, rows }) => schema.length > 2 && rows.length > 9),
    { seed: 1, numRuns: 1 },
  );
  await written(join(folder, "table"), schema, rows, { compression: "none" });
  const part = readdirSync(join(folder, "table")).find((name) => name.endsWith(".parquet"))!;
  const original = readFileSync(join(folder, "table", part));
  const paths = join(folder, "damaged.parquet");
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.nat(original.length - 1)), fc.nat(255), async (at, byte) => {
      writeFileSync(paths, original.with(at, byte));
      const outcome = await openTable(session.context, { format: "parquet", paths })
        .then(scanned)
        .catch((error: unknown) => error);
      if (!Array.isArray(outcome))
        expect(outcome).toSatisfy((error) => error instanceof LinealError && error.name !== "TaskError");
    }),
    { seed: 13, numRuns: 300 },
  );
});
