import type { DataType } from "../../columns/data-type.js";
import { abs, powerOfTen } from "../../columns/integer.js";
import { fitsIntegral, isIntegral } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { literal } from "../../expressions/constructors.js";
import { call } from "../../functions/calls/call.js";
import type { Resolved } from "../logical/attributes.js";
import type { Subquery } from "../logical/relation.js";
import { canFail } from "./effects.js";

const COMPARISONS = new Set(["=", "!=", "<=>", "<", "<=", ">", ">=", "between", "in"]);

/**
 * A column that is compared with constants of a wider type has been cast to that type. Where the constants fit the
 * column's own type, this narrows them instead, so that a source can use the test to skip rows.
 */
export function unwrapCasts(node: Resolved): Resolved {
  if (node.kind !== "call" || !COMPARISONS.has(node.name)) return node;
  const cast = node.args.find((arg) => arg.kind !== "literal");
  if (cast?.kind !== "cast" || cast.child.kind !== "attribute" || canFail({ ...cast, lenient: false })) return node;
  const { type } = cast.child;
  if (!holdsAlike(type, cast.type)) return node;
  const args = node.args.map((arg) => {
    if (arg === cast) return cast.child;
    const isWhole = arg.kind === "literal" && arg.value !== null && holdsAlike(type, arg.type);
    return isWhole && fits(arg.value as Integer, type) ? literal(arg.value, type) : undefined; // As `holdsAlike` says.
  });
  return args.every((arg) => arg !== undefined) ? call<Subquery>(node.name, args) : node;
}

/** Whether both types hold a number as the same integer. */
const holdsAlike = (a: DataType, b: DataType): boolean =>
  a.kind === "decimal" ? b.kind === "decimal" && a.scale === b.scale : isIntegral(a) && isIntegral(b);

const fits = (value: Integer, type: DataType): boolean =>
  type.kind === "decimal" ? abs(value) < powerOfTen(type.precision) : fitsIntegral(value, type);
