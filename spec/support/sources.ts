import type { Session } from "lineal";
import type { Schema } from "#lib/tables/columns/data-type";
import { batchFromRows, batchToRows } from "#lib/tables/columns/rows";
import type { Value } from "#lib/tables/columns/value";
import type { ScanRequest, TableSource } from "#lib/tables/formats/table-source";

/** The rows as an RDD of batches, one in each partition. */
export function batchesOf(session: Session, schema: Schema, rows: readonly Value[][], partitions = 1) {
  const edge = (i: number) => Math.floor((rows.length * i) / partitions);
  const batches = Array.from({ length: partitions }, (_, i) => batchFromRows(schema, rows.slice(edge(i), edge(i + 1))));
  return session.parallelize(batches, partitions);
}

/** What a source gives by itself, before the engine applies the filters again. */
export async function scanned(source: TableSource, request: Partial<ScanRequest> = {}): Promise<Value[][]> {
  const { columns = [...source.schema.keys()], filters = [], limit } = request;
  const schema = columns.map((column) => source.schema[column]!);
  return (await source.scan({ columns, filters, limit }).collect()).flatMap((batch) => batchToRows(schema, batch));
}
