import { daysOf, microsOf } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { parseDecimalExactly } from "../../columns/decimal.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { isNumeric, STRING } from "../../columns/types.js";
import { parserFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import { type Cell, type Kind, textOf, TYPES } from "./cells.js";

/** The last of each of these holds the values of those before it. */
const FAMILIES: readonly (readonly Kind[])[] = [
  ["int", "long", "double"],
  ["date", "timestamp"],
  ["time", "duration"],
  ["boolean"],
  ["error", "text"],
];

/** The type of a column that holds these kinds of cell. Text holds any mix, and `doubt` then says why it is text. */
export function chooseType(kinds: ReadonlyMap<Kind, string>): { type: DataType; doubt?: string } {
  const present = FAMILIES.flatMap((family) => family.findLast((kind) => kinds.has(kind)) ?? []);
  const advice = 'List what means no value in the option "nullValue", or give a schema';
  if (present.length > 1) {
    const examples = present.map((kind) => kinds.get(kind)).join(" and ");
    return { type: STRING, doubt: `mixes kinds of value, such as ${examples}, so it was read as text. ${advice}` };
  }
  if (kinds.has("error"))
    return { type: STRING, doubt: `has errors such as ${kinds.get("error")}, kept as text. ${advice}` };
  return { type: TYPES[present[0] ?? "text"] };
}

/** Makes cells into values of a type. It gives `undefined` for a cell that would not stay the same value. */
export function converterTo(type: DataType, zone: TimeZone): (cell: Cell) => Value | undefined {
  if (type.kind === "string") return textOf;
  const parse = parserFor(type, zone);
  return (cell) => {
    switch (cell.kind) {
      case "error":
        return undefined;
      case "boolean":
        return type.kind === "boolean" ? cell.value : undefined;
      case "date":
      case "timestamp": {
        const local = cell.kind === "date" ? microsOf(Number(cell.value)) : cell.value;
        if (type.kind === "date") return microsOf(daysOf(local)) === local ? daysOf(local) : undefined;
        return type.kind === "timestamp" ? zone.toInstant(local) : type.kind === "timestamp_ntz" ? local : undefined;
      }
      case "time":
      case "duration":
        return type.kind === "dayTimeInterval" ? cell.value : undefined;
      case "text":
        return type.kind === "decimal"
          ? parseDecimalExactly(cell.value, type.precision, type.scale)
          : parse(cell.value);
      default:
        if (type.kind === "double") return Number(cell.value);
        if (type.kind === "decimal") return parseDecimalExactly(asShown(cell), type.precision, type.scale);
        return isNumeric(type) ? parse(textOf(cell)) : undefined;
    }
  };
}

/** Excel counts 15 digits as the number, so the 0.30000000000000004 of a sum is 0.3. */
const asShown = (cell: Cell): string => (cell.kind === "double" ? Number(cell.value).toPrecision(15) : textOf(cell));
