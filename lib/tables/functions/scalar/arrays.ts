import type { DataType } from "../../columns/data-type.js";
import { arrayType, BOOLEAN, field, INT, LONG, NULL, STRING, structType } from "../../columns/types.js";
import { ELEMENT_BYTES, valueBytes } from "../../columns/value-bytes.js";
import type { Integer, Value } from "../../columns/value.js";
import {
  define,
  derived,
  fail,
  form,
  type Form,
  type FunctionDefinition,
  maybe,
  type Maybe,
  type Parameter,
  type Result,
  staged,
} from "./definition.js";
import {
  anything,
  array,
  arrayOfSame,
  elementOf,
  type Entries,
  int,
  integral,
  keyOf,
  likeFirst,
  type List,
  map,
  mapFromSame,
  optional,
  ordered,
  orNull,
  type Present,
  rest,
  same,
  string,
  valueOf,
  where,
} from "./parameters.js";
import { checkedSize, joinedWith } from "./size-limits.js";
import { equalityFor } from "./value-set.js";

export const elementType = derived("the element type", ([type]) => elementOf(type));

const outOfBounds = (code: string, index: Integer, items: List, instead: string): never =>
  fail(code, `There is no index ${index} in an array of ${items.length}. Use ${instead} to get null for it.`);

const indexOfZero = (): never =>
  fail("INVALID_INDEX_OF_ZERO", "Positions count from 1, or back from -1; there is no position 0.");

const fromOne = (items: List, position: number): Value | undefined =>
  position === 0 ? indexOfZero() : items.at(position > 0 ? position - 1 : position);

const lookUp: Form = staged([mapFromSame, same], maybe(derived("V", ([type]) => valueOf(type))), ({ types }) => {
  const equal = equalityFor(keyOf(types[0]));
  return (entries: Entries, key) => entries.find((entry) => equal(entry[0], key))?.[1] ?? null;
});

/** A form over an array and a value that its elements are compared with. */
const searching = (result: Result | Maybe, search: (items: List, matches: (item: Value) => boolean) => Value): Form =>
  staged([ordered(arrayOfSame), same], result, ({ types }) => {
    const equal = equalityFor(types[1]!);
    return (items, wanted) => search(items, (item) => equal(item, wanted));
  });

function insert(items: List, position: number, item: Value): List {
  if (position === 0) indexOfZero();
  const nulls = (count: number): Value[] => new Array<Value>(checkedSize(count, "array_insert")).fill(null);
  const at = position > 0 ? position - 1 : items.length + position + 1;
  if (at < 0) return [item, ...nulls(-at), ...items];
  return at > items.length ? [...items, ...nulls(at - items.length), item] : items.toSpliced(at, 0, item);
}

function slice(items: List, start: number, length: number): List {
  if (start === 0)
    fail("INVALID_PARAMETER_VALUE", "The start of a slice counts from 1, or back from -1; it cannot be 0.");
  if (length < 0) fail("INVALID_PARAMETER_VALUE", `The length of a slice cannot be ${length}.`);
  const from = start > 0 ? start - 1 : items.length + start;
  return from < 0 ? [] : items.slice(from, from + length);
}

const arrayOf = (name: string, test: (element: DataType) => boolean) =>
  where(array, (type) => test(elementOf(type)), name);
const arrayOfArrays = arrayOf("array<array>", ({ kind }) => kind === "array");

export const strings: Parameter<readonly (string | null)[]> = {
  name: "array<string>",
  accept: (type: DataType) =>
    type.kind === "null" || (type.kind === "array" && string.accept(type.element, NULL))
      ? arrayType(STRING)
      : undefined,
};

export const arrays: FunctionDefinition[] = [
  define(
    "array",
    "An array of the values.",
    form(
      [rest(orNull(same))],
      derived("array<T>", ([type = NULL]) => arrayType(type)),
      (items) => items,
    ),
  ),
  define(
    "getitem",
    "`array[index]`, counted from 0, or `map[key]`. A missing index is an error, and a missing key gives null.",
    form([array, integral], maybe(elementType), (items, index) =>
      index >= 0 && index < items.length
        ? items[Number(index)]!
        : outOfBounds("INVALID_ARRAY_INDEX", index, items, "get"),
    ),
    lookUp,
  ),
  define(
    "get",
    "The element at an index counted from 0, or null if there is none.",
    form([array, int], maybe(elementType), (items, index) => items[index] ?? null),
  ),
  define(
    "element_at",
    "An array's element, counted from 1 or back from -1, or a map's value for a key.",
    form([array, int], maybe(elementType), (items, position) => {
      const item = fromOne(items, position);
      return item === undefined
        ? outOfBounds("INVALID_ARRAY_INDEX_IN_ELEMENT_AT", position, items, "try_element_at")
        : item;
    }),
    lookUp,
  ),
  define(
    "try_element_at",
    "Like `element_at`, but null past the end of an array.",
    form([array, int], maybe(elementType), (items, position) => fromOne(items, position) ?? null),
    lookUp,
  ),
  define(
    "size cardinality",
    "The number of elements in an array or a map.",
    form([array], INT, (items) => items.length),
    form([map], INT, (entries) => entries.length),
  ),
  define(
    "array_size",
    "The number of elements in an array.",
    form([array], INT, (items) => items.length),
  ),
  define(
    "array_contains",
    "Whether an array has a value; null if it has not but has a null.",
    searching(maybe(BOOLEAN), (items, matches) => items.some(matches) || (items.includes(null) ? null : false)),
  ),
  define(
    "array_position",
    "Where a value first occurs, counted from 1, or 0.",
    searching(LONG, (items, matches) => items.findIndex(matches) + 1),
  ),
  define(
    "array_remove",
    "The array without the elements that equal a value.",
    searching(likeFirst, (items, matches) => items.filter((item) => !matches(item))),
  ),
  define(
    "array_compact",
    "The array without its nulls.",
    form([array], likeFirst, (items) => items.filter((item) => item !== null)),
  ),
  define(
    "array_append",
    "The array with a value added at the end.",
    form([arrayOfSame, orNull(same)], likeFirst, (items, item) => [...items, item]),
  ),
  define(
    "array_prepend",
    "The array with a value added at the start.",
    form([arrayOfSame, orNull(same)], likeFirst, (items, item) => [item, ...items]),
  ),
  define(
    "array_insert",
    "The array with a value at a position counted from 1 or back from -1. Nulls fill any gap.",
    form([arrayOfSame, int, orNull(same)], likeFirst, insert),
  ),
  define(
    "array_repeat",
    "An array of one value so many times.",
    form(
      [orNull(anything), int],
      derived("array", ([type]) => arrayType(type!)),
      (item, count) =>
        new Array<Value>(checkedSize(Math.max(count, 0), "array_repeat", ELEMENT_BYTES + valueBytes(item))).fill(item),
    ),
  ),
  define(
    "array_join",
    "The elements joined by a separator. Nulls are left out, or replaced by the third argument.",
    form([strings, string, optional(string)], STRING, (items, separator, forNull) =>
      joinedWith(
        items.flatMap((item) => item ?? forNull ?? []),
        separator,
        "array_join",
      ),
    ),
  ),
  define(
    "slice",
    "So many elements from a position counted from 1 or back from -1.",
    form([array, int, int], likeFirst, slice),
  ),
  define(
    "flatten",
    "The elements of an array of arrays, or null if one of those is null.",
    form([arrayOfArrays], maybe(elementType), (lists) =>
      lists.includes(null) ? null : (lists as readonly (readonly Present[])[]).flat(),
    ), // The parameter says so.
  ),
  define(
    "arrays_zip",
    "Structs of the elements at each position, as many as the longest array has.",
    form(
      [rest(array)],
      derived("array<struct>", (_, args) =>
        arrayType(structType(args.map(({ label, type }, i) => field(label ?? String(i), elementOf(type))))),
      ),
      (lists) => {
        const longest = Math.max(0, ...lists.map(({ length }) => length));
        const length = checkedSize(longest, "arrays_zip", valueBytes(lists.map(() => null)));
        return Array.from({ length }, (_, i) => lists.map((items) => items[i] ?? null));
      },
    ),
  ),
];
