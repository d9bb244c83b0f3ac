import type { Schema } from "../../columns/data-type.js";
import { readSpelledDate, withoutUnclearZone } from "../textual/date-spellings.js";
import { meansMissing, plainNumber, specialNumber } from "./spellings.js";

/** One of the first rows of a file or a sheet that has something in it. */
export interface Row {
  readonly cells: readonly string[];
  readonly afterBlank: boolean;
}

const MAX_PREAMBLE_ROWS = 100;

export const filledCells = ({ cells }: Row): string[] => cells.map((cell) => cell.trim()).filter(Boolean);

/** Whether a cell is a number, a date or a truth value, which a column's name rarely is. */
export function isValue(cell: string): boolean {
  const text = cell.trim();
  return (
    /^(true|false)$/i.test(text) ||
    (/\d/.test(text) &&
      (plainNumber(text, ".") ??
        plainNumber(text, ",") ??
        readSpelledDate(text, "dayFirst") ??
        readSpelledDate(text, "monthFirst") ??
        withoutUnclearZone(text)) !== undefined)
  );
}

/** Every number and date begins like one, or has a year of four digits after the name of its month or day. */
const VALUE_START = /^[\d+\-.,(\u2212０-９]|^[a-z]{3,9}[.,]? .*\d{4}|^(true|false|nan|inf|infinity)$/i;

/** Whether a reader could take this text for anything but text. It is quick to say no. */
export const passesForValue = (text: string): boolean =>
  VALUE_START.test(text) && (isValue(text) || specialNumber(text, {}) !== undefined);

export const isYear = (cell: string): boolean => /^\s*(19|20)\d\d\s*$/.test(cell);

/** What is left of a name when case, padding and the way that accents are stored do not count. */
export const nameKey = (name: string): string => name.trim().normalize().toLowerCase();

export function commonestWidth(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0] ?? 0;
}

/**
 * How many rows stand above the header: titles, export details or group names. Skipping the true header would lose
 * data, so they must be much sparser than the row below them, and something else must show that row to be the header.
 */
export function preambleLength(rows: readonly Row[], schema: Schema | undefined): number {
  const candidates = rows.slice(0, MAX_PREAMBLE_ROWS);
  if (schema !== undefined && schema.length > 0) {
    const named = candidates.findIndex(({ cells }) => {
      const keys = new Set(cells.map(nameKey));
      return schema.every(({ name }) => keys.has(nameKey(name)));
    });
    if (named >= 0) return named;
  }
  return belowSparseRows(rows) || belowNarrowerRows(rows);
}

function belowSparseRows(rows: readonly Row[]): number {
  const width = commonestWidth(rows);
  const isComment = (row: Row): boolean => row.cells[0]!.startsWith("#") && row.cells.length !== width;
  const isSparse = (row: Row): boolean =>
    isComment(row) || filledCells(row).length <= (width === 3 && row.cells.length < 3 ? 2 : width / 2);
  const index = rows.slice(0, MAX_PREAMBLE_ROWS).findIndex((row) => !isSparse(row));
  const header = rows[index];
  if (index <= 0 || header === undefined || header.cells.length !== width || !holdsNames(header)) return 0;

  const above = rows.slice(0, index);
  const isTitle = (row: Row): boolean => width > 2 && filledCells(row).length === 1 && row.cells[0]!.trim() !== "";
  const setApart = header.afterBlank && above.every((row) => row.cells[0]!.trim() !== "");
  const isHeader = setApart || namesValues(header, rows.slice(index + 1, index + 11));
  return isHeader || above.every((row) => isComment(row) || isTitle(row)) ? index : 0;
}

/** The details above a bank statement may outnumber its rows, and fill more than a few cells. But it is wider. */
function belowNarrowerRows(rows: readonly Row[]): number {
  const counts = rows.slice(0, MAX_PREAMBLE_ROWS).map((row) => filledCells(row).length);
  const index = counts.indexOf(Math.max(0, ...counts));
  const header = rows[index];
  if (index <= 0 || header === undefined || counts[index]! < 2 || !holdsNames(header)) return 0;
  const above = rows.slice(0, index);
  const isAsWide = (row: Row): boolean => row.cells.length >= header.cells.length;
  // Where a spreadsheet has padded every row, only a blank row shows that this is more than a row that lacks nothing.
  if (above.some(isAsWide) && !(header.afterBlank && rows.slice(1, index).every((row) => !row.afterBlank))) return 0;
  const below = rows.slice(index + 1, index + 11);
  if (below.length === 0) return header.afterBlank && !above.some(isAsWide) ? index : 0;
  if (!isAsWide(below[0]!)) return 0;
  const isTyped = namesValues(header, below.filter(isAsWide));
  if (header.afterBlank) return isTyped || !above.some(isAsWide) ? index : 0;
  return isTyped && (index === 1 || !namesValues(above[0]!, above.slice(1))) ? index : 0;
}

const holdsNames = (row: Row): boolean =>
  !filledCells(row).some((cell) => meansMissing(cell) || (isValue(cell) && !isYear(cell)));

/** Whether some name in a row has only values below it. */
const namesValues = ({ cells: names }: Row, below: readonly Row[]): boolean =>
  names.some((name, column) => {
    const values = below.map(({ cells }) => cells[column]?.trim() ?? "").filter(Boolean);
    return name.trim() !== "" && !isValue(name) && values.length > 0 && values.every(isValue);
  });

/** In a table of text alone, nothing tells a sparse title from a header that lacks names. A row index lacks the first. */
export function mayBeTitle(header: readonly string[], next: readonly string[] | undefined): boolean {
  const isBlank = (cell: string): boolean => cell.trim() === "";
  const isSparse = header.slice(1).filter(isBlank).length >= header.length / 2;
  return isSparse && next !== undefined && !next.some((cell) => isBlank(cell) || isValue(cell));
}

/** Usable names, as Spark makes them: `_c3` for a blank one, and its position after each of several equal ones. */
export function columnNames(cells: readonly string[]): string[] {
  const given = cells.map((cell, index) => cell.trim() || `_c${index}`);
  const uses = new Map<string, number>();
  for (const name of given) uses.set(nameKey(name), (uses.get(nameKey(name)) ?? 0) + 1);
  return given.map((name, index) => {
    if (uses.get(nameKey(name)) === 1) return name;
    let unique = `${name}${index}`;
    while (uses.has(nameKey(unique))) unique += "_";
    uses.set(nameKey(unique), 1);
    return unique;
  });
}
