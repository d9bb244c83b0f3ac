/** Finds the conditions that only ask whether a number lies in an interval, which a SIMD kernel can answer. */
import { layoutOf, typesEqual } from "../columns/types.js";
import type { Expression } from "../expressions/expression.js";
import type { Interval } from "../formats/interval-filter.js";

/** The interval in which all the conditions hold. They must be on one and the same column. */
export function intervalOf(conditions: readonly Expression[]): Interval | undefined {
  const parts = conditions.map(ofComparison);
  if (!parts.every((part) => part !== undefined)) return undefined;
  const limits = parts.map(({ max }) => max).filter((max) => !Number.isNaN(max));
  return { min: Math.max(...parts.map(({ min }) => min)), max: limits.length > 0 ? Math.min(...limits) : NaN };
}

function ofComparison(condition: Expression): Interval | undefined {
  if (condition.kind !== "call") return undefined;
  const [subject, ...others] = condition.args;
  if (subject?.kind !== "attribute" || !["int32", "integer", "float64"].includes(layoutOf(subject.type)))
    return undefined;
  const values = others.map((other) =>
    other.kind === "literal" && typesEqual(other.type, subject.type) ? other.value : null,
  );
  if (!values.every((value): value is number => Number.isFinite(value))) return undefined;
  const [value = NaN, second = NaN] = values;
  switch (condition.name) {
    case "=":
      return { min: value, max: value };
    case "between":
      return { min: value, max: second };
    case "<=":
      return { min: -Infinity, max: value };
    case "<":
      return { min: -Infinity, max: -nextAbove(-value) };
    case ">=":
      return { min: value, max: NaN };
    case ">":
      return { min: nextAbove(value), max: NaN };
    default:
      return undefined;
  }
}

/** Doubles of one sign are in the order of their bits. */
function nextAbove(value: number): number {
  const double = Float64Array.of(value + 0); // Adding 0 turns -0 into 0.
  new BigInt64Array(double.buffer)[0]! += value < 0 ? -1n : 1n;
  return double[0]!;
}
