import { onDemand } from "../../../base/on-demand.js";
import type { CallSyntax, Syntax } from "../../planner/syntax/tree.js";
import { operandSyntax } from "../arguments.js";
import { column, Column, valueSyntax } from "../column.js";
import type { Codec } from "../schema/codec.js";
import type { TypeSpec, ValueFor } from "../schema/specification.js";
import { call, literalOf } from "../syntax.js";
import type { AsColumn, ColumnOrName } from "../types/operands.js";
import type { Operated } from "../types/operators.js";
import type { Untyped } from "../types/row.js";
import { sqlFunction } from "./sql-function.js";

const printing = onDemand<typeof import("../../columns/type-names.js")>(module, "../../columns/type-names.js");
const specification = onDemand<typeof import("../schema/specification.js")>(module, "../schema/specification.js");

/** Options of the format, such as `{ timestampFormat: "dd/MM/yyyy" }`. */
type FormatOptions = Readonly<Record<string, string | number | boolean>>;

/** Any field of a record may be null, since that is what becomes of one that does not fit. */
type Lenient<V> = V extends readonly (infer Element)[]
  ? (Lenient<Element> | null)[]
  : V extends Date | Uint8Array | ReadonlyMap<unknown, unknown> | string | number | boolean | bigint | null
    ? V
    : { [K in keyof V]: Lenient<V[K]> | null };

type Parsed<S> = S extends Codec ? Lenient<ValueFor<S>> | null : Untyped;

const withOptions = (name: string, args: readonly Syntax[], options: FormatOptions | undefined): CallSyntax => {
  const pairs = Object.entries(options ?? {}).flatMap(([key, value]) => [literalOf(key), literalOf(String(value))]);
  return call(name, options ? [...args, call("map", pairs)] : args);
};

const parsing =
  <Name extends string>(name: Name) =>
  <A extends ColumnOrName, const S extends TypeSpec | Column>(
    text: A,
    schema: S,
    options?: FormatOptions,
  ): Operated<Parsed<S>, AsColumn<A>, "text", Name> => {
    const parse = (type: unknown): CallSyntax => withOptions(name, [operandSyntax(text), valueSyntax(type)], options);
    if (typeof schema === "string" || schema instanceof Column) return column(parse(schema));
    const resultLike = specification().typeOf(schema);
    return column({ ...parse(printing().sqlTypeName(resultLike)), resultLike });
  };

const writing =
  <Name extends string>(name: Name) =>
  <A extends ColumnOrName>(value: A, options?: FormatOptions): Operated<string, AsColumn<A>, "any", Name> =>
    column(withOptions(name, [operandSyntax(value)], options));

const inferring =
  (name: string) =>
  (sample: string | Column, options?: FormatOptions): Column<string, string, never> =>
    column(withOptions(name, [valueSyntax(sample)], options));

/** JSON text as a value of a codec's type, or of DDL's. What does not fit is null, unless `mode` is `"FAILFAST"`. */
export const from_json = parsing("from_json");
/** A struct, an array or a map as JSON text. */
export const to_json = writing("to_json");
/** The type of a sample of JSON, as `from_json` takes it. */
export const schema_of_json = inferring("schema_of_json");
/** `get_json_object(json, path)`: the part of JSON text at a path such as `$.items[0].name`, or null. */
export const get_json_object = sqlFunction("get_json_object", ["text", "value"], "string", "possible");
/** `json_tuple(json, key, ...more)`: the named members of a JSON object, as text in the columns c0, c1 and so on. */
export const json_tuple = sqlFunction("json_tuple", ["text", "value", "...value"], "untyped");
/** The length of a JSON array, or null for any other text. */
export const json_array_length = sqlFunction("json_array_length", ["text"], "number", "possible");
/** The keys of a JSON object, or null for any other text. */
export const json_object_keys = sqlFunction("json_object_keys", ["text"], "strings", "possible");
/** One CSV record as a struct. What does not fit is null, unless `mode` is `"FAILFAST"`. */
export const from_csv = parsing("from_csv");
/** A struct as one CSV record. */
export const to_csv = writing("to_csv");
/** The type of a sample CSV record, as `from_csv` takes it. */
export const schema_of_csv = inferring("schema_of_csv");

/** An XML element as a struct. An attribute `id` is the field `_id`. Reading stops at a part that does not fit, and leaves the rest null. */
export const from_xml = parsing("from_xml");
/** A struct as an XML element, which the option `rowTag` names. */
export const to_xml = writing("to_xml");
/** The type of a sample XML element, as `from_xml` takes it. */
export const schema_of_xml = inferring("schema_of_xml");

/** The values of the nodes at an XPath 1.0, such as `a/b/text()` or `//@id`. An element itself gives null. */
export const xpath = <A extends ColumnOrName>(
  xml: A,
  path: string | Column,
): Operated<(string | null)[] | null, AsColumn<A>, "text", "xpath"> =>
  column(call("xpath", [operandSyntax(xml), valueSyntax(path)]));
/** `xpath_string(xml, path)`: the text of the first node at an XPath, or empty text. */
export const xpath_string = sqlFunction("xpath_string", ["text", "value"], "string", "possible");
/** `xpath_boolean(xml, path)`: whether an XPath finds a node, or is true. */
export const xpath_boolean = sqlFunction("xpath_boolean", ["text", "value"], "boolean", "possible");
/** `xpath_double(xml, path)`: the number at an XPath, or NaN. */
export const xpath_double = sqlFunction("xpath_double", ["text", "value"], "number", "possible");
/** `xpath_number(xml, path)`: the same as `xpath_double`. */
export const xpath_number = sqlFunction("xpath_number", ["text", "value"], "number", "possible");
/** `xpath_float(xml, path)`: the number at an XPath as a float, or NaN. */
export const xpath_float = sqlFunction("xpath_float", ["text", "value"], "number", "possible");
/** `xpath_short(xml, path)`: the whole part of the number at an XPath as a smallint, or 0 if there is none. */
export const xpath_short = sqlFunction("xpath_short", ["text", "value"], "number", "possible");
/** `xpath_int(xml, path)`: the whole part of the number at an XPath as an int, or 0 if there is none. */
export const xpath_int = sqlFunction("xpath_int", ["text", "value"], "number", "possible");
/** `xpath_long(xml, path)`: the whole part of the number at an XPath as a bigint, or 0 if there is none. */
export const xpath_long = sqlFunction("xpath_long", ["text", "value"], "long", "possible");
