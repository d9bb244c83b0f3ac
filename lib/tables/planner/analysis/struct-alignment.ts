/** For a union by name, in which the fields of structs meet by name too, at any depth. */
import { didYouMean } from "../../../base/errors/suggestion.js";
import type { DataType, Field } from "../../columns/data-type.js";
import { arrayType, field, INT, mapType, NULL, STRING, structType, typesEqual } from "../../columns/types.js";
import { attribute, lambda, literal } from "../../expressions/constructors.js";
import { call } from "../../functions/calls/call.js";
import type { Resolved } from "../logical/attributes.js";
import { fail } from "../logical/failure.js";
import type { Subquery } from "../logical/relation.js";
import { sameName } from "./names.js";

/** The two values of a column, with the same fields in the same order: the left's, and then any that only the right has. */
export function alignStructs(
  name: string,
  left: Resolved,
  right: Resolved,
  allowMissing: boolean,
): [Resolved, Resolved] {
  const [a, b] = alignedTypes(name, left.type, right.type, allowMissing);
  return [reshape(left, a), reshape(right, b)];
}

function alignedTypes(path: string, a: DataType, b: DataType, allowMissing: boolean): [DataType, DataType] {
  if (a.kind === "array" && b.kind === "array") {
    const [x, y] = alignedTypes(path, a.element, b.element, allowMissing);
    return [arrayType(x), arrayType(y)];
  }
  if (a.kind === "map" && b.kind === "map") {
    const keys = alignedTypes(path, a.key, b.key, allowMissing);
    const values = alignedTypes(path, a.value, b.value, allowMissing);
    return [mapType(keys[0], values[0]), mapType(keys[1], values[1])];
  }
  if (a.kind !== "struct" || b.kind !== "struct" || typesEqual(a, b)) return [a, b];
  const code = a.fields.length === b.fields.length ? "FIELD_NOT_FOUND" : "INCOMPATIBLE_COLUMN_TYPE";
  const typeIn = (fields: readonly Field[], name: string, side: string): DataType => {
    const position = positionOf(fields, name);
    if (position >= 0 || allowMissing) return fields[position]?.type ?? NULL;
    const advice = didYouMean(name, namesOf(fields)) || " Allow missing columns to fill it with nulls.";
    return fail(code, `On the ${side} side of the union, "${path}" has no field "${name}".${advice}`);
  };
  const names = [...namesOf(a.fields), ...namesOf(b.fields).filter((name) => positionOf(a.fields, name) < 0)];
  const pairs = names.map((name) =>
    alignedTypes(`${path}.${name}`, typeIn(a.fields, name, "left"), typeIn(b.fields, name, "right"), allowMissing),
  );
  const side = (which: 0 | 1): DataType => structType(names.map((name, i) => field(name, pairs[i]![which])));
  return [side(0), side(1)];
}

const namesOf = (fields: readonly Field[]): string[] => fields.map(({ name }) => name);

function positionOf(fields: readonly Field[], name: string): number {
  const found = fields.flatMap((member, i) => (sameName(member.name, name) ? [i] : []));
  if (found.length > 1) fail("AMBIGUOUS_REFERENCE_TO_FIELDS", `A struct in the union has two fields called "${name}".`);
  return found[0] ?? -1;
}

/** `to` differs from the value's type only in the fields of its structs. */
function reshape(value: Resolved, to: DataType): Resolved {
  const from = value.type;
  if (typesEqual(from, to)) return value;
  if (from.kind === "array" && to.kind === "array") {
    const element = attribute("element", from.element);
    return call<Subquery>("transform", [value, lambda<Subquery>([element], reshape(element, to.element))]);
  }
  if (from.kind === "map" && to.kind === "map") {
    const keys = reshape(call<Subquery>("map_keys", [value]), arrayType(to.key));
    const values = reshape(call<Subquery>("map_values", [value]), arrayType(to.value));
    return call<Subquery>("map_from_arrays", [keys, values]);
  }
  if (from.kind !== "struct" || to.kind !== "struct") return value;
  const members = to.fields.flatMap(({ name, type }) => {
    const position = positionOf(from.fields, name);
    const member = position < 0 ? literal(null, NULL) : call<Subquery>("getfield", [value, literal(position, INT)]);
    return [literal(name, STRING), reshape(member, type)];
  });
  const rebuilt = call<Subquery>("named_struct", members);
  return value.nullable ? call<Subquery>("case", [call<Subquery>("isnotnull", [value]), rebuilt]) : rebuilt;
}
