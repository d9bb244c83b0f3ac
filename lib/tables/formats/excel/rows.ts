import { type Cell, isoCell, numberCell } from "./cells.js";
import { type CellRange, columnOf, MAX_COLUMNS } from "./references.js";
import type { Sheet } from "./workbook.js";
import { type Attributes, parsing, RichText, unescaped, type XmlListener } from "./xml.js";

export interface SheetRow {
  /** As Excel shows it, from 1. */
  readonly number: number;
  /** By column, from A. */
  readonly cells: readonly (Cell | undefined)[];
  /** The column of a formula whose result the file does not hold, if there is one. */
  readonly uncomputed: number | undefined;
}

/** The rows that have something within a range, a few at a time. */
export async function* rowsOf(sheet: Sheet, range: CellRange): AsyncGenerator<SheetRow[]> {
  const reader = new RowReader(sheet, range);
  yield* parsing(sheet.xml(), reader, () => reader.ready.splice(0));
}

class RowReader implements XmlListener {
  readonly ready: SheetRow[] = [];
  private readonly inline = new RichText();
  private row = { number: 0, cells: [] as Cell[], uncomputed: undefined as number | undefined };
  private column = -1;
  private cell = { type: "n", style: 0, stored: "", hasFormula: false };
  private isInValue = false;

  constructor(
    private readonly sheet: Sheet,
    private readonly range: CellRange,
  ) {}

  /** A row or a cell that does not say where it is follows the one before. */
  open(tag: string, attribute: Attributes): void {
    this.isInValue = tag === "v";
    if (tag === "c") {
      const reference = attribute("r");
      this.column = reference === undefined ? this.column + 1 : columnOf(reference);
      if (this.column < 0 || this.column >= MAX_COLUMNS) throw new Error("a cell lies outside the sheet");
      this.cell = { type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0), stored: "", hasFormula: false };
    } else if (tag === "row") {
      this.row = { number: Number(attribute("r") ?? this.row.number + 1), cells: [], uncomputed: undefined };
      if (!(this.row.number >= 1)) throw new Error("a row lies outside the sheet");
      this.column = -1;
    } else if (tag === "f") {
      this.cell.hasFormula = true;
    } else {
      this.inline.open(tag);
    }
  }

  text(text: string): void {
    if (this.isInValue) this.cell.stored += text;
    else this.inline.text(text);
  }

  close(tag: string): void {
    const { row, column, range } = this;
    this.isInValue = false;
    this.inline.close(tag);
    if (tag === "is") this.cell.stored = this.inline.take();
    if (row.number < range.top || row.number > range.bottom) return;
    if (tag === "row" && (row.cells.length > 0 || row.uncomputed !== undefined)) this.ready.push(row);
    if (tag !== "c" || column < range.left || column > range.right) return;
    const { stored, hasFormula, type } = this.cell;
    const cell = stored === "" ? undefined : this.storedCell();
    if (cell !== undefined && cell.value !== "") row.cells[column] = cell;
    if (stored === "" && hasFormula && type !== "str") row.uncomputed ??= column;
  }

  private storedCell(): Cell {
    const { type, stored } = this.cell;
    const style = this.sheet.styles[this.cell.style] ?? "number";
    switch (type) {
      case "n":
        return numberCell(stored, style, this.sheet.countsFrom1904);
      case "s": {
        const value = this.sheet.strings[Number(stored)];
        if (value === undefined) throw new Error("a cell refers to a text that the workbook lacks");
        return { kind: "text", value };
      }
      case "str":
        return { kind: "text", value: unescaped(stored) };
      case "inlineStr":
        return { kind: "text", value: stored };
      case "b":
        return { kind: "boolean", value: stored === "1" || stored === "true" };
      case "e":
        return { kind: "error", value: stored };
      case "d":
        return isoCell(stored, style);
      default:
        throw new Error(`a cell has the unknown type "${type}"`);
    }
  }
}
