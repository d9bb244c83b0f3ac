import * as t from "io-ts";
import { count, type Decoded, flag, optionCodec, text } from "../options.js";
import type { Cell } from "./cells.js";
import { parseRange } from "./references.js";

export const EXCEL_OPTIONS = {
  sheet: t.union([t.string, count(0)], "a sheet's name, or its position from 0"),
  range: optionCodec('a range of cells such as "A3:D20", "B:D" or "A3"', parseRange),
  header: flag,
  skipRows: count(0),
  nullValue: t.union([t.readonlyArray(t.string), text], "text, or a list of texts"),
};

export type ExcelOptions = Decoded<typeof EXCEL_OPTIONS>;

/** Tells the cells that stand for no value. */
export function nullTest({ nullValue = [] }: ExcelOptions): (cell: Cell) => boolean {
  const spellings = new Set([nullValue].flat());
  return ({ kind, value }) =>
    spellings.size > 0 && /^(text|error|int|long|double)$/.test(kind) && spellings.has(String(value));
}
