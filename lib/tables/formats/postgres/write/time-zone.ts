import { DataError } from "../../../../base/errors/lineal-error.js";
import { microsOf } from "../../../columns/calendar.js";
import type { DataType, Field } from "../../../columns/data-type.js";
import { type TimeZone, timeZoneNamed } from "../../../columns/time-zone.js";
import { formatterFor } from "../../../columns/value-text.js";
import type { Integer, Value } from "../../../columns/value.js";
import { type Connection, sqlStateOf } from "../connection.js";

/** Turns a column's values, other than null, into those of the type in which it is staged. Undefined if they stay. */
export function zoneShift(
  { name, type }: Pick<Field, "name" | "type">,
  staged: DataType,
  zone: TimeZone,
): ((value: never) => Value) | undefined {
  if (type.kind === "array" && staged.kind === "array") {
    const shift = zoneShift({ name, type: type.element }, staged.element, zone);
    return shift && ((elements: never[]) => elements.map((element) => (element === null ? null : shift(element))));
  }
  if (type.kind === staged.kind) return undefined;
  if (type.kind === "timestamp") return (instant: Integer) => zone.toLocal(instant);
  if (type.kind === "date") return (days: number) => zone.toInstant(microsOf(days));
  return (local: Integer) => {
    const instant = zone.toInstant(local);
    if (zone.toLocal(instant) === local) return instant;
    throw new DataError(
      "SCHEMA_MISMATCH",
      `The column "${name}" holds ${formatterFor(type, zone)(local)}, a time that the clocks skip in ${zone.id}, and the ` +
        "table's column has a time zone. Cast it to timestamp, which moves such a time on.",
    );
  };
}

/** For the table's defaults and triggers, and for text that holds a time with no offset. */
export async function setTimeZone(connection: Connection, id: string): Promise<void> {
  // A number is hours east of Greenwich, whereas PostgreSQL reads "+01:00" and "UTC+1" as west.
  const hours = String(timeZoneNamed(id).offsetAt(Date.now() * 1000) / 3600);
  for (const zone of [...regionNames(id), hours]) {
    try {
      return void (await connection.withSavepoint(() =>
        connection.rows("SELECT set_config('TimeZone', $1, true)", [zone]),
      ));
    } catch (error) {
      if (sqlStateOf(error) !== "22023") throw error;
    }
  }
}

/** The server may know a region by its usual name, as Asia/Singapore, or only by the given one. */
function regionNames(id: string): string[] {
  if (/^(UTC?|GMT|Z)?([+-]|$)/i.test(id)) return [];
  return [new Intl.DateTimeFormat("en", { timeZone: id }).resolvedOptions().timeZone, id];
}
