import { microsOf } from "../../../columns/calendar.js";
import type { DataType } from "../../../columns/data-type.js";
import { compileFormatter } from "../../../columns/datetime-formatter.js";
import { parseSchema, parseType } from "../../../columns/ddl.js";
import { formatDecimal } from "../../../columns/decimal.js";
import type { TimeZone } from "../../../columns/time-zone.js";
import { typeName } from "../../../columns/type-names.js";
import { field, structType } from "../../../columns/types.js";
import { formatterFor, parserFor } from "../../../columns/value-text.js";
import type { Integer, Value } from "../../../columns/value.js";
import { isDatetime } from "../../../expressions/coercion.js";
import { Options } from "../../../formats/options.js";
import { CORRUPT_RECORD, excerpt } from "../../../formats/textual/bad-rows.js";
import { patternOptionFor, temporalParser } from "../../../formats/textual/date-spellings.js";
import type { Patterns } from "../../../formats/textual/textual-options.js";
import { type Argument, fail, refuse } from "../definition.js";
import type { List } from "../parameters.js";

// The constant arguments of the functions that read and write JSON and CSV.

export function optionsOf(user: string, argument: Argument | undefined): Options {
  const entries = (argument?.constant() ?? []) as [string, string][]; // The parameter has seen to that.
  return new Options(user, Object.fromEntries(entries));
}

/** `a INT, b STRING` is a struct, and any other type is written as in a CAST. */
export function typeFrom(argument: Argument): DataType {
  const text = argument.constant();
  if (typeof text !== "string") refuse("A schema must be a constant string, such as 'id INT, name STRING'.");
  return /^\s*((array|map|struct)\s*<|variant\s*$)/i.test(text)
    ? parseType(text)
    : structType(parseSchema(text).map(({ name, type }) => field(name, type)));
}

const DEFAULT_PATTERNS = {
  dateFormat: "yyyy-MM-dd",
  timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
  timestampNTZFormat: "yyyy-MM-dd'T'HH:mm:ss.SSS",
};

/** As Java's `BigDecimal` prints itself: 0.000000123 is `1.23E-7`. */
function withExponentIfTiny(text: string): string {
  const [, sign, zeros, first, rest] = /^(-?)0\.(0{6,})(\d)(\d*)$/.exec(text) ?? [];
  return zeros === undefined ? text : `${sign}${first}${rest && `.${rest}`}E-${zeros.length + 1}`;
}

/** A value that is not nested, as text. */
export function atomWriter(type: DataType, patterns: Patterns, zone: TimeZone): (value: Value) => string {
  if (type.kind === "decimal") return (unscaled) => withExponentIfTiny(formatDecimal(unscaled as Integer, type.scale));
  if (!isDatetime(type)) return formatterFor(type, zone);
  const format = compileFormatter(patterns[patternOptionFor(type)] ?? DEFAULT_PATTERNS[patternOptionFor(type)]);
  if (type.kind === "date") return (days) => format(microsOf(Number(days)));
  return (micros) => format(micros as Integer, type.kind === "timestamp" ? zone : undefined); // It is a timestamp.
}

/** The reverse, which gives undefined for text that is no such value. */
export function atomReader(type: DataType, patterns: Patterns, zone: TimeZone): (text: string) => Value | undefined {
  const hasPattern = isDatetime(type) && patterns[patternOptionFor(type)] !== undefined;
  return hasPattern ? temporalParser(type, patterns, "either", zone) : parserFor(type, zone);
}

interface Leniency {
  readonly mode?: string;
  readonly columnNameOfCorruptRecord?: string;
}

/** What to make of a record that was read only in part, or not at all: as in Spark, nulls unless the mode says to fail. */
export function salvager(
  type: DataType,
  { mode, columnNameOfCorruptRecord = CORRUPT_RECORD }: Leniency,
): (text: string, partial: Value) => Value {
  if (mode === "DROPMALFORMED")
    refuse("A function cannot drop rows. Use the mode PERMISSIVE or FAILFAST.", "PARSE_MODE_UNSUPPORTED");
  return (text, partial) => {
    if (mode === "FAILFAST")
      fail("MALFORMED_RECORD_IN_PARSING", `${excerpt(text)} cannot be read as ${typeName(type)}.`);
    if (type.kind !== "struct") return partial;
    return type.fields.map(({ name }, i) =>
      name === columnNameOfCorruptRecord ? text : ((partial as List | null)?.[i] ?? null),
    );
  };
}
