import type { DataType } from "../../columns/data-type.js";
import { comparatorFor } from "../../columns/ordering.js";
import { typeName } from "../../columns/type-names.js";
import { arrayType, BOOLEAN, field, INT, mapType, structType, typesEqual } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import {
  define,
  derived,
  fail,
  form,
  type Form,
  type FunctionDefinition,
  maybe,
  type Parameter,
  refuse,
  staged,
} from "./definition.js";
import { checkedEntries, checkedMapType } from "./map-entries.js";
import {
  anything,
  array,
  condition,
  elementOf,
  keyOf,
  lambdaOf,
  likeFirst,
  map,
  mapFromSame,
  only,
  optional,
  ordered,
  orNull,
  valueOf,
} from "./parameters.js";
import { kept } from "./size-limits.js";
import { equalityFor } from "./value-set.js";

const ofElement = <T>(body: Parameter<T>) =>
  lambdaOf("(element, [index])", 1, ([items]) => [elementOf(items), INT], body);
const ofEntry = <T>(body: Parameter<T>) =>
  lambdaOf("(key, value)", 2, ([entries]) => [keyOf(entries), valueOf(entries)], body);

/** One `decisive` element settles the answer. Failing that, a null leaves it unknown. */
const quantifier = (decisive: boolean): Form =>
  form([array, lambdaOf("element", 1, ([items]) => [elementOf(items)], condition)], maybe(BOOLEAN), (items, test) => {
    let answer: boolean | null = !decisive;
    for (const item of items) {
      const holds = test(item);
      if (holds === decisive) return decisive;
      if (holds === null) answer = null;
    }
    return answer;
  });

/** The type with the names of its fields erased. */
function anonymous(type: DataType): DataType {
  if (type.kind === "struct") return structType(type.fields.map((member) => field("", anonymous(member.type))));
  return type.kind === "array" ? arrayType(anonymous(type.element)) : type;
}

function foldedType([, start, merged, finished]: readonly DataType[]): DataType {
  if (!typesEqual(anonymous(start!), anonymous(merged!))) {
    refuse(
      `The lambda of aggregate gives ${typeName(merged!)}, but its start is ${typeName(start!)}. Cast the start to that type.`,
    );
  }
  return finished ?? start!;
}

export const lambdas: FunctionDefinition[] = [
  define(
    "transform",
    "The lambda's value for each element.",
    form(
      [array, ofElement(anything)],
      derived("array", (types) => arrayType(types[1]!)),
      (items, lambda) => {
        const change = kept(lambda, "transform");
        return items.map((item, i) => change(item, i));
      },
    ),
  ),
  define(
    "filter",
    "The elements for which the lambda is true.",
    form([array, ofElement(condition)], likeFirst, (items, test) => items.filter((item, i) => test(item, i))),
  ),
  define("exists", "Whether the lambda is true for some element.", quantifier(true)),
  define("forall", "Whether the lambda is true for every element.", quantifier(false)),
  define(
    "aggregate reduce",
    "Folds the elements into a state, from a start. A second lambda may turn the last state into the result.",
    form(
      [
        array,
        orNull(anything),
        lambdaOf("(state, element)", 2, ([items, start]) => [start!, elementOf(items)], anything),
        optional(lambdaOf("state", 1, ([, start]) => [start!], anything)),
      ],
      maybe(derived("the last lambda's type", foldedType)),
      (items, start, merge, finish) => {
        const state = items.reduce((sofar: Value, item) => merge(sofar, item), start);
        return finish ? finish(state) : state;
      },
    ),
  ),
  define(
    "zip_with",
    "The lambda's value for the elements at each position. Nulls pad the shorter array.",
    form(
      [array, array, lambdaOf("(left, right)", 2, ([a, b]) => [elementOf(a), elementOf(b)], anything)],
      derived("array", (types) => arrayType(types[2]!)),
      (a, b, lambda) => {
        const merge = kept(lambda, "zip_with");
        return Array.from({ length: Math.max(a.length, b.length) }, (_, i) => merge(a[i] ?? null, b[i] ?? null));
      },
    ),
  ),
  define(
    "array_sort",
    "The elements in ascending order with nulls last, or by a lambda that is negative when its left comes first.",
    staged([ordered(array)], likeFirst, ({ type }) => {
      const compare = comparatorFor(elementOf(type));
      return (items) => items.toSorted((a, b) => (a === null || b === null ? compare(b, a) : compare(a, b)));
    }),
    form(
      [array, lambdaOf("(left, right)", 2, ([items]) => [elementOf(items), elementOf(items)], only<number>(INT))],
      likeFirst,
      (items, compare) =>
        items.toSorted(
          (a, b) =>
            compare(a, b) ??
            fail(
              "COMPARATOR_RETURNS_NULL",
              "The lambda of array_sort gave null. It must give a number for every pair.",
            ),
        ),
    ),
  ),
  define(
    "map_filter",
    "The entries for which the lambda is true.",
    form([map, ofEntry(condition)], likeFirst, (entries, test) => entries.filter(([key, value]) => test(key, value))),
  ),
  define(
    "transform_keys",
    "The map with the lambda's value as each entry's key.",
    staged(
      [map, ofEntry(anything)],
      derived("map", ([type, key]) => checkedMapType(key!, valueOf(type))),
      ({ type }) => {
        const check = checkedEntries(keyOf(type));
        return (entries, lambda) => {
          const change = kept(lambda, "transform_keys");
          return check(entries.map(([key, value]) => [change(key, value), value]));
        };
      },
    ),
  ),
  define(
    "transform_values",
    "The map with the lambda's value as each entry's value.",
    form(
      [map, ofEntry(anything)],
      derived("map", ([type, value]) => mapType(keyOf(type), value!)),
      (entries, lambda) => {
        const change = kept(lambda, "transform_values");
        return entries.map(([key, value]) => [key, change(key, value)]);
      },
    ),
  ),
  define(
    "map_zip_with",
    "A map of the keys of both maps, with the lambda's value for each. A missing value is null.",
    staged(
      [
        mapFromSame,
        mapFromSame,
        lambdaOf("(key, left, right)", 3, ([a, b]) => [keyOf(a), valueOf(a), valueOf(b)], anything),
      ],
      derived("map", (types) => mapType(keyOf(types[0]), types[2]!)),
      ({ type }) => {
        const equal = equalityFor(keyOf(type));
        return (a, b, lambda) => {
          const merge = kept(lambda, "map_zip_with");
          return [
            ...a.map(([key, value]) => [key, merge(key, value, b.find(([other]) => equal(key, other))?.[1] ?? null)]),
            ...b
              .filter(([key]) => !a.some(([other]) => equal(key, other)))
              .map(([key, value]) => [key, merge(key, null, value)]),
          ];
        };
      },
    ),
  ),
];
