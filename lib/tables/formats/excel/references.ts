/** A rectangle of cells, with its edges. Rows count from 1, as Excel shows them, and columns from 0. */
export interface CellRange {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

export const WHOLE_SHEET: CellRange = { top: 1, bottom: Infinity, left: 0, right: Infinity };

export const MAX_COLUMNS = 16_384;

/** The column of a reference such as `AB12`. */
export function columnOf(reference: string): number {
  let number = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) number = number * 26 + (reference.charCodeAt(at) & 31);
  return number - 1;
}

export const columnLetters = (column: number): string =>
  (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));

/** Reads `A3:D20`, `B:D`, `3:20`, `A3:D`, or `A3` for all that lies below and right of a cell. */
export function parseRange(text: string): (CellRange & { readonly hasTop: boolean }) | undefined {
  const match = /^([a-z]{0,3})(\d{0,7})(?::([a-z]{0,3})(\d{0,7}))?$/i.exec(text.replaceAll("$", "").trim());
  const [, left, top, right, bottom] = match ?? [];
  const range = {
    hasTop: Boolean(top),
    top: top ? Number(top) : 1,
    bottom: bottom ? Number(bottom) : Infinity,
    left: left ? columnOf(left) : 0,
    right: right ? columnOf(right) : Infinity,
  };
  const isComplete = right === undefined ? left && top : (left || top) && (right || bottom);
  return isComplete && range.top >= 1 && range.top <= range.bottom && range.left <= range.right ? range : undefined;
}
