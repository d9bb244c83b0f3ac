import type { Table } from "@uwdata/flechette";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import { field } from "../../columns/types.js";
import { compactDictionary, concatVectors, sliceVector } from "../../columns/vector.js";
import { locating } from "../binary/failures.js";
import { flechette } from "../binary/flechette.js";
import { type ApacheTable, fromApache } from "./apache-tables.js";
import type { ArrowArray, ArrowField } from "./arrays.js";
import { columnOf } from "./read/columns.js";
import { CORRUPT } from "./read/scan.js";
import { encodeStream } from "./write/ipc-writer.js";

/** Its getters give 64-bit integers as bigints and maps as `Map`s, since a number or an array would say less. */
export const toArrowTable = (schema: Schema, batches: readonly ColumnBatch[]): Table =>
  flechette().tableFromIPC(encodeStream(schema, batches), { useBigInt: true, useMap: true });

/** Copies a table of Flechette or of Apache Arrow, a column at a time. */
export function fromArrowTable(table: object): { schema: Schema; batches: ColumnBatch[] } {
  const stored = "batches" in table ? fromApache(table as ApacheTable) : fromFlechette(table as Table);
  const columns = stored.map(({ field: one, arrays }) =>
    locating(CORRUPT, `the column "${one.name}" of the Arrow table`, () => {
      const { type, read } = columnOf(one, {});
      // The columns of one table may be cut into arrays at different rows.
      const vector = concatVectors(
        type,
        arrays.map((array) => read(array, 0, array.length)),
      );
      return { field: field(one.name, type), vector };
    }),
  );
  const rows = columns[0]?.vector.values.length ?? 0;
  const batches = Array.from({ length: Math.ceil(rows / BATCH_ROWS) }, (_, i): ColumnBatch => {
    const [start, end] = [i * BATCH_ROWS, Math.min(rows, (i + 1) * BATCH_ROWS)];
    return {
      length: end - start,
      columns: columns.map(({ vector }) => compactDictionary(sliceVector(vector, start, end))),
    };
  });
  return { schema: columns.map((column) => column.field), batches };
}

const fromFlechette = ({ schema, children }: Table): { field: ArrowField; arrays: readonly ArrowArray[] }[] =>
  schema.fields.map((one, i) => ({ field: one, arrays: children[i]!.data as readonly object[] as ArrowArray[] }));
