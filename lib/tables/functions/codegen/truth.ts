import { layoutOf } from "../../columns/types.js";
import type { Expression } from "../../expressions/expression.js";
import type { Emitter } from "./emitter.js";
import { isTrue } from "./operand.js";

const COMPARISONS = new Set(["=", "!=", "<", "<=", ">", ">="]);
/** More tests than this cost more than the mispredicted branch that would skip them. */
const MAX_EAGER_TESTS = 6;

/**
 * Writes a condition, and gives source that is 1 where it is true and otherwise 0. Where it is quicker to evaluate both
 * sides of an AND or an OR than to guess whether the second is needed, and nobody can tell, both are evaluated.
 */
export function emitTruth(emitter: Emitter, condition: Expression, allowance = MAX_EAGER_TESTS): string {
  if (condition.kind === "call" && isConnective(condition) && !emitter.wrappers.has(condition)) {
    const [first, second] = [condition.args[0]!, condition.args[1]!];
    const cost = testsIn(second);
    if (cost <= allowance) {
      const sides = [emitTruth(emitter, first, allowance - cost), emitTruth(emitter, second)];
      return `(${sides.join(condition.name === "and" ? " & " : " | ")})`;
    }
  }
  return `+(${isTrue(emitter.emit(condition))})`;
}

const isConnective = ({ name }: { name: string }): boolean => name === "and" || name === "or";

/** How many comparisons of plain numbers a condition has, or Infinity if it has anything else, which might fail. */
function testsIn(condition: Expression): number {
  if (condition.kind !== "call") return Infinity;
  const { name, args } = condition;
  if (isConnective(condition)) return testsIn(args[0]!) + testsIn(args[1]!);
  return (COMPARISONS.has(name) || name === "isnull" || name === "isnotnull") && args.every(isPlain) ? 1 : Infinity;
}

const isPlain = ({ kind, type }: Expression): boolean =>
  (kind === "attribute" || kind === "literal") && ["int32", "float64", "integer"].includes(layoutOf(type));
