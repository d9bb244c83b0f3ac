import type { DataType } from "#lib/tables/columns/data-type";
import { formatDate, formatTimestamp } from "#lib/tables/columns/datetime-text";
import { formatDouble, formatFloat } from "#lib/tables/columns/float-text";
import { parseInterval } from "#lib/tables/columns/interval-text";
import { timeZoneNamed } from "#lib/tables/columns/time-zone";
import { isTimestamp, STRING } from "#lib/tables/columns/types";
import type { DataFrame } from "lineal";
import { col } from "lineal/functions";

/** Spark's tests run in this zone. */
export const GOLDEN_ZONE = "America/Los_Angeles";
const zone = timeZoneNamed(GOLDEN_ZONE);

/** A collected value as Spark's test harness writes it. */
export function hiveText(value: unknown, type: DataType, nested = false): string {
  if (value === null) return nested ? "null" : "NULL";
  const inner = (part: unknown, partType: DataType) => hiveText(part, partType, true);
  switch (type.kind) {
    case "string":
      return nested ? `"${value}"` : String(value);
    case "double":
      return formatDouble(value as number);
    case "float":
      return formatFloat(value as number);
    case "binary":
      return Buffer.from(value as Uint8Array).toString();
    case "date":
      return formatDate(Math.round(Number(zone.toLocal(Number(value) * 1000)) / 86_400e6));
    case "timestamp":
    case "timestamp_ntz":
      return formatTimestamp(Number(value) * 1000, zone);
    case "yearMonthInterval": {
      const months = Number(parseInterval(value as string, type));
      return `${months < 0 ? "-" : ""}${Math.floor(Math.abs(months) / 12)}-${Math.abs(months) % 12}`;
    }
    case "dayTimeInterval": {
      const micros = Number(parseInterval(value as string, type));
      const time = new Date(Math.abs(micros) / 1000).toISOString().slice(11, 20);
      const fraction = String(Math.abs(micros) % 1e6).padStart(6, "0");
      return `${micros < 0 ? "-" : ""}${Math.floor(Math.abs(micros) / 86_400e6)} ${time}${fraction}000`;
    }
    case "array":
      return `[${(value as unknown[]).map((element) => inner(element, type.element))}]`;
    case "map":
      return `{${[...(value as Map<unknown, unknown>)].map(([k, v]) => `${inner(k, type.key)}:${inner(v, type.value)}`).sort()}}`;
    case "struct":
      return `{${type.fields.map(({ name, type }) => `"${name}":${inner((value as Record<string, unknown>)[name], type)}`)}}`;
    default:
      return String(value);
  }
}

/** The cells of a query's result. A `Date` has no microseconds, so the engine itself prints columns of timestamps. */
export async function hiveRows(frame: DataFrame): Promise<string[][]> {
  const exact = (type: DataType) => (isTimestamp(type) ? STRING : type);
  const names = frame.schema.map((_, i) => `c${i}`);
  const printed = frame.schema.some(({ type }) => isTimestamp(type))
    ? frame.toDF(...names).select(...frame.schema.map(({ type }, i) => col(names[i]!).cast(exact(type))))
    : frame;
  const rows = await printed.collectArrays();
  return rows.map((row) => row.map((value, i) => hiveText(value, exact(frame.schema[i]!.type))));
}
