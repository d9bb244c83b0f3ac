import { LimitError } from "../../base/errors/lineal-error.js";
import type { DataType } from "./data-type.js";

/** Nearly everything that handles a type or a value recurses over it, so a deeper one could overflow the stack. */
export const MAX_TYPE_DEPTH = 500;

export const typeTooDeep = (): LimitError =>
  new LimitError(
    "PLAN_TOO_DEEP",
    `The type nests more than ${MAX_TYPE_DEPTH} levels of arrays, maps and structs. Flatten it, or keep the inner levels as JSON text.`,
  );

/** Gives back a type that a user built, unless it is too deep or holds itself. */
export function checkNesting(type: DataType): DataType {
  let level = [type];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_TYPE_DEPTH) throw typeTooDeep();
    level = [...new Set(level.flatMap(innerTypes))];
  }
  return type;
}

function innerTypes(type: DataType): DataType[] {
  if (type.kind === "array") return [type.element];
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "struct" ? type.fields.map((field) => field.type) : [];
}
