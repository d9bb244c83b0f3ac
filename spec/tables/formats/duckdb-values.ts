import * as duck from "@duckdb/node-api";
import type { DataType, Schema } from "#lib/tables/columns/data-type";
import { fromBigInt } from "#lib/tables/columns/integer";
import type { Value } from "#lib/tables/columns/value";

export const duckdb = await (await duck.DuckDBInstance.create(":memory:", { threads: "1" })).connect();

/** The rows of a DuckDB query, in the form in which Lineal holds values of these types. */
export async function duckRows(sql: string, schema: Schema): Promise<Value[][]> {
  const rows = (await duckdb.runAndReadAll(sql)).getRows();
  return rows.map((row) => schema.map(({ type }, i) => valueOf(row[i]!, type)));
}

function valueOf(value: duck.DuckDBValue, type: DataType): Value {
  if (typeof value === "bigint") return fromBigInt(value);
  if (value === null || typeof value !== "object") return value;
  if (value instanceof duck.DuckDBBlobValue) return new Uint8Array(value.bytes);
  if (value instanceof duck.DuckDBDecimalValue) return fromBigInt(value.value);
  if (value instanceof duck.DuckDBUUIDValue) return value.toString();
  if (value instanceof duck.DuckDBDateValue) return value.days;
  if (value instanceof duck.DuckDBTimestampNanosecondsValue) return fromBigInt(value.nanos / 1000n);
  if ("micros" in value) return fromBigInt(value.micros);
  if (value instanceof duck.DuckDBListValue && type.kind === "array")
    return value.items.map((item) => valueOf(item, type.element));
  if (value instanceof duck.DuckDBMapValue && type.kind === "map") {
    return value.entries.map((entry) => [valueOf(entry.key, type.key), valueOf(entry.value, type.value)]);
  }
  if (value instanceof duck.DuckDBStructValue && type.kind === "struct") {
    return type.fields.map((field) => valueOf(value.entries[field.name]!, field.type));
  }
  throw new Error(`DuckDB gave ${value.constructor.name} for ${type.kind}`);
}
