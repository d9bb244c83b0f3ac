import { DataError } from "../../base/errors/lineal-error.js";
import type { ColumnBatch } from "./batch.js";
import { MICROS_PER_MILLI, microsOf } from "./calendar.js";
import type { DataType, Schema } from "./data-type.js";
import { formatTimestamp } from "./datetime-text.js";
import { floorDivide } from "./integer.js";
import { isAnyLong } from "./marks.js";
import type { Columns } from "./rows.js";
import type { TimeZone } from "./time-zone.js";
import { formatterFor } from "./value-text.js";
import type { Integer, Value } from "./value.js";
import { valueAt } from "./vector.js";

/**
 * Turns the engine's values into those that users see. A date becomes its midnight in `zone`, and a timestamp_ntz that
 * wall-clock time in `zone`; a `Date` has no room for microseconds. Decimals and intervals become text.
 * Everything mutable is a fresh copy, so that a user cannot change a cached batch.
 *
 * `typed` names the value, if the compiler has a type for it. A long that is typed `number` must then be one.
 */
export function toJavaScript(type: DataType, zone: TimeZone, typed?: string): (value: Value) => unknown {
  const convert = convertPresent(type, zone, typed) as ((value: Value) => unknown) | undefined; // The type says what it meets.
  return convert === undefined ? (value) => value : (value) => (value === null ? null : convert(value));
}

function convertPresent(type: DataType, zone: TimeZone, typed?: string): ((value: never) => unknown) | undefined {
  switch (type.kind) {
    case "long":
      if (typed === undefined || isAnyLong(type)) return undefined;
      return (value: Integer) => (typeof value === "number" ? value : refuseBigInt(value, typed));
    case "decimal":
    case "yearMonthInterval":
    case "dayTimeInterval":
    case "calendarInterval":
    case "variant":
      return formatterFor(type, zone);
    case "binary":
      return (bytes: Uint8Array) => new Uint8Array(bytes);
    case "date":
      return (days: number) => dateAt(zone.toInstant(microsOf(days)));
    case "timestamp":
      return dateAt;
    case "timestamp_ntz":
      return (local: Integer) => dateAt(zone.toInstant(local));
    case "array": {
      // Unlike `map`, `slice` keeps an array of doubles unboxed.
      if (type.element.kind === "double") return (elements: Value[]) => elements.slice();
      const element = toJavaScript(type.element, zone, typed);
      return (elements: Value[]) => elements.map(element);
    }
    case "map": {
      const [key, value] = [toJavaScript(type.key, zone, typed), toJavaScript(type.value, zone, typed)];
      const pairs = (entries: [Value, Value][]) => entries.map(([k, v]) => [key(k), value(v)] as const);
      return (entries: [Value, Value][]) =>
        type.isRecord ? Object.fromEntries(pairs(entries)) : new Map(pairs(entries));
    }
    case "struct": {
      const fields = type.fields.map((field) => toJavaScript(field.type, zone, typed && `The field "${field.name}"`));
      if (type.isTuple) return (values: Value[]) => fields.map((convert, i) => convert(values[i]!));
      const blank = blankObject(type.fields);
      return (values: Value[]) => {
        const object = { ...blank };
        for (let i = 0; i < fields.length; i++) object[type.fields[i]!.name] = fields[i]!(values[i]!);
        return object;
      };
    }
    default:
      return undefined;
  }
}

function refuseBigInt(value: bigint, subject: string): never {
  throw new DataError(
    "UNSAFE_INTEGER",
    `${subject} is typed as a number, but holds ${value}, and a number is exact only up to 2^53. ` +
      `To get a bigint, give it the codec codecs.long or add .cast(codecs.long). To round it, add .cast("double").`,
  );
}

function dateAt(instant: Integer): Date {
  const date = new Date(Number(floorDivide(instant, MICROS_PER_MILLI)));
  if (!Number.isNaN(date.getTime())) return date;
  throw new DataError(
    "DATETIME_OVERFLOW",
    `${formatTimestamp(instant)} is beyond what a JavaScript Date can hold. Cast the column to a string to see it.`,
  );
}

/** Copies of it share one shape, and a field named `__proto__` is an ordinary property in them. */
const blankObject = (fields: readonly Pick<Schema[number], "name">[]): Record<string, unknown> =>
  Object.fromEntries(fields.map(({ name }) => [name, null]));

/** The rows of a batch as users see them. Of columns that share a name, the last one shows. */
export function batchToObjects(
  schema: readonly Pick<Schema[number], "name" | "type">[],
  batch: ColumnBatch,
  zone: TimeZone,
  isTyped = false,
): Record<string, unknown>[] {
  const blank = blankObject(schema);
  const rows = Array.from({ length: batch.length }, () => ({ ...blank }));
  for (const [column, { name, type }] of schema.entries()) {
    const convert = toJavaScript(type, zone, isTyped ? `The column "${name}"` : undefined);
    const vector = batch.columns[column]!;
    for (let row = 0; row < rows.length; row++) rows[row]![name] = convert(valueAt(vector, type, row));
  }
  return rows;
}

export function batchToArrays(columns: Columns, batch: ColumnBatch, zone: TimeZone): unknown[][] {
  const converters = columns.map(({ type }) => toJavaScript(type, zone));
  return Array.from({ length: batch.length }, (_, row) =>
    columns.map(({ type }, column) => converters[column]!(valueAt(batch.columns[column]!, type, row))),
  );
}
