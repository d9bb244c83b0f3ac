import { excerpt } from "../textual/bad-rows.js";
import { note, type Note } from "../textual/notes.js";
import {
  columnNames,
  filledCells,
  isValue,
  isYear,
  mayBeTitle,
  nameKey,
  passesForValue,
  preambleLength,
} from "./header.js";
import type { Dialect } from "./record-parser.js";
import type { Width } from "./record-reader.js";
import { hasRowNames, type Head, type SampleRow } from "./sniffing.js";

/** Where the table in a file begins, and what its columns are called. */
export interface TableStart {
  /** The header as it is written, if there is one. */
  readonly header: readonly string[] | undefined;
  /** A distinct name for each field of a record. Empty for a file with no rows. */
  readonly names: readonly string[];
  /** The fields after `least` have no name, and are empty in the first rows. They are columns only if used later. */
  readonly width: Width;
  readonly dataStart: number;
  /** The first rows of data. */
  readonly sample: readonly (readonly string[])[];
  readonly notes: readonly Note[];
}

export function findTableStart(head: Head, dialect: Dialect, rows: readonly SampleRow[], path: string): TableStart {
  const { options, schema } = head;
  const notes: Note[] = [];
  const skipped = head.mayHavePreamble && !hasRowNames(rows, dialect) ? preambleLength(rows, schema) : 0;
  if (skipped > 0) {
    const example = excerpt(filledCells(rows[0]!).join(" "));
    const advice = 'Set the option "skipRows" to say where the table begins.';
    const what = skipped === 1 ? "the row" : `${skipped} rows`;
    notes.push(note("ROWS_ABOVE_HEADER", `Skipped ${what} above the header of ${path} (${example}). ${advice}`));
  }
  const table = rows.slice(skipped);
  const [first] = table;
  const hasHeader = first !== undefined && (options.header ?? (skipped > 0 || guessHeader(table, head, path, notes)));
  const sample = table.slice(Number(hasHeader)).map((row) => row.cells);
  if (!hasHeader) {
    const count = schema?.length ?? first?.cells.length ?? 0;
    const names = schema?.map(({ name }) => name) ?? columnNames(new Array<string>(count).fill(""));
    return { header: undefined, names, width: { least: count, usual: count }, dataStart: head.from, sample, notes };
  }

  const header = hasRowNames(table, dialect) ? ["", ...first.cells] : first.cells;
  if (header !== first.cells && !first.quoted.every(Boolean)) {
    const advice = 'If it is the last name that is missing, give a schema, with "header" false and "skipRows" 1.';
    const guess = "The first column was taken for the names of the rows, and is called _c0.";
    notes.push(note("HEADER_GUESSED", `The header of ${path} is one name short. ${guess} ${advice}`));
  }
  let least = header.length;
  const isUnused = (field: number): boolean => [header, ...sample].every((cells) => !cells[field]?.trim());
  while (least > 1 && isUnused(least - 1)) least--;
  const named = header.slice(0, least);
  if (head.mayHavePreamble && skipped === 0 && schema === undefined && mayBeTitle(named, sample[0])) {
    const advice = 'If the names are in the next row, set the option "skipRows" to 1.';
    const example = excerpt(named.join(", "));
    notes.push(note("HEADER_GUESSED", `The header of ${path} (${example}) names few columns. ${advice}`));
  }
  const width = { least, usual: header.length };
  return { header, names: columnNames(header), width, dataStart: first.next, sample, notes };
}

/** The first row is the header, unless it plainly is data. In doubt, a note says what was done. */
function guessHeader(table: readonly SampleRow[], { schema, authorship }: Head, path: string, notes: Note[]): boolean {
  const first = table[0]!;
  if (authorship.headless) return false;
  const cells = filledCells(first);
  const keys = new Set(cells.map(nameKey));
  if (schema?.some(({ name }) => keys.has(nameKey(name)))) return true;
  const unmarked = authorship.writtenByLineal && !quotesEverything(table);
  const values = first.cells.filter(
    (cell, i) => isValue(cell) && (schema !== undefined || !isYear(cell)) && !(unmarked && first.quoted[i]),
  );
  if (values.length === 0) return true;
  if (schema !== undefined) return false;
  const isData = values.length === cells.length && !(authorship.writtenByLineal && numbersColumns(table));
  const verdict = isData ? "holds only values, so it was read as data" : "was read as the header, but looks like data";
  const advice = `Set the option "header" to say which it is.`;
  notes.push(note("HEADER_GUESSED", `The first row of ${path} (${excerpt(cells.join(", "))}) ${verdict}. ${advice}`));
  return !isData;
}

/** Lineal's first release did not quote names such as 1, 2, 3. They are a header unless the next row counts on. */
function numbersColumns([first, second]: readonly SampleRow[]): boolean {
  const { cells } = first!;
  const from = cells[0] === "0" ? 0 : 1;
  const countsOn = [from + 1, from + cells.length].includes(Number(second?.cells[0]));
  return cells.every((cell, i) => cell === String(from + i)) && !countsOn;
}

/** Whether Lineal wrote these rows with `quoteAll`: then even plain words have quotes, and quotes tell nothing. */
export function quotesEverything(rows: readonly SampleRow[]): boolean {
  const isPlain = (cell: string): boolean =>
    /^[^\s",;|]([^",;|\t\r\n]*[^\s",;|])?$/.test(cell) && !passesForValue(cell);
  return (
    rows.every(({ cells, quoted }) => cells.every((cell, i) => quoted[i] || cell === "")) &&
    rows.some(({ cells }) => cells.some(isPlain))
  );
}
