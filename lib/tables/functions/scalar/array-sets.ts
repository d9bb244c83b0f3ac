import { comparatorFor } from "../../columns/ordering.js";
import { BOOLEAN } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { elementType } from "./arrays.js";
import { define, type Form, type FunctionDefinition, maybe, staged } from "./definition.js";
import { array, arrayOfSame, boolean, elementOf, likeFirst, type List, ordered, withDefault } from "./parameters.js";
import { checkBytes } from "./size-limits.js";
import { setsOf, type ValueSet } from "./value-set.js";

const sortable = ordered(array);
const operand = ordered(arrayOfSame);

const checkMembers = (count: number): void => checkBytes(count * 16, "Comparing the elements of arrays");

/** The first occurrence of each element that is not yet in `seen`. */
function unseen(items: List, seen: ValueSet): List {
  let members = 0;
  return items.filter((item) => {
    const isNew = !seen.has(item);
    if (isNew) checkMembers(++members);
    seen.add(item);
    return isNew;
  });
}

const combining = (combine: (a: List, b: List, newSet: (initial?: List) => ValueSet) => List): Form =>
  staged([operand, operand], likeFirst, ({ type }) => {
    const newSet = setsOf(elementOf(type));
    return (a, b) => {
      checkMembers(b.length);
      return combine(a, b, newSet);
    };
  });

const extreme = (sign: 1 | -1): Form =>
  staged([sortable], maybe(elementType), ({ type }) => {
    const compare = comparatorFor(type);
    return (items) =>
      items.reduce(
        (best: Value, item) => (item !== null && (best === null || sign * compare(item, best) > 0) ? item : best),
        null,
      );
  });

export const arraySets: FunctionDefinition[] = [
  define(
    "array_distinct",
    "The first occurrence of each element.",
    staged([sortable], likeFirst, ({ type }) => {
      const newSet = setsOf(elementOf(type));
      return (items) => unseen(items, newSet());
    }),
  ),
  define(
    "array_union",
    "The distinct elements of both arrays.",
    combining((a, b, newSet) => unseen([...a, ...b], newSet())),
  ),
  define(
    "array_except",
    "The distinct elements of the first array that the second lacks.",
    combining((a, b, newSet) => unseen(a, newSet(b))),
  ),
  define(
    "array_intersect",
    "The distinct elements that both arrays have.",
    combining((a, b, newSet) => {
      const other = newSet(b);
      return unseen(
        a.filter((item) => other.has(item)),
        newSet(),
      );
    }),
  ),
  define(
    "arrays_overlap",
    "Whether two arrays share an element; null if they do not, but a null might be one.",
    staged([operand, operand], maybe(BOOLEAN), ({ types }) => {
      const newSet = setsOf(elementOf(types[0]));
      return (a, b) => {
        const other = newSet(b);
        if (a.some((item) => item !== null && other.has(item))) return true;
        return a.length > 0 && b.length > 0 && (a.includes(null) || other.has(null)) ? null : false;
      };
    }),
  ),
  define("array_max", "The greatest element that is not null.", extreme(1)),
  define("array_min", "The least element that is not null.", extreme(-1)),
  define(
    "sort_array",
    "The elements in ascending order with nulls first, or the reverse if the second argument is false.",
    staged([sortable, withDefault(boolean, true)], likeFirst, ({ type }) => {
      const compare = comparatorFor(elementOf(type));
      return (items, ascending) => items.toSorted(ascending ? compare : (a, b) => compare(b, a));
    }),
  ),
];
