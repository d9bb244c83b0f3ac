// A variant arrives as JSON text. Its type allows null, since a cast makes SQL's null of JSON's.
import { aggregateFunction, sqlFunction } from "./sql-function.js";

/**
 * JSON text as a variant: a value that carries its own type, so that rows need not share a shape. It is parsed once,
 * however many parts are read from it.
 *
 * @example
 * const rows = session.createDataFrame([{ json: '{"tags": ["a", "b"]}' }]);
 * await rows.select(variant_get(parse_json("json"), "$.tags[1]", "string").as("tag")).first(); // { tag: "b" }
 */
export const parse_json = sqlFunction("parse_json", ["text"], "string", "possible");
/** Like `parse_json`, but null for text that is not JSON. */
export const try_parse_json = sqlFunction("try_parse_json", ["text"], "string", "possible");
/** A struct, an array or a map with string keys as a variant. */
export const to_variant_object = sqlFunction("to_variant_object", ["any"], "string");
/** `variant_get(value, path, type?)`: the part at a path such as `$.items[0]`, cast to a type such as `"int"`, or null. */
export const variant_get = sqlFunction("variant_get", ["any", "value", "value?"], "untyped");
/** `try_variant_get(value, path, type?)`: like `variant_get`, but null for what cannot be cast. */
export const try_variant_get = sqlFunction("try_variant_get", ["any", "value", "value?"], "untyped");
/** Whether a variant holds JSON's null. SQL's null does not. */
export const is_variant_null = sqlFunction("is_variant_null", ["any"], "boolean", "never");
/** The type of what a variant holds. */
export const schema_of_variant = sqlFunction("schema_of_variant", ["any"], "string");
/** The type that holds the contents of all the variants in a group. */
export const schema_of_variant_agg = aggregateFunction("schema_of_variant_agg", ["any"], "string", "never");
