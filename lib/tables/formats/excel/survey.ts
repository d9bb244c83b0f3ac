import type { FileInfo } from "../../../base/files/contract.js";
import type { Schema } from "../../columns/data-type.js";
import { columnNames, isValue, isYear, mayBeTitle, nameKey, preambleLength } from "../csv/header.js";
import { findTotals, TAIL_ROWS } from "../csv/totals.js";
import { excerpt } from "../textual/bad-rows.js";
import { note, type Note } from "../textual/notes.js";
import { type Kind, textOf } from "./cells.js";
import { type ExcelOptions, nullTest } from "./excel-options.js";
import { type CellRange, columnLetters, WHOLE_SHEET } from "./references.js";
import { rowsOf, type SheetRow } from "./rows.js";
import { openSheet } from "./workbook.js";

export interface SheetColumn {
  readonly name: string;
  /** Its place in the sheet, from 0 for A. */
  readonly index: number;
  /** The first cell of each kind that it holds, for messages. */
  readonly kinds: ReadonlyMap<Kind, string>;
}

/** Where the table of one workbook lies, and what its columns hold. */
export interface Survey {
  /** Reads like `the sheet "Stock" of /data/a.xlsx`. */
  readonly where: string;
  /** The cells below the header. */
  readonly data: CellRange;
  readonly hasHeader: boolean;
  readonly columns: readonly SheetColumn[];
  readonly notes: readonly Note[];
}

const SAMPLE_ROWS = 200;
const MAX_TITLES = 5;

const textsOf = ({ cells }: SheetRow, left: number, right: number): string[] =>
  Array.from({ length: right - left + 1 }, (_, i) => textOf(cells[left + i]));

const shown = ({ cells }: SheetRow): string => excerpt(cells.map(textOf).filter(Boolean).join(", "));

/** Reads a whole sheet. `schema` is the user's, if any: its names help to find the header. */
export async function surveySheet(file: FileInfo, options: ExcelOptions, schema: Schema | undefined): Promise<Survey> {
  const sheet = await openSheet(file, options.sheet, { inputBytes: 0 });
  const where = `the sheet "${sheet.name}" of ${file.path}`;
  const { range: given = WHOLE_SHEET, skipRows = 0 } = options;
  const range = { ...given, top: given.top + skipRows };
  const isNull = nullTest(options);
  const notes: Note[] = [];
  const kinds: Map<Kind, string>[] = [];
  const tally = ({ number, cells, uncomputed }: SheetRow): void => {
    cells.forEach((cell, column) => {
      const seen = (kinds[column] ??= new Map());
      if (!seen.has(cell!.kind) && !isNull(cell!))
        seen.set(cell!.kind, `${excerpt(textOf(cell))} in ${columnLetters(column)}${number}`);
    });
    if (uncomputed === undefined || notes.some(({ code }) => code === "FORMULA_WITHOUT_VALUE")) return;
    const problem = `Formulas in ${where}, such as ${columnLetters(uncomputed)}${number}, have no saved result, and are null`;
    notes.push(note("FORMULA_WITHOUT_VALUE", `${problem}. Open the workbook in a spreadsheet program and save it.`));
  };

  const sample: SheetRow[] = [];
  let tail: SheetRow[] = [];
  for await (const rows of rowsOf(sheet, range)) {
    for (const row of rows) {
      if (sample.length < SAMPLE_ROWS) sample.push(row);
      else tally(row);
      if (tail.push(row) > TAIL_ROWS) tail = tail.slice(1);
    }
  }
  const isWhole = tail.at(-1) === sample.at(-1);
  const { header, body } = findHeader(sample, { options, schema, where, notes });
  body.forEach(tally);
  header?.cells.forEach((_, column) => (kinds[column] ??= new Map()));

  const left = options.range && kinds.length > 0 ? range.left : Math.max(0, kinds.findIndex(Boolean));
  const right = Number.isFinite(range.right) ? range.right : kinds.length - 1;
  const names = columnNames(textsOf(header ?? { number: 0, cells: [], uncomputed: undefined }, left, right));
  const texts = (rows: readonly SheetRow[]): string[][] => rows.map((row) => textsOf(row, left, right));
  const last = tail[findTotals(texts(tail), texts(body), isWhole)];
  if (last && body.length > 1 && range.bottom === Infinity) {
    const advice = `It was kept. To leave it out, set the option "range" to end at row ${last.number - 1}.`;
    notes.push(note("TOTALS_ROW", `The last row of ${where} (${shown(last)}) looks like totals. ${advice}`));
  }
  return {
    where,
    data: { ...range, top: header ? header.number + 1 : (body[0]?.number ?? range.top) },
    hasHeader: header !== undefined,
    columns: names.map((name, i) => ({ name, index: left + i, kinds: kinds[left + i] ?? new Map() })),
    notes,
  };
}

interface Search {
  readonly options: ExcelOptions;
  readonly schema: Schema | undefined;
  readonly where: string;
  readonly notes: Note[];
}

/** Passes over titles by the rules for CSV, unless an option says where the table begins. */
function findHeader(sample: readonly SheetRow[], search: Search): { header?: SheetRow; body: readonly SheetRow[] } {
  const { options, schema, where, notes } = search;
  const left = Math.min(...sample.map(({ cells }) => cells.findIndex(Boolean)).filter((column) => column >= 0));
  const right = Math.max(...sample.map(({ cells }) => cells.length - 1));
  if (left === Infinity) return { body: sample };
  const rows = sample.map((row, i) => ({
    cells: textsOf(row, left, right),
    afterBlank: i > 0 && row.number > sample[i - 1]!.number + 1,
  }));
  const isTopGiven = options.skipRows !== undefined || (options.range?.hasTop ?? false) || options.header === false;
  const skipped = isTopGiven ? 0 : preambleLength(rows, schema) || titlesAbove(rows);
  const first = sample[skipped]!;
  if (skipped > 0) {
    const what = `${skipped === 1 ? "the row" : `${skipped} rows`} above the header of ${where} (${shown(sample[0]!)})`;
    notes.push(note("ROWS_ABOVE_HEADER", `Skipped ${what}. Set the option "range" to say where the table begins.`));
  } else if (!isTopGiven && !schema && mayBeTitle(rows[0]!.cells, rows[1]?.cells)) {
    const advice = 'If the names are in the next row, set the option "skipRows" or "range".';
    notes.push(note("HEADER_GUESSED", `The header of ${where} (${shown(first)}) names few columns. ${advice}`));
  }
  const hasHeader = options.header ?? (skipped > 0 || guessHeader(first, search));
  return hasHeader ? { header: first, body: sample.slice(skipped + 1) } : { body: sample };
}

/** Lone cells that a blank row sets apart from a wider table. In a sheet, a title need not stand in the first column. */
function titlesAbove(rows: readonly { cells: readonly string[]; afterBlank: boolean }[]): number {
  const index = rows.findIndex(({ cells }) => cells.filter(Boolean).length > 1);
  return index > 0 && index <= MAX_TITLES && rows[index]!.afterBlank && !rows[index]!.cells.some(isValue) ? index : 0;
}

function guessHeader(first: SheetRow, { schema, where, notes }: Search): boolean {
  const cells = first.cells.filter((cell) => cell !== undefined);
  const keys = new Set(cells.map((cell) => nameKey(textOf(cell))));
  if (schema?.some(({ name }) => keys.has(nameKey(name)))) return true;
  const values = cells.filter((cell) => cell.kind !== "text" && (schema !== undefined || !isYear(textOf(cell))));
  if (values.length === 0) return true;
  if (schema !== undefined) return false;
  const isData = values.length === cells.length;
  const verdict = isData ? "holds only values, so it was read as data" : "was read as the header, but looks like data";
  const advice = `Set the option "header" to say which it is.`;
  notes.push(note("HEADER_GUESSED", `The first row of ${where} (${shown(first)}) ${verdict}. ${advice}`));
  return !isData;
}
