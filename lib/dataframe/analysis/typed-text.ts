import type { DataType } from "../../columns/data-type.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { parserFor } from "../../columns/value-text.js";
import { literal } from "../expressions/constructors.js";
import type { Literal } from "../expressions/expression.js";
import { fail } from "./failure.js";

/** The value of a literal such as `DATE '2024-01-31'`. */
export function parseTypedText(text: string, type: DataType, timeZone: string): Literal {
  const value = parserFor(type, timeZoneNamed(timeZone))?.(text);
  if (value === undefined) fail("INVALID_TYPED_LITERAL", `'${text}' is not a valid ${sqlTypeName(type)}.`);
  return literal(value, type);
}
