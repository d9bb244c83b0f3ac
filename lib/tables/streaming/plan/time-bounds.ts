import { MICROS_PER_DAY, MICROS_PER_HOUR } from "../../columns/calendar.js";
import { unpackInterval } from "../../columns/calendar-interval.js";
import { isTimestamp } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { isFoldable } from "../../functions/calls/determinism.js";
import { someNode } from "../../expressions/traversal.js";
import { evaluateConstant } from "../../functions/calls/evaluate.js";
import type { Resolved } from "../../planner/logical/attributes.js";
import type { Subquery } from "../../planner/logical/relation.js";

/** A condition implies that the time `earlier` is less than the time `later` plus `offset` microseconds. */
export interface Bound {
  readonly earlier: Attribute;
  readonly later: Attribute;
  readonly offset: number;
}

/** Watermarks are whole milliseconds, so as in Spark `<=` is taken for `<` a millisecond later. */
const OR_EQUAL = 1000;

/** Columns with their signs, and a constant. `slack` is how far the constant may be off, where days differ in length. */
interface Sum {
  readonly terms: readonly (readonly [column: Attribute, sign: number])[];
  readonly constant: number;
  readonly slack: number;
}

export function boundsIn(test: Resolved, timeZone: string): Bound[] {
  if (test.kind !== "call") return [];
  const [a, b, c] = test.args as [Resolved, Resolved, Resolved];
  const less = (small: Resolved, large: Resolved, more: number): Bound[] => {
    const sum = combine(sumOf(large, timeZone), sumOf(small, timeZone), -1);
    const [later, earlier] = [1, -1].map((wanted) => sum?.terms.find(([, sign]) => sign === wanted)?.[0]);
    return sum?.terms.length === 2 && earlier && later
      ? [{ earlier, later, offset: sum.constant + sum.slack + more }]
      : [];
  };
  switch (test.name) {
    case "<":
    case "<=":
      return less(a, b, test.name === "<" ? 0 : OR_EQUAL);
    case ">":
    case ">=":
      return less(b, a, test.name === ">" ? 0 : OR_EQUAL);
    case "=":
    case "==":
      return [...less(a, b, OR_EQUAL), ...less(b, a, OR_EQUAL)];
    case "between":
      return [...less(b, a, OR_EQUAL), ...less(a, c, OR_EQUAL)];
    default:
      return [];
  }
}

const combine = (a: Sum | undefined, b: Sum | undefined, sign: number): Sum | undefined =>
  a &&
  b && {
    terms: [...a.terms, ...b.terms.map(([column, own]) => [column, own * sign] as const)],
    constant: a.constant + b.constant * sign,
    slack: a.slack + b.slack,
  };

function sumOf(value: Resolved, timeZone: string): Sum | undefined {
  if (value.kind === "attribute")
    return isTimestamp(value.type) ? { terms: [[value, 1]], constant: 0, slack: 0 } : undefined;
  if (isFoldable<Subquery>(value)) return intervalOf(value as Expression, timeZone);
  if (value.kind === "cast" && value.type.kind === "dayTimeInterval" && value.implicit)
    return sumOf(value.child, timeZone);
  if (value.kind !== "call" || value.args.length !== 2 || (value.name !== "+" && value.name !== "-")) return undefined;
  const [a, b] = value.args.map((arg) => sumOf(arg, timeZone));
  const sum = combine(a, b, value.name === "+" ? 1 : -1);
  const isDifference = a?.terms.length === 1 && b?.terms.length === 1;
  return sum && isDifference ? { ...sum, slack: sum.slack + dayLeeway(timeZone) } : sum;
}

const dayLeeway = (timeZone: string): number => (timeZone === "UTC" ? 0 : MICROS_PER_HOUR);

function intervalOf(value: Expression, timeZone: string): Sum | undefined {
  const { kind } = value.type;
  if (kind !== "dayTimeInterval" && kind !== "calendarInterval") return undefined;
  if (someNode(value, ({ type }) => isTimestamp(type) || type.kind === "date")) return undefined; // It may read the clock.
  const packed = evaluateConstant(value, { timeZone, now: 0, partitionId: 0 }) as Integer | null;
  if (packed === null) return undefined;
  const { months, days, micros } =
    kind === "calendarInterval" ? unpackInterval(packed) : { months: 0, days: 0, micros: packed };
  const constant = days * MICROS_PER_DAY + Number(micros);
  const hasDays = days !== 0 || Math.abs(constant) >= MICROS_PER_DAY;
  return months === 0 ? { terms: [], constant, slack: hasDays ? dayLeeway(timeZone) : 0 } : undefined;
}
