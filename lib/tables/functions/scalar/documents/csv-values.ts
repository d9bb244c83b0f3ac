import type { DataType, Schema } from "../../../columns/data-type.js";
import { sqlTypeName, typeName } from "../../../columns/type-names.js";
import {
  BOOLEAN,
  DATE,
  DOUBLE,
  field,
  INT,
  isNested,
  LONG,
  STRING,
  structType,
  TIMESTAMP,
} from "../../../columns/types.js";
import { parserFor } from "../../../columns/value-text.js";
import type { Value } from "../../../columns/value.js";
import { type Decoded, optionCodec, text } from "../../../formats/options.js";
import { CORRUPT_RECORD } from "../../../formats/textual/bad-rows.js";
import { PATTERN_OPTIONS, RECORD_READ_OPTIONS } from "../../../formats/textual/textual-options.js";
import { type Argument, refuse, type Site } from "../definition.js";
import type { List } from "../parameters.js";
import { atomReader, atomWriter, optionsOf, salvager } from "./settings.js";

const OPTIONS = {
  ...PATTERN_OPTIONS,
  sep: optionCodec("one or more characters", (value) => value.replaceAll("\\t", "\t") || undefined),
  quote: optionCodec("one character", (value) => (value.length === 1 ? value : undefined)),
  nullValue: text,
  mode: RECORD_READ_OPTIONS.mode,
  columnNameOfCorruptRecord: text,
};

type Dialect = Decoded<typeof OPTIONS> & { readonly sep: string; readonly quote: string; readonly escape: string };

/** The defaults are Spark's, where a backslash escapes a quote. */
function dialectOf(user: string, argument: Argument | undefined): Dialect {
  const given = optionsOf(user, argument).decode({ ...OPTIONS, delimiter: OPTIONS.sep, escape: OPTIONS.quote });
  return { quote: '"', escape: "\\", ...given, sep: given.sep ?? given.delimiter ?? "," };
}

/** The fields of one record. One that is empty and has no quotes is null. */
function fieldsOf(line: string, { sep, quote, escape, nullValue }: Dialect): (string | null)[] {
  const fields: (string | null)[] = [];
  for (let at = 0; at <= line.length;) {
    const isQuoted = line[at] === quote;
    let field = "";
    if (isQuoted) {
      for (at++; at < line.length; at++) {
        if ((line[at] === escape || line[at] === quote) && (line[at + 1] === quote || line[at + 1] === line[at])) at++;
        else if (line[at] === quote) break;
        field += line[at];
      }
      at++;
    }
    const end = line.includes(sep, at) ? line.indexOf(sep, at) : line.length;
    field += line.slice(at, end);
    fields.push((field === "" && !isQuoted) || field === nullValue ? null : field);
    at = end + sep.length;
  }
  return fields;
}

function flatFields(type: DataType): Schema {
  if (type.kind === "struct" && !type.fields.some((field) => isNested(field.type))) return type.fields;
  refuse(`A CSV record is a struct of plain values, not ${typeName(type)}.`);
}

/** `from_csv`. */
export function csvReader({ args, type, zone }: Site): (line: string) => Value {
  const dialect = dialectOf("from_csv", args[2]);
  const salvage = salvager(type, dialect);
  const columns = flatFields(type);
  const read = columns.filter(({ name }) => name !== (dialect.columnNameOfCorruptRecord ?? CORRUPT_RECORD));
  const readers = columns.map((column) => ({
    at: read.indexOf(column),
    parse: atomReader(column.type, dialect, zone),
  }));
  return (line) => {
    const fields = fieldsOf(line, dialect);
    const values = readers.map(({ at, parse }) => (typeof fields[at] === "string" ? parse(fields[at]) : null));
    const row = values.map((value) => value ?? null);
    return fields.length === read.length && !values.includes(undefined) ? row : salvage(line, row);
  };
}

const GUESSES = [
  [/^[+-]?\d+$/, INT],
  [/^[+-]?\d+$/, LONG],
  [/^[+-]?[\d.]+(e[+-]?\d+)?$/i, DOUBLE],
  [/^\d{4}-\d\d-\d\d$/, DATE],
  [/^\d{4}-\d\d-\d\d/, TIMESTAMP],
  [/^(true|false)$/i, BOOLEAN],
] as const;

/** `schema_of_csv`. */
export function csvSchema(line: string, { args, zone }: Site): string {
  const typeOf = (cell: string): DataType =>
    GUESSES.find(([shape, type]) => shape.test(cell) && parserFor(type, zone)(cell) !== undefined)?.[1] ?? STRING;
  const cells = fieldsOf(line, dialectOf("schema_of_csv", args[1]));
  return sqlTypeName(structType(cells.map((cell, i) => field(`_c${i}`, typeOf(cell ?? "")))));
}

/** `to_csv`. */
export function csvWriter({ args, types, zone }: Site): (values: List) => string {
  const dialect = dialectOf("to_csv", args[1]);
  const { sep, quote, escape, nullValue = "" } = dialect;
  const writers = flatFields(types[0]!).map(({ type }) => atomWriter(type, dialect, zone));
  const quoted = (cell: string): string => {
    if (cell !== "" && ![sep, quote, "\n", "\r"].some((mark) => cell.includes(mark))) return cell;
    return (
      quote +
      cell.replace(/./gs, (character) =>
        character === quote || character === escape ? escape + character : character,
      ) +
      quote
    );
  };
  return (values) => values.map((value, i) => (value === null ? nullValue : quoted(writers[i]!(value)))).join(sep);
}
