/** How often the rows of two inputs agree in their keys. */
import type { ColumnEstimate } from "./columns.js";

export type KeyPair = readonly [ColumnEstimate, ColumnEstimate];

/** The number of values from which two equated columns are drawn: one pair of rows in this many is a match. */
export function keySpace([a, b]: KeyPair): number {
  // With nothing better to go on, a key is taken to refer to the smaller table.
  if (a.isGuess && b.isGuess) return Math.min(a.values, b.values);
  if (a.isGuess || b.isGuess) return (a.isGuess ? b : a).values;
  const [few, many] = a.values <= b.values ? [a, b] : [b, a];
  const used = Math.max(few.values, many.values * overlap(few, many));
  // A calendar may span centuries and the sales five years. Whoever picks a few days from it means days with sales.
  return many.present <= used ? used : many.values;
}

/** The part of the range of `whole` that the range of `part` covers. */
function overlap({ bounds: part }: ColumnEstimate, { bounds: whole }: ColumnEstimate): number {
  if (!part || !whole || whole.max <= whole.min) return 1;
  return Math.max(0, Math.min(part.max, whole.max) - Math.max(part.min, whole.min)) / (whole.max - whole.min);
}

/** The share of all pairs of rows that agree in each of these keys. */
export function matchingShare(keys: readonly KeyPair[]): number {
  if (keys.length === 0) return 1;
  const spaces = keys.map(keySpace);
  // The columns of a composite key are not independent. Together they name the rows of one of the two tables.
  const tableRows = (side: 0 | 1): number => Math.max(...keys.map((pair) => pair[side].table.rows));
  const independent = spaces.reduce((product, space) => product * space, 1);
  return 1 / Math.max(1, ...spaces, Math.min(independent, Math.sqrt(tableRows(0) * tableRows(1))));
}
