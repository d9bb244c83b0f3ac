import { STRING } from "../../../columns/types.js";
import { formatterFor } from "../../../columns/value-text.js";
import type { Integer } from "../../../columns/value.js";
import { asDecimal, isDatetime } from "../../../expressions/coercion.js";
import { decodeBytes } from "../charsets.js";
import { formatDatetime } from "../datetime-conversions.js";
import {
  type Argument,
  attempting,
  define,
  derived,
  fail,
  form,
  type FunctionDefinition,
  maybe,
  type Parameter,
  remembering,
  staged,
} from "../definition.js";
import { bufferOf, toBase64, toHex } from "../encodings.js";
import { anything, bytes, constant, integral, number, only, orNull, rest, string, timestamp } from "../parameters.js";
import { asDecimalNumber } from "../rounding.js";
import { compileDecimalFormat } from "./decimal-format.js";
import { type NumberTemplate, parseTemplate, readNumber, writeNumber } from "./number-template.js";
import { printf } from "./printf.js";

/** As many places as Java prints at most. */
const MAX_PLACES = 340;

const templateOf = (args: readonly Argument[]): NumberTemplate => parseTemplate(String(args[1]!.constant() ?? "9"));

const toNumber = define(
  "to_number",
  "Text as a decimal, by a format of `0`, `9`, `,`, `.`, `$`, and `S`, `MI` or `PR` for the sign.",
  staged(
    [string, constant(string)],
    derived("decimal", (_, args) => templateOf(args).type),
    ({ args }) => {
      const template = templateOf(args);
      return (text, format) =>
        readNumber(text, template) ??
        fail("INVALID_FORMAT", `'${text}' does not fit the format '${format}'. Use try_to_number to get null for it.`);
    },
  ),
);

function binaryText(whole: Uint8Array, format: string): string {
  switch (format.toLowerCase()) {
    case "hex":
      return toHex(whole);
    case "base64":
      return toBase64(whole);
    case "utf-8":
      return decodeBytes(bufferOf(whole), format);
    default:
      fail("INVALID_PARAMETER_VALUE", `Bytes have no format '${format}'. Use hex, base64 or utf-8.`);
  }
}

const moment: Parameter<Integer> = {
  name: "date or timestamp",
  accept: (type) => (isDatetime(type) ? timestamp.accept(type, type) : undefined),
};

export const formatting: FunctionDefinition[] = [
  define(
    "format_number",
    "A number with commas between thousands, rounded half to even to so many places; or by a pattern such as `#,##0.00`.",
    staged([number, integral], maybe(STRING), ({ types }) => {
      const formatterOf = remembering((places: number) => compileDecimalFormat(`#,##0.${"0".repeat(places)}`));
      return (value, places) =>
        places < 0 ? null : formatterOf(Math.min(Number(places), MAX_PLACES))(value, types[0]!);
    }),
    staged([number, only<string>(STRING)], STRING, ({ types }) => {
      const formatterOf = remembering(compileDecimalFormat);
      return (value, pattern) => formatterOf(pattern)(value, types[0]!);
    }),
  ),
  define(
    "format_string printf",
    "Values put into a format of Java's, such as `%s costs %,.2f`.",
    staged([string, rest(orNull(anything))], STRING, ({ types, zone }) => {
      const slots = types.slice(1).map((type) => ({ type, text: formatterFor(type, zone) }));
      return (format, values) =>
        printf(
          format,
          slots.map((slot, i) => ({ ...slot, value: values[i]! })),
        );
    }),
  ),
  toNumber,
  attempting("try_to_number", toNumber),
  define(
    "to_char to_varchar",
    "A number as text by a format of `to_number`, a date by one of `date_format`, or bytes as hex, base64 or utf-8.",
    { ...formatDatetime, parameters: [moment, string] },
    form([bytes, string], STRING, binaryText),
    staged(
      [asDecimalNumber, constant(string)],
      derived("string", (_, args) => templateOf(args) && STRING),
      ({ args, types }) => {
        const [template, { scale }] = [templateOf(args), asDecimal(types[0]!)];
        return (unscaled) => writeNumber({ unscaled, scale }, template);
      },
    ),
  ),
];
