import { DataError } from "../../../base/errors/lineal-error.js";
import { remote } from "../../../core/closure/remote.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { isNumeric } from "../../columns/types.js";
import { formatterFor } from "../../columns/value-text.js";
import type { Integer, Value } from "../../columns/value.js";
import type { WriterFactory } from "../file-format.js";
import { excerpt } from "../textual/bad-rows.js";
import { isTemporal } from "../textual/date-spellings.js";
import { cellTexts, lineWriter, temporalFormatter } from "../textual/text-output.js";
import type { CsvWriteOptions } from "./csv-options.js";
import { passesForValue } from "./header.js";

/** What makes a spreadsheet evaluate a cell. */
const FORMULA = /^[\t\r]|^\s*[=+\-@＝＋－＠]/;

export const csvWriter = remote(module, (schema: Schema, options: CsvWriteOptions): WriterFactory => {
  const sep = options.sep ?? ",";
  const { field, name, text } = fieldWriters(options, sep);
  const formats = schema.map(({ type }) => {
    const format = type.kind === "string" ? text : valueWriter(type, options, sep, field);
    return (value: Value): string => (value === null ? (options.nullValue ?? "") : format(value as never));
  });
  return (file) => {
    const writeLines = lineWriter(file, options);
    let needsHeader = options.header ?? true;
    const start = async (): Promise<void> => {
      if (needsHeader) await writeLines(1, () => schema.map((column) => name(column.name)).join(sep));
      needsHeader = false;
    };
    return {
      async write(batch) {
        await start();
        const columns = schema.map(({ type }, index) => cellTexts(batch.columns[index]!, type, formats[index]!));
        await writeLines(batch.length, (row) => {
          let line = columns[0]![row]!;
          for (let index = 1; index < columns.length; index++) line += sep + columns[index]![row]!;
          return line;
        });
      },
      finish: start,
    };
  };
});

function valueWriter(type: DataType, options: CsvWriteOptions, sep: string, field: (text: string) => string) {
  const zone = timeZoneNamed(options.timeZone);
  const format: (value: Integer) => string = isTemporal(type)
    ? temporalFormatter(type, options, zone)
    : formatterFor(type, zone);
  const neverQuoted = isNumeric(type) && !options.quoteAll && !/[\w.-]/.test(sep + (options.quote ?? ""));
  return neverQuoted ? format : (value: Integer) => field(format(value));
}

/** How to write any text as a field, and the two kinds of text that come from users: names and string values. */
function fieldWriters(
  options: CsvWriteOptions,
  sep: string,
): Record<"field" | "name" | "text", (text: string) => string> {
  const { quote = '"', nullValue, emptyValue } = options;
  const escape = options.escape || quote;
  const anyOf = (characters: string): string => `[${characters.replace(/[\\\]^-]/g, "\\$&")}]`;
  const structural = new RegExp(anyOf(`${sep}${quote}\r\n`));
  const escapable = new RegExp(anyOf(quote + escape), "g");

  const quoted = (text: string): string => {
    if (quote !== "") return quote + text.replace(escapable, (character) => escape + character) + quote;
    if (!text.includes(sep) && !/[\r\n]/.test(text)) return text;
    const message = `Cannot write ${excerpt(text)} without quotes: it holds the delimiter or a line break.`;
    throw new DataError("UNQUOTABLE_VALUE", `${message} Leave the option "quote" on, or choose another "sep".`);
  };
  // Quotes also keep apart what a reader would take for null, for padding or for a byte-order mark.
  const field = (text: string): string =>
    options.quoteAll || text === nullValue || structural.test(text) || /^\s|\s$|^$/.test(text) ? quoted(text) : text;
  const harmless = (text: string): string => (options.escapeFormulas && FORMULA.test(text) ? `'${text}` : text);
  // Quotes tell a reader that a text is not the number or the date that it looks like.
  const asText = (text: string): string => (passesForValue(text) ? quoted : field)(harmless(text));
  // A reader that detects the delimiter must not find another one in the first row.
  const name = (text: string): string => (/[,;|\t]|^sep=/i.test(text) ? quoted(harmless(text)) : asText(text));
  const value = options.header === false ? name : asText;
  return {
    field,
    name,
    text(given) {
      let text = options.ignoreLeadingWhiteSpace ? given.trimStart() : given;
      if (options.ignoreTrailingWhiteSpace) text = text.trimEnd();
      return text === "" && emptyValue !== undefined ? emptyValue : value(text);
    },
  };
}
