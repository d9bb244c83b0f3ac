import type { DataType } from "../../columns/data-type.js";
import { parseDecimalExactly } from "../../columns/decimal.js";
import { parseInteger } from "../../columns/integer.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import { fitsIntegral, isFloating, isNumeric, MAX_PRECISION } from "../../columns/types.js";
import { parserFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import { isTemporal, temporalAdvice, temporalParser } from "../textual/date-spellings.js";
import type { CsvReadOptions } from "./csv-options.js";
import type { Notation } from "./notation.js";
import { isPlaceholder, meansMissing, plainNumber, specialNumber } from "./spellings.js";

type Parser = (text: string) => Value | undefined;

/** A cell's text as a value of a type other than string, or `undefined`. It never rounds an exact type. */
export function cellParser(type: DataType, notation: Notation, options: CsvReadOptions): Parser {
  const parse = presentParser(type, notation, options);
  const { nullValue } = options;
  return (cell) => {
    const text = cell.trim();
    const missing = nullValue === undefined ? meansMissing(text) : nullValue.includes(text) || nullValue.includes(cell);
    return text === "" || missing ? null : parse(text);
  };
}

function presentParser(type: DataType, { mark, order }: Notation, options: CsvReadOptions): Parser {
  const zone = timeZoneNamed(options.timeZone);
  if (isTemporal(type)) {
    const parse = temporalParser(type, options, order, zone);
    if (type.kind === "date" || options.dateFormat === undefined) return parse;
    // A column of timestamps may have bare dates among them.
    const parseDay = temporalParser(
      type,
      { timestampFormat: options.dateFormat, timestampNTZFormat: options.dateFormat },
      order,
      zone,
    );
    return (text) => parseDay(text) ?? parse(text);
  }
  if (!isNumeric(type)) return parserFor(type, zone);
  return (text) => {
    const plain = plainNumber(text, mark);
    if (isFloating(type)) {
      if (plain === undefined) return specialNumber(text, options);
      const value = type.kind === "float" ? Math.fround(Number(plain)) : Number(plain);
      return Number.isFinite(value) ? value : undefined;
    }
    if (plain === undefined) return undefined;
    if (type.kind === "decimal") return parseDecimalExactly(plain, type.precision, type.scale);
    const whole = parseInteger(plain) ?? parseDecimalExactly(plain, MAX_PRECISION, 0);
    return whole !== undefined && fitsIntegral(whole, type) ? whole : undefined;
  };
}

/** Why `cellParser` refused a text, as the rest of a sentence about it. */
export function refusal(type: DataType, notation: Notation, cell: string): string {
  const text = cell.trim();
  const complaint = `is not a valid ${typeName(type)}`;
  if (isPlaceholder(text) || meansMissing(text))
    return `${complaint}; if it stands for null, set the option "nullValue"`;
  if (isTemporal(type)) return `${complaint}; ${temporalAdvice(type, text)}`;
  if (!isNumeric(type) || (plainNumber(text, ".") ?? plainNumber(text, ",")) === undefined) return complaint;
  if (plainNumber(text, notation.mark) !== undefined)
    return `does not fit the type ${typeName(type)}; give the column a wider type`;
  return `${complaint}; say which mark begins a fraction with the option "decimalSeparator"`;
}
