/**
 * Most joins are on one column of ids. While those lie in a range that is not too wide for their number, an id is its
 * own address: nothing is hashed or compared, and a search has no branch to mispredict.
 */
import type { Vector } from "../../columns/batch.js";
import type { Integer } from "../../columns/value.js";
import { CodeBuilder } from "../../functions/codegen/code-builder.js";
import type { Matches } from "./matches.js";

/** Distinct integers, numbered from 0 in the order in which they came. It is plain data, which threads can share. */
export type IntegerKeys = {
  readonly size: number;
  /** A key's place is its distance from this. Place 0 is always empty, and stands for all that are out of range. */
  readonly base: number;
  readonly places: number;
  /** Set if most places are empty. For every 32 places, a bit for each that is filled and the count of filled ones before. */
  readonly filled: Int32Array | null;
  /** A key's number plus 1: by its place, or with `filled`, by how many filled places come before it. */
  readonly numbers: Int32Array;
};

/** How many places there may be: so many for each row, and some in any case. */
const DIRECT = { perRow: 4, least: 2 ** 16 };
const SPARSE = { perRow: 128, least: 2 ** 21 };
const MAX_PLACES = 2 ** 30;

type Numbers = Int32Array | Float64Array;

/** Numbers the keys, and writes each row's number, or -1 for a null. Gives nothing if they are too far apart. */
export function numberIntegers({ values, valid }: Vector, numberOf: Int32Array): IntegerKeys | undefined {
  if (!ArrayBuffer.isView(values)) return undefined;
  const { least, most } = boundsOf(values as Numbers, valid); // Integers are never held as bytes.
  const [base, places] = least > most ? [0, 1] : [least - 1, most - least + 2];
  const allows = (limit: typeof DIRECT): boolean => places <= Math.max(limit.least, values.length * limit.perRow);
  if (!allows(SPARSE) || places > MAX_PLACES) return undefined;

  writePlaces(values as Numbers, valid, base, numberOf);
  const filled = allows(DIRECT) ? null : filledPlaces(numberOf, places);
  const numbers = new Int32Array(filled ? values.length : places);
  return { size: assignNumbers(numberOf, filled, numbers), base, places, filled, numbers };
}

function boundsOf(values: Numbers, valid: Uint8Array | null): { least: number; most: number } {
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < values.length; row++) {
    if (valid !== null && valid[row] === 0) continue;
    const value = values[row]!;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return { least, most };
}

function writePlaces(values: Numbers, valid: Uint8Array | null, base: number, places: Int32Array): void {
  for (let row = 0; row < values.length; row++) places[row] = valid?.[row] === 0 ? 0 : values[row]! - base;
}

function filledPlaces(placeOf: Int32Array, places: number): Int32Array {
  const filled = new Int32Array(Math.ceil(places / 32) * 2);
  for (let row = 0; row < placeOf.length; row++) filled[(placeOf[row]! >> 5) * 2]! |= 1 << placeOf[row]!;
  filled[0]! &= ~1;
  for (let at = 2; at < filled.length; at += 2) filled[at + 1] = filled[at - 1]! + bitCount(filled[at - 2]!);
  return filled;
}

/** Replaces each place with its key's number, and gives how many keys there are. */
function assignNumbers(rows: Int32Array, filled: Int32Array | null, numbers: Int32Array): number {
  let size = 0;
  for (let row = 0; row < rows.length; row++) {
    const place = rows[row]!;
    rows[row] = place === 0 ? -1 : (numbers[filled === null ? place : rankOf(filled, place)] ||= ++size) - 1;
  }
  return size;
}

function rankOf(filled: Int32Array, place: number): number {
  const at = (place >> 5) * 2;
  return filled[at + 1]! + bitCount(filled[at]! & ~(-1 << place));
}

function bitCount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = ((pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333)) | 0;
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Lists the rows whose value is a key, with that key's number. */
export function findIntegers(keys: IntegerKeys, vector: Vector, into: Matches): void {
  const { valid } = vector;
  // No key is a bigint, and NaN is in no range.
  const values = ArrayBuffer.isView(vector.values)
    ? vector.values
    : Float64Array.from(vector.values as readonly Integer[], (value) => (typeof value === "number" ? value : NaN));
  const { filled, numbers } = keys;
  const { rows, lists } = into;
  const search = searchFor(values.constructor.name, valid !== null, filled !== null);
  const count = (into.count = search(values, valid, keys.base, keys.places, filled ?? numbers, rows, lists));
  if (filled !== null) for (let i = 0; i < count; i++) lists[i] = numbers[rankOf(filled, lists[i]!)]! - 1;
}

type Search = (
  values: ArrayLike<number>,
  valid: Uint8Array | null,
  base: number,
  places: number,
  table: Int32Array,
  rows: Int32Array,
  found: Int32Array,
) => number;

const searches = new Map<string, Search>();

/** A loop for each kind of array, so that each stays monomorphic. A sparse one finds places, and the others numbers. */
function searchFor(array: string, hasNulls: boolean, isSparse: boolean): Search {
  const name = `${array} ${hasNulls} ${isSparse}`;
  if (searches.has(name)) return searches.get(name)!;
  const code = new CodeBuilder();
  const values = code.name(array);
  code.block(`return function findIntegers(${values}, valid, base, places, table, rows, found)`, () => {
    code.line(`const to = ${values}.length;`);
    code.line("let row = 0, count = 0;");
    code.tightLoop(() => {
      code.line(`const distance = ${values}[row] - base, whole = distance | 0;`);
      code.line(`const inRange = +(whole === distance) & +(whole >>> 0 < places)${hasNulls ? " & valid[row]" : ""};`);
      code.line("const place = whole & (0 - inRange);");
      code.line("rows[count] = row;");
      if (isSparse) code.line("found[count] = place; count += (table[(place >> 5) << 1] >> place) & 1;");
      else code.line("const number = table[place] - 1; found[count] = number; count += (number >> 31) + 1;");
    });
    code.line("return count;");
  });
  searches.set(name, code.build<Search>());
  return searches.get(name)!;
}
