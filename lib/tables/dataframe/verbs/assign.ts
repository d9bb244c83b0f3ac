// Spark's rules of store assignment: what may go into a column of a given type without a cast of the user's own.
import { AnalysisError } from "../../../base/errors/lineal-error.js";
import type { DataType, Field, Schema } from "../../columns/data-type.js";
import { answeringTo } from "../../columns/name-matching.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { isNested, isNumeric } from "../../columns/types.js";
import { isDatetime } from "../../expressions/coercion.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import type { Query } from "../query.js";
import { rowShapeOf } from "../schema/specification.js";
import { alias, bound, call, literalOf } from "../syntax.js";

/** How the fields of a struct find their places. `"picking"` goes by name too, and leaves out those that have none. */
export type Matching = "byPosition" | "byName" | "picking";

/** A value and its type. */
export type Given = readonly [value: Syntax, type: DataType];

const NULL_VALUE: Given = [literalOf(null), { kind: "null" }];

function refuse(problem: string): never {
  throw new AnalysisError("INCOMPATIBLE_DATA_FOR_TABLE", problem);
}

/** The value for a column. A column that is given none is null. A value that overflows fails when it is computed. */
export function assigned(given: Given | undefined, { name, type, nullable }: Field, matching: Matching): Syntax {
  if (given === undefined && !nullable) refuse(`The column "${name}" is NOT NULL, but is given no values.`);
  const child = arranged(given ?? NULL_VALUE, type, matching, name);
  const value: Syntax = { kind: "cast", child, type: withNullableFields(type), lenient: false };
  const refusal = call("raise_error", [literalOf(`The column "${name}" is NOT NULL, but a row has null there.`)]);
  return alias(nullable ? value : call("coalesce", [value, refusal]), name);
}

/**
 * As in Spark, a text may lose spaces at its end to fit, but nothing else. In a CHAR those spaces mean nothing. Spark
 * pads both sides of each comparison to that end, and here they are all taken off.
 */
export function withinLength(value: Syntax, name: string, most: number, isChar: boolean): Syntax {
  // The lambda computes the value once, though the test reads it too.
  const text: Syntax = { kind: "name", parts: ["text"] };
  const trimmed = call("rtrim", [text]);
  const isTooLong = call(">", [call("length", [trimmed]), literalOf(most)]);
  const refusal = call("raise_error", [
    literalOf(`The column "${name}" takes at most ${most} characters, but a row has more.`),
  ]);
  const body = call("if", [isTooLong, refusal, isChar ? trimmed : call("left", [text, literalOf(most)])]);
  const checked = call("transform", [call("array", [value]), { kind: "lambda", parameters: ["text"], body }]);
  return alias(call("getitem", [checked, literalOf(0)]), name);
}

/** Checks the types, and puts the fields of structs in the order of `to`. */
function arranged([value, from]: Given, to: DataType, matching: Matching, path: string): Syntax {
  const within = (own: DataType, wanted: DataType): Syntax | undefined => {
    const part: Syntax = { kind: "name", parts: ["part"] };
    const body = arranged([part, own], wanted, matching, path);
    return body === part ? undefined : body;
  };
  const mapped = (name: string, parameters: string[], whole: Syntax, body: Syntax | undefined): Syntax =>
    body ? call(name, [whole, { kind: "lambda", parameters, body }]) : whole;

  if (from.kind === "array" && to.kind === "array") {
    return mapped("transform", ["part"], value, within(from.element, to.element));
  }
  if (from.kind === "map" && to.kind === "map") {
    const keyed = mapped("transform_keys", ["part", "other"], value, within(from.key, to.key));
    return mapped("transform_values", ["other", "part"], keyed, within(from.value, to.value));
  }
  if (from.kind === "struct" && to.kind === "struct")
    return arrangedStruct(value, from.fields, to.fields, matching, path);
  if (isAssignable(from, to)) return value;
  return refuse(`"${path}" is ${sqlTypeName(to)}, and cannot safely take ${sqlTypeName(from)}. Cast the value first.`);
}

function arrangedStruct(struct: Syntax, from: Schema, to: Schema, matching: Matching, path: string): Syntax {
  const valueOf = (own: Field): Given => [call("getfield", [struct, literalOf(from.indexOf(own))]), own.type];
  if (matching === "byPosition") {
    if (from.length !== to.length) refuse(`"${path}" has ${to.length} fields, but is given ${from.length}.`);
    for (const [i, { name, type }] of to.entries()) arranged(valueOf(from[i]!), type, matching, `${path}.${name}`);
    return struct;
  }
  const found = matchedByName(from, to, matching, `"${path}"`);
  const lacking = matching === "byName" ? to.find((_, i) => found[i] === undefined) : undefined;
  if (lacking) refuse(`"${path}" is given no field "${lacking.name}".`);
  const fields = to.flatMap(({ name, type }, i) => [
    literalOf(name),
    arranged(found[i] ? valueOf(found[i]) : NULL_VALUE, type, matching, `${path}.${name}`),
  ]);
  return call("if", [call("isnull", [struct]), literalOf(null), call("named_struct", fields)]);
}

/** For each wanted name, the one of `given` that has it, if any does. */
export function matchedByName<G extends { readonly name: string }>(
  given: readonly G[],
  wanted: Schema,
  matching: Matching,
  owner: string,
): (G | undefined)[] {
  const found = wanted.map(({ name }) => {
    const [one, another] = answeringTo(given, name);
    return another ? refuse(`${owner} is given "${name}" twice.`) : one;
  });
  const extra = matching === "picking" ? undefined : given.find((one) => !found.includes(one));
  if (extra)
    refuse(`${owner} has no place for "${extra.name}". It takes ${wanted.map(({ name }) => name).join(", ")}.`);
  return found;
}

const isAssignable = (from: DataType, to: DataType): boolean =>
  from.kind === "null" ||
  from.kind === to.kind ||
  (to.kind === "string" && !isNested(from)) ||
  (isNumeric(from) && isNumeric(to)) ||
  (isDatetime(from) && isDatetime(to));

/** Only whole columns are checked for nulls, so a field inside one cannot promise to have none. */
export function withNullableFields(type: DataType): DataType {
  if (type.kind === "array") return { ...type, element: withNullableFields(type.element) };
  if (type.kind === "map") return { ...type, key: withNullableFields(type.key), value: withNullableFields(type.value) };
  if (type.kind !== "struct") return type;
  const fields = type.fields.map((field) => ({ ...field, type: withNullableFields(field.type), nullable: true }));
  return { ...type, fields };
}

/** `df.to(schema)`. */
export function reconcile(query: Query, given: unknown): Query {
  const { schema } = rowShapeOf(given, "to");
  return query.derive((child) => {
    const found = matchedByName(query.columns, schema, "picking", "The schema");
    const columns = found.map((own, i) => assigned(own && [bound(own), own.attribute.type], schema[i]!, "picking"));
    return { kind: "select", child, columns };
  }, false);
}
