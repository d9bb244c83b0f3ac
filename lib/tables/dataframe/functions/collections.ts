import { sqlFunction } from "./sql-function.js";

/** An array of the values. */
export const array = sqlFunction("array", ["...any"], "array", "never");
/** `get(items, index)`: the element at an index counted from 0, or null if there is none. */
export const get = sqlFunction("get", ["array", "number"], "element", "possible");
/**
 * `element_at(collection, indexOrKey)`: an array's element, counted from 1 or back from -1, or a map's value for a key.
 */
export const element_at = sqlFunction("element_at", ["collection", "value"], "element", "possible");
/** `try_element_at(collection, indexOrKey)`: like `element_at`, but null past the end of an array. */
export const try_element_at = sqlFunction("try_element_at", ["collection", "value"], "element", "possible");
/** The number of elements in an array or a map. */
export const size = sqlFunction("size", ["collection"], "number");
/** The same as `size`. */
export const cardinality = sqlFunction("cardinality", ["collection"], "number");
/** The number of elements in an array. */
export const array_size = sqlFunction("array_size", ["array"], "number");
/**
 * `array_contains(items, element)`: whether an array has `element`. It is null if the element is not there but a null
 * is.
 */
export const array_contains = sqlFunction("array_contains", ["array", "value"], "boolean", "possible");
/** `array_position(items, element)`: where a value first occurs, counted from 1, or 0. */
export const array_position = sqlFunction("array_position", ["array", "value"], "number");
/** `array_remove(items, element)`: the array without the elements that equal a value. */
export const array_remove = sqlFunction("array_remove", ["array", "value"], "reduced");
/** `array_append(items, element)`: the array with a value added at the end. */
export const array_append = sqlFunction("array_append", ["array", "value"], "extended");
/** `array_prepend(items, element)`: the array with a value added at the start. */
export const array_prepend = sqlFunction("array_prepend", ["array", "value"], "extended");
/** The array without its nulls. */
export const array_compact = sqlFunction("array_compact", ["array"], "first");
/** The first occurrence of each element. */
export const array_distinct = sqlFunction("array_distinct", ["array"], "first");
/**
 * `array_insert(items, position, element)`: the array with a value at a position counted from 1 or back from -1. Nulls
 * fill any gap.
 */
export const array_insert = sqlFunction("array_insert", ["array", "number", "value"], "padded");
/** `array_repeat(element, times)`: an array that repeats `element`. */
export const array_repeat = sqlFunction("array_repeat", ["any", "number"], "list");
/**
 * `array_join(items, separator, forNull?)`: the elements joined by a separator. Nulls are left out, or replaced by
 * `forNull`.
 */
export const array_join = sqlFunction("array_join", ["array", "value", "value?"], "string");
/** `slice(items, start, length)`: `length` elements from `start`, which counts from 1, or back from -1. */
export const slice = sqlFunction("slice", ["array", "number", "number"], "first");
/** The elements of an array of arrays, or null if one of those is null. */
export const flatten = sqlFunction("flatten", ["array"], "element");
/** Structs of the elements at each position, as many as the longest array has. */
export const arrays_zip = sqlFunction("arrays_zip", ["...array"], "untyped");
/** `array_union(left, right)`: the distinct elements of both arrays. */
export const array_union = sqlFunction("array_union", ["array", "array"], "common");
/** `array_except(left, right)`: the distinct elements of the first array that the second lacks. */
export const array_except = sqlFunction("array_except", ["array", "array"], "common");
/** `array_intersect(left, right)`: the distinct elements that both arrays have. */
export const array_intersect = sqlFunction("array_intersect", ["array", "array"], "common");
/** `arrays_overlap(left, right)`: whether two arrays share an element; null if they do not, but a null might be one. */
export const arrays_overlap = sqlFunction("arrays_overlap", ["array", "array"], "boolean", "possible");
/** The greatest element that is not null. */
export const array_max = sqlFunction("array_max", ["array"], "element", "possible");
/** The least element that is not null. */
export const array_min = sqlFunction("array_min", ["array"], "element", "possible");
/**
 * `sort_array(items, ascending?)`: the elements in ascending order with nulls first. With `false`, the order is
 * reversed.
 */
export const sort_array = sqlFunction("sort_array", ["array", "boolean?"], "first");
/** `shuffle(items, seed?)`: an array in random order. */
export const shuffle = sqlFunction("shuffle", ["array", "number?"], "first", "first");
/**
 * `sequence(start, stop, step?)`: the values from `start` to `stop`, both included. By default the step is one, or one
 * day, towards `stop`.
 */
export const sequence = sqlFunction("sequence", ["additive", "additive", "any?"], "list");
/**
 * A map of alternating keys and values. A null or repeated key is an error, here and in every function that makes a
 * map.
 */
export const map = sqlFunction("map", ["...any"], "map", "never");
/** `map_from_arrays(keys, values)`: a map of an array of keys and an array of as many values. */
export const map_from_arrays = sqlFunction("map_from_arrays", ["array", "array"], "map");
/** A map of an array of structs, each a key and a value; null if one of them is null. */
export const map_from_entries = sqlFunction("map_from_entries", ["array"], "map", "possible");
/** The entries of all the maps. */
export const map_concat = sqlFunction("map_concat", ["...map"], "merged");
/** A map's keys. */
export const map_keys = sqlFunction("map_keys", ["map"], "keys");
/** A map's values. */
export const map_values = sqlFunction("map_values", ["map"], "values");
/** A map's entries, as structs of `key` and `value`. */
export const map_entries = sqlFunction("map_entries", ["map"], "untyped");
/** `map_contains_key(entries, key)`: whether a map has a key. */
export const map_contains_key = sqlFunction("map_contains_key", ["map", "value"], "boolean");
/**
 * `str_to_map(text, betweenEntries?, afterKey?)`: a map made of text such as `a:1,b:2`. The two separators are regular
 * expressions.
 */
export const str_to_map = sqlFunction("str_to_map", ["text", "value?", "value?"], "map");
/** A struct of alternating names and values. */
export const named_struct = sqlFunction("named_struct", ["...value"], "untyped");
