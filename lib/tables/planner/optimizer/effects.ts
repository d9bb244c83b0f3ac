import type { DataType } from "../../columns/data-type.js";
import { isFloating, isIntegral, isNumeric, isTimestamp, MAX_PRECISION } from "../../columns/types.js";
import type { Call } from "../../expressions/expression.js";
import { children, someNode } from "../../expressions/traversal.js";
import { isDeterministic } from "../../functions/calls/determinism.js";
import type { Resolved } from "../logical/attributes.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { childrenOf, expressionsOf } from "../logical/tree.js";

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Functions that give null whenever an argument is null, and never fail. */
const STRICT_AND_TOTAL = words(`= != < <= > >= not upper lower ucase lcase length char_length trim ltrim rtrim substring
  substr left right contains startswith endswith instr year month day dayofmonth dayofweek dayofyear quarter hour minute
  second datediff getfield & | ^ ~`);

const TOTAL =
  words(`<=> and or isnull isnotnull isnan in between case if coalesce nvl ifnull nullif least greatest concat
  size array_contains struct named_struct array date_trunc trunc`);

const ARITHMETIC = words("+ - *");
const PATTERNS = words("like ilike rlike");

/**
 * Whether some row could make the expression raise an error, as a cast or a division does in ANSI mode. Such an
 * expression must not be moved to where it would see rows that the query, as written, keeps from it.
 */
export function canFail(expression: Resolved): boolean {
  return someNode<Subquery>(expression, (node) => {
    if (node.kind === "cast") return !node.lenient && !isSafeCast(node.child.type, node.type);
    return node.kind === "call" ? !isSafeCall(node) : node.kind === "udf" || node.kind === "subquery";
  });
}

/** Whether an expression may be evaluated on any rows, any number of times. */
export const isHarmless = (expression: Resolved): boolean =>
  !canFail(expression) && isDeterministic<Subquery>(expression);

const repeatable = new WeakMap<AnalyzedPlan, boolean>();

/** Whether a plan is sure to give the same rows each time that it runs. */
export function isRepeatable(plan: AnalyzedPlan): boolean {
  if (plan.kind === "shared") return true;
  if (!repeatable.has(plan)) {
    const own = plan.kind === "scan" ? !plan.source.hasSnapshots : expressionsOf(plan).every(isDeterministic);
    repeatable.set(plan, own && childrenOf(plan).every(isRepeatable));
  }
  return repeatable.get(plan)!;
}

function isSafeCall({ name, args, type }: Call<Subquery>): boolean {
  const [, second] = args;
  // A decimal result has as many digits as any operands could need, unless that is more than a decimal can have.
  const hasRoom = isFloating(type) || (type.kind === "decimal" && type.precision < MAX_PRECISION);
  if (PATTERNS.has(name)) return args.slice(1).every(({ kind }) => kind === "literal");
  if (name === "%" || name === "/") {
    const divisorIsSafe = second?.kind === "literal" && second.value !== 0;
    return divisorIsSafe && (name === "%" || hasRoom);
  }
  if (ARITHMETIC.has(name)) return hasRoom;
  return STRICT_AND_TOTAL.has(name) || TOTAL.has(name);
}

const INTEGRAL_DIGITS: Partial<Record<DataType["kind"], number>> = { byte: 3, short: 5, int: 10, long: 19 };

const wholeDigits = (type: DataType): number =>
  type.kind === "decimal" ? type.precision - type.scale : (INTEGRAL_DIGITS[type.kind] ?? Infinity);

function isSafeCast(from: DataType, to: DataType): boolean {
  if (from.kind === "null" || to.kind === "string") return true;
  if (isTimestamp(from)) return to.kind === "date" || isTimestamp(to);
  if (from.kind === "date") return isTimestamp(to);
  if (!isNumeric(from) || !isNumeric(to)) return false;
  if (isFloating(to)) return true;
  if (from.kind === "decimal")
    return to.kind === "decimal" && to.scale >= from.scale && wholeDigits(to) >= wholeDigits(from);
  return isIntegral(from) && wholeDigits(to) >= wholeDigits(from);
}

/** Whether a test cannot be true for a row in which all the columns `ids` are null. */
export function rejectsNulls(test: Resolved, ids: ReadonlySet<number>): boolean {
  if (test.kind === "call" && test.name === "and") return test.args.some((arg) => rejectsNulls(arg, ids));
  if (test.kind === "call" && test.name === "or") return test.args.every((arg) => rejectsNulls(arg, ids));
  return isNullWith(test.kind === "call" && test.name === "isnotnull" ? test.args[0]! : test, ids);
}

/** Whether an expression is null whenever all the columns `ids` are. */
export function isNullWith(expression: Resolved, ids: ReadonlySet<number>): boolean {
  if (expression.kind === "attribute") return ids.has(expression.id);
  if (expression.kind === "cast") return isNullWith(expression.child, ids);
  if (expression.kind !== "call") return false;
  const { name, args } = expression;
  if (name === "in") return isNullWith(args[0]!, ids);
  const strict =
    STRICT_AND_TOTAL.has(name) || ARITHMETIC.has(name) || PATTERNS.has(name) || name === "/" || name === "%";
  return strict && args.some((arg) => isNullWith(arg, ids));
}

/** The number of nodes in an expression. */
export function sizeOf(expression: Resolved): number {
  return children<Subquery>(expression).reduce((size, child) => size + sizeOf(child), 1);
}
