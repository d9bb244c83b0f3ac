import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { LinealError } from "lineal";
import { afterAll, describe, expect, test } from "vitest";
import type { Schema } from "#lib/tables/columns/data-type";
import { parseSchema } from "#lib/tables/columns/ddl";
import { batchFromRows, batchToRows } from "#lib/tables/columns/rows";
import { field, INT } from "#lib/tables/columns/types";
import type { Value } from "#lib/tables/columns/value";
import { fromArrowTable, toArrowTable } from "#lib/tables/formats/arrow/tables";
import { openTable } from "#lib/tables/formats/open-table";
import { writeTable } from "#lib/tables/formats/write-table";
import { builderFor, ownFolder, ownSession, upTo } from "../spec/support/backends.js";
import { anyTable } from "../spec/support/column-values.js";
import { batchesOf, scanned } from "../spec/support/sources.js";
import { warningsOf } from "../spec/tables/formats/saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

const FORMATS: [format: string, options: Record<string, unknown>][] = [
  ["parquet", {}],
  ["arrow", {}],
  ["arrow", { stream: true }],
  ["avro", {}],
  ["avro", { compression: "none" }],
];

describe.each(FORMATS)("%s %j", (format, options) => {
  async function written(schema: Schema, rows: Value[][], batches = 2): Promise<string> {
    const path = join(ownFolder(), "table");
    await writeTable(batchesOf(session, schema, rows, batches).coalesce(1), schema, {
      format,
      path,
      mode: "error",
      options,
    });
    return join(
      path,
      readdirSync(path).find((name) => name.startsWith("part-"))!,
    );
  }

  test("any table reads back, with no options, to the same types and values", async () => {
    warningsOf(session);
    await fc.assert(
      fc.asyncProperty(anyTable(), async ({ schema, rows }) => {
        const source = await openTable(session.context, { format, paths: await written(schema, rows) });
        expect(source.schema).toEqual(schema);
        expect(await scanned(source)).toEqual(rows);
      }),
      { seed: 17, numRuns: 30 },
    );
  });

  test("each row is read once, wherever the file is cut", async () => {
    const rows = upTo(600).map((n) => [n, `${n} `.repeat(100)]);
    const paths = await written(parseSchema("n int, padding string"), rows, 7);
    for (const parts of [3, 11, 40]) {
      const maxPartitionBytes = Math.ceil(readFileSync(paths).length / parts);
      const { context } = ownSession("inline", { "sql.files.maxPartitionBytes": maxPartitionBytes });
      expect((await scanned(await openTable(context, { format, paths }), { columns: [0] })).flat()).toEqual(upTo(600));
    }
  });

  test("a column is not filled from one whose name differs only in case", async () => {
    const paths = [await written(parseSchema("e int"), [[1]]), await written(parseSchema("E int"), [[2]])];
    const source = await openTable(session.context, { format, paths, schema: [field("e", INT), field("E", INT)] });
    expect(await scanned(source, { columns: [1] })).toEqual([[null], [2]]);
  });

  if (format === "parquet") return; // parquet.spec.ts damages its files.

  test("a damaged file gives rows or a LinealError, and never a crash or a hang", async () => {
    const schema = parseSchema(
      "n bigint, text string, list array<struct<d: decimal(20, 2), b: boolean>>, m map<int, binary>",
    );
    const original = readFileSync(
      await written(
        schema,
        upTo(6).map((n) => [n, n % 3 ? "é" : null, [[n, true], null], [[n, Uint8Array.of(n)]]]),
      ),
    );
    const paths = join(ownFolder(), "damaged");
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(original.length - 1)), fc.option(fc.nat(255)), async (at, byte) => {
        writeFileSync(paths, byte === null ? original.subarray(0, at + 1) : original.with(at, byte));
        const outcome = await openTable(session.context, { format, paths })
          .then(scanned)
          .catch((error: unknown) => error);
        if (!Array.isArray(outcome))
          expect(outcome).toSatisfy((error) => error instanceof LinealError && error.name !== "TaskError");
      }),
      { seed: 19, numRuns: 100 },
    );
  });
});

test("any table comes back the same from an Arrow table in memory", () =>
  fc.assert(
    fc.property(anyTable(), ({ schema, rows }) => {
      const back = fromArrowTable(toArrowTable(schema, [batchFromRows(schema, rows)]));
      expect(back.schema).toEqual(schema);
      expect(back.batches.flatMap((batch) => batchToRows(schema, batch))).toEqual(rows);
    }),
    { seed: 23, numRuns: 100 },
  ));
