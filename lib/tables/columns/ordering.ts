import type { DataType } from "./data-type.js";
import type { Integer, Value } from "./value.js";
import { type Variant, variantKey } from "./variant.js";

export type Comparator<T = Value> = (a: T, b: T) => number;

/**
 * Spark's ascending order for a type: null first, NaN last and equal to itself, -0 equal to 0, strings by code point,
 * arrays and structs element by element. Maps compare by their entries, sorted by key.
 */
export function comparatorFor(type: DataType): Comparator {
  const compare = comparePresent(type) as Comparator; // The type says which values it will meet.
  return (a, b) => (a === null ? (b === null ? 0 : -1) : b === null ? 1 : compare(a, b));
}

function comparePresent(type: DataType): Comparator<never> {
  switch (type.kind) {
    case "float":
    case "double":
      return compareDoubles;
    case "string":
      return compareStrings;
    case "binary":
      return Buffer.compare;
    case "variant":
      return (a: Variant, b: Variant) => compareStrings(variantKey(a), variantKey(b));
    case "array":
      return lexicographic([comparatorFor(type.element)]);
    case "struct":
      return lexicographic(type.fields.map((field) => comparatorFor(field.type)));
    case "map": {
      const compareEntries = lexicographic([comparatorFor(type.key), comparatorFor(type.value)]);
      const compare = lexicographic([compareEntries]);
      return (a: Value[][], b: Value[][]) => compare(a.toSorted(compareEntries), b.toSorted(compareEntries));
    }
    default:
      return compareIntegers;
  }
}

/** Compares lists position by position, cycling through the comparators. */
const lexicographic =
  <T>(comparators: readonly Comparator<T>[]): Comparator<readonly T[]> =>
  (a, b) => {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = comparators[i % comparators.length]!(a[i]!, b[i]!);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };

export const compareIntegers = (a: Integer, b: Integer): number => (a < b ? -1 : a > b ? 1 : 0);

export const compareDoubles = (a: number, b: number): number =>
  a < b ? -1 : a > b ? 1 : a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));

/** The order of code points, and so of UTF-8 bytes. JavaScript's `<` differs: it puts emoji before U+E000 to U+FFFF. */
export function compareStrings(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return x >= 0xd800 && y >= 0xd800 ? surrogatesLast(x) - surrogatesLast(y) : x - y;
  }
  return a.length - b.length;
}

const surrogatesLast = (unit: number): number => (unit < 0xe000 ? unit + 0x2000 : unit - 0x800);
