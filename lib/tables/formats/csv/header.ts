import type { Schema } from "../../columns/data-type.js";
import { readSpelledDate } from "../textual/date-spellings.js";
import { meansMissing, plainNumber } from "./spellings.js";

/** One of the first records of a file that has something in it. */
export interface SampleRow {
  readonly cells: readonly string[];
  readonly start: number;
  readonly next: number;
  readonly afterBlank: boolean;
  /** Whether some field has text after its closing quote. */
  readonly stray: boolean;
}

const MAX_PREAMBLE_ROWS = 30;

export const filledCells = ({ cells }: SampleRow): string[] => cells.map((cell) => cell.trim()).filter(Boolean);

/** Whether a cell is a number, a date or a truth value, which a column's name rarely is. */
export function isValue(cell: string): boolean {
  const text = cell.trim();
  return (
    /^(true|false)$/i.test(text) ||
    (/\d/.test(text) &&
      (plainNumber(text, ".") ??
        plainNumber(text, ",") ??
        readSpelledDate(text, "dayFirst") ??
        readSpelledDate(text, "monthFirst")) !== undefined)
  );
}

export const isYear = (cell: string): boolean => /^\s*(19|20)\d\d\s*$/.test(cell);

/** What is left of a name when case, padding and the way that accents are stored do not count. */
export const nameKey = (name: string): string => name.trim().normalize().toLowerCase();

export function commonestWidth(rows: readonly SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0] ?? 0;
}

/**
 * How many rows stand above the header: titles, export details or group names. Skipping the true header would lose
 * data, so they must be much sparser than the row below them, and something else must show that row to be the header.
 */
export function preambleLength(rows: readonly SampleRow[], schema: Schema | undefined): number {
  const candidates = rows.slice(0, MAX_PREAMBLE_ROWS);
  if (schema !== undefined && schema.length > 0) {
    const named = candidates.findIndex(({ cells }) => {
      const keys = new Set(cells.map(nameKey));
      return schema.every(({ name }) => keys.has(nameKey(name)));
    });
    if (named >= 0) return named;
  }
  const width = commonestWidth(rows);
  const isComment = (row: SampleRow): boolean => row.cells[0]!.startsWith("#") && row.cells.length !== width;
  const isSparse = (row: SampleRow): boolean =>
    isComment(row) || filledCells(row).length <= (width === 3 && row.cells.length < 3 ? 2 : width / 2);
  const index = candidates.findIndex((row) => !isSparse(row));
  const header = rows[index];
  if (index <= 0 || header === undefined || header.cells.length !== width) return 0;
  if (filledCells(header).some((cell) => meansMissing(cell) || (isValue(cell) && !isYear(cell)))) return 0;

  const above = rows.slice(0, index);
  const below = rows.slice(index + 1, index + 11);
  const namesValues = header.cells.some((name, column) => {
    const values = below.map(({ cells }) => cells[column]?.trim() ?? "").filter(Boolean);
    return name.trim() !== "" && !isValue(name) && values.length > 0 && values.every(isValue);
  });
  const isTitle = (row: SampleRow): boolean =>
    width > 2 && filledCells(row).length === 1 && row.cells[0]!.trim() !== "";
  const setApart = header.afterBlank && above.every((row) => row.cells[0]!.trim() !== "");
  return namesValues || setApart || above.every((row) => isComment(row) || isTitle(row)) ? index : 0;
}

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
