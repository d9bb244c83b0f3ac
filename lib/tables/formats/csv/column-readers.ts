import type { Vector } from "../../columns/batch.js";
import type { DataType, Field } from "../../columns/data-type.js";
import { type JoinedStrings, listed } from "../../columns/dictionary.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { layoutOf } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { allocate } from "../../columns/vector-builder.js";
import { NOT_IN_ENCODING } from "../textual/charset.js";
import { isTemporal, patternOptionFor } from "../textual/date-spellings.js";
import { CellDictionary, UNDECODABLE } from "./cell-dictionary.js";
import { cellParser, refusal } from "./cell-parsers.js";
import type { Cells } from "./cells.js";
import type { CsvReadOptions } from "./csv-options.js";
import { type NumberShape, readNumbers, readTimes } from "./fast-values.js";
import type { CsvLayout } from "./layout.js";
import type { Notation } from "./notation.js";
import { isQuoted } from "./record-parser.js";

/** Turns the cells from `base` on into a vector. A cell that it rejects becomes null. */
export type ColumnReader = (cells: Cells, base: number, reject: (row: number, complaint: string) => void) => Vector;

type Numbers = Int32Array | Float64Array;
type FastReader = (cells: Cells, base: number, values: Numbers, valid: Uint8Array, rest: Int32Array) => number;

export function columnReader(
  field: Field,
  notation: Notation,
  layout: CsvLayout,
  options: CsvReadOptions,
): ColumnReader {
  const dictionary = new CellDictionary(layout, options.ignoreTrailingWhiteSpace ?? false);
  return field.type.kind === "string"
    ? stringReader(field, dictionary, layout, options)
    : valueReader(field.type, dictionary, notation, options);
}

/** Nothing between delimiters is null and `""` is empty, unless the column cannot be null: then both are empty. */
function stringReader(
  field: Field,
  dictionary: CellDictionary,
  layout: CsvLayout,
  options: CsvReadOptions,
): ColumnReader {
  const { nullValue, emptyValue } = options;
  let shared: readonly string[] = [];
  let sharedFrom: readonly string[] = [];
  return (cells, base, reject) => {
    const { rows, quoting } = cells;
    const values = new Int32Array(rows);
    let valid: Uint8Array | null = null;
    dictionary.startBatch();
    const joined = dictionary.decodeAll(cells, base);
    if (joined) for (let row = 0; row < rows; row++) values[row] = row;
    else dictionary.codesOf(cells, base, values);
    if (joined && nullValue === undefined && !hasEmptyEntry(joined)) return { values, valid, dictionary: joined };

    const texts = joined ? listed(joined) : dictionary.texts;
    const mayHoldNulls = nullValue !== undefined || texts.includes("") || dictionary.hasFailed;
    for (let row = 0; mayHoldNulls && row < rows; row++) {
      const code = values[row]!;
      if (code === UNDECODABLE) {
        values[row] = 0;
        reject(row, NOT_IN_ENCODING);
      } else {
        const text = texts[code]!;
        if (text.length > 0 && (nullValue === undefined || !nullValue.includes(text))) continue;
        const quoted = isQuoted(quoting[base + row]!);
        // Lineal's own files quote a text that happens to equal the mark for null.
        const isNull = nullValue?.includes(text) ? !quoted || layout.writtenByHand : !quoted;
        if (!isNull || (text === "" && !field.nullable)) continue;
      }
      (valid ??= new Uint8Array(rows).fill(1))[row] = 0;
    }
    // Batches share one dictionary for as long as no new text turns up.
    if (sharedFrom !== texts || shared.length !== texts.length) {
      shared = emptyValue === undefined ? texts.slice() : texts.map((text) => text || emptyValue);
      sharedFrom = texts;
    }
    return { values, valid, dictionary: shared.length > 0 ? shared : [""] };
  };
}

function hasEmptyEntry({ bounds, length }: JoinedStrings): boolean {
  for (let code = 0; code < length; code++) if (bounds[code] === bounds[code + 1]) return true;
  return false;
}

function valueReader(
  type: DataType,
  dictionary: CellDictionary,
  notation: Notation,
  options: CsvReadOptions,
): ColumnReader {
  const parse = cellParser(type, notation, options);
  const readFast = fastReader(type, notation, options);
  let parsed: (Value | undefined)[] = [];
  let parsedFrom: readonly string[] = [];
  let rest = new Int32Array(0);
  return (cells, base, reject) => {
    const { rows } = cells;
    const numbers = allocate(layoutOf(type), rows);
    const valid = new Uint8Array(rows);
    let values: typeof numbers | Value[] = numbers;
    if (rest.length < rows) rest = new Int32Array(cells.capacity).map((_, row) => row);
    // Only booleans have the other layout, and they have no fast reader.
    const left = readFast?.(cells, base, numbers as Numbers, valid, rest) ?? rows;

    dictionary.startBatch();
    if (parsedFrom !== dictionary.texts) [parsed, parsedFrom] = [[], dictionary.texts];
    for (let i = 0; i < left; i++) {
      const row = rest[i]!;
      const code = dictionary.codeOf(cells, base + row);
      if (code === parsed.length) parsed.push(parse(parsedFrom[code]!));
      const value = code === UNDECODABLE ? undefined : parsed[code];
      if (value === undefined)
        reject(row, code === UNDECODABLE ? NOT_IN_ENCODING : refusal(type, notation, parsedFrom[code]!));
      if (value === undefined || value === null) continue;
      valid[row] = 1;
      if (typeof value === "bigint" && !Array.isArray(values)) values = Array.from(numbers);
      if (Array.isArray(values)) values[row] = value;
      else values[row] = Number(value);
    }
    return { values, valid: valid.includes(0) ? valid : null, dictionary: null };
  };
}

function fastReader(type: DataType, notation: Notation, options: CsvReadOptions): FastReader | undefined {
  const { nullValue = [], dateFormat } = options;
  if (isTemporal(type)) {
    if (
      options[patternOptionFor(type)] !== undefined ||
      dateFormat !== undefined ||
      nullValue.some((text) => /^\d{4}-/.test(text))
    )
      return undefined;
    const zone = timeZoneNamed(type.kind === "timestamp" ? options.timeZone : "UTC");
    return (cells, base, values, valid, rest) => {
      const left = readTimes(cells, base, type.kind === "date", values, valid, rest);
      if (zone.id === "UTC") return left;
      for (let row = 0; row < cells.rows; row++)
        if (valid[row] === 1) values[row] = Number(zone.toInstant(values[row]!));
      return left;
    };
  }
  const limits = numberLimits(type);
  const suspects = nullValue.map((text) => Math.abs(parseFloat(text.replace(",", ".")))).filter((one) => one >= 0);
  if (limits === undefined || suspects.length > 1) return undefined;
  const shape: NumberShape = {
    mark: notation.mark === "either" ? -1 : notation.mark.charCodeAt(0),
    scale: limits.scale,
    bound: limits.bound,
    suspect: suspects[0] ?? NaN,
  };
  return (cells, base, values, valid, rest) => {
    const left = readNumbers(cells, base, shape, values, valid, rest);
    if (type.kind === "float") for (let row = 0; row < cells.rows; row++) values[row] = Math.fround(values[row]!);
    return left;
  };
}

function numberLimits(type: DataType): Pick<NumberShape, "scale" | "bound"> | undefined {
  switch (type.kind) {
    case "byte":
      return { scale: 0, bound: 2 ** 7 };
    case "short":
      return { scale: 0, bound: 2 ** 15 };
    case "int":
      return { scale: 0, bound: 2 ** 31 };
    case "long":
      return { scale: 0, bound: 2 ** 53 };
    case "decimal":
      return { scale: type.scale, bound: Math.min(2 ** 53, 10 ** type.precision) };
    case "float":
    case "double":
      return { scale: -1, bound: Infinity };
    default:
      return undefined;
  }
}
