import type { DataType } from "../../columns/data-type.js";
import { arrayType, BOOLEAN, field, mapType, NULL, STRING, structType } from "../../columns/types.js";
import { commonType } from "../../expressions/coercion.js";
import {
  type Argument,
  define,
  derived,
  fail,
  form,
  type FunctionDefinition,
  maybe,
  type Parameter,
  refuse,
  remembering,
  staged,
} from "./definition.js";
import { compileJavaRegex } from "./regex/search.js";
import { checkedEntries, checkedMapType } from "./map-entries.js";
import {
  anything,
  array,
  elementOf,
  type Entries,
  keyOf,
  type List,
  map,
  mapFromSame,
  orNull,
  rest,
  same,
  string,
  valueOf,
  where,
  withDefault,
} from "./parameters.js";
import { split } from "./regex/definitions.js";
import { equalityFor } from "./value-set.js";

function alternatingTypes(args: readonly Argument[]): DataType[] | undefined {
  if (args.length % 2 === 1) refuse("map takes a value after each key.", "WRONG_NUM_ARGS");
  const [key, value] = [0, 1].map((side) => commonType(args.filter((_, i) => i % 2 === side).map(({ type }) => type)));
  return key && value && args.map((_, i) => (i % 2 === 0 ? key : value));
}

const fieldsOf = (type: DataType): DataType[] =>
  type.kind === "struct" ? type.fields.map((member) => member.type) : [];

// `where` has checked what the values are.
const pairs = where(array, (type) => fieldsOf(elementOf(type)).length === 2, "array<struct<K, V>>") as Parameter<
  readonly (List | null)[]
>;
const sameMap = where(same, ({ kind }) => kind === "map", "map") as Parameter<Entries>;

export const maps: FunctionDefinition[] = [
  define(
    "map",
    "A map of alternating keys and values. A null or repeated key is an error, here and in every function that makes a map.",
    staged(
      [rest(orNull(anything))],
      derived("map", ([key = NULL, value = NULL]) => checkedMapType(key, value)),
      ({ type }) => {
        const check = checkedEntries(keyOf(type));
        return (parts) => check(Array.from({ length: parts.length / 2 }, (_, i) => parts.slice(2 * i, 2 * i + 2)));
      },
      { coerce: alternatingTypes },
    ),
  ),
  define(
    "map_from_arrays",
    "A map of an array of keys and an array of as many values.",
    staged(
      [array, array],
      derived("map", ([keys, values]) => checkedMapType(elementOf(keys), elementOf(values))),
      ({ type }) => {
        const check = checkedEntries(keyOf(type));
        return (keys, values) => {
          if (keys.length !== values.length)
            fail(
              "INVALID_PARAMETER_VALUE",
              `map_from_arrays was given ${keys.length} keys but ${values.length} values.`,
            );
          return check(keys.map((key, i) => [key, values[i]!]));
        };
      },
    ),
  ),
  define(
    "map_from_entries",
    "A map of an array of structs, each a key and a value; null if one of them is null.",
    staged(
      [pairs],
      maybe(derived("map", ([type]) => checkedMapType(fieldsOf(elementOf(type))[0]!, fieldsOf(elementOf(type))[1]!))),
      ({ type }) => {
        const check = checkedEntries(keyOf(type));
        return (entries) => (entries.every((entry) => entry !== null) ? check(entries) : null);
      },
    ),
  ),
  define(
    "map_concat",
    "The entries of all the maps.",
    staged(
      [rest(sameMap)],
      derived("map", ([type]) => type ?? mapType(STRING, STRING)),
      ({ type }) => {
        const check = checkedEntries(keyOf(type));
        return (all) => check(all.flat());
      },
    ),
  ),
  define(
    "map_keys",
    "A map's keys.",
    form(
      [map],
      derived("array<K>", ([type]) => arrayType(keyOf(type))),
      (entries) => entries.map(([key]) => key),
    ),
  ),
  define(
    "map_values",
    "A map's values.",
    form(
      [map],
      derived("array<V>", ([type]) => arrayType(valueOf(type))),
      (entries) => entries.map(([, value]) => value),
    ),
  ),
  define(
    "map_entries",
    "A map's entries, as structs of `key` and `value`.",
    form(
      [map],
      derived("array<struct<K, V>>", ([type]) =>
        arrayType(structType([field("key", keyOf(type), false), field("value", valueOf(type))])),
      ),
      (entries) => entries,
    ),
  ),
  define(
    "map_contains_key",
    "Whether a map has a key.",
    staged([mapFromSame, same], BOOLEAN, ({ types }) => {
      const equal = equalityFor(types[1]!);
      return (entries, wanted) => entries.some(([key]) => equal(key, wanted));
    }),
  ),
  define(
    "str_to_map",
    "A map of text such as `a:1,b:2`. Two regular expressions may say what parts the entries, and a key from its value.",
    staged([string, withDefault(string, ","), withDefault(string, ":")], mapType(STRING, STRING), () => {
      const [outer, inner, check] = [
        remembering(compileJavaRegex),
        remembering(compileJavaRegex),
        checkedEntries(STRING),
      ];
      return (text, between, within) =>
        check(
          split(text, outer(between), -1)
            .map((entry) => split(entry, inner(within), 2))
            .map(([key, value]) => [key!, value ?? null]),
        );
    }),
  ),
];
