import { types } from "node:util";
import { UsageError } from "../../base/errors/lineal-error.js";
import { fromJavaScript, Mismatch } from "../columns/from-javascript.js";
import { UTC } from "../columns/time-zone.js";
import { INT, STRING } from "../columns/types.js";
import type { Syntax } from "../planner/syntax/tree.js";
import { brief } from "./invalid-argument.js";
import { inferType } from "./schema/inference.js";

/** A constant. A whole number is an int if it fits one, as in SQL text, and a `Date` is a timestamp. */
export function literalOf(value: unknown): Syntax {
  if (typeof value === "number" && Object.is(value | 0, value)) return { kind: "literal", value, type: INT };
  if (types.isRegExp(value)) return { kind: "literal", value: patternText(value), type: STRING };
  const type = inferType([value], "A constant");
  const converted = fromJavaScript(type, UTC)(value);
  if (converted instanceof Mismatch) {
    throw new UsageError("INVALID_LITERAL", `${brief(value)} cannot be a constant in a query.`);
  }
  return { kind: "literal", value: converted, type };
}

function patternText({ source, flags }: RegExp): string {
  const modes = flags.replace(/[^ims]/g, "");
  return modes === "" ? source : `(?${modes})${source}`;
}
