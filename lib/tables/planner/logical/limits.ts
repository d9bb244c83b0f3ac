import { LimitError } from "../../../base/errors/lineal-error.js";
import { subqueriesIn } from "./attributes.js";
import type { AnalyzedPlan } from "./relation.js";
import { childrenOf, expressionsOf } from "./tree.js";

/** Each use of a view or a WITH table is a copy, so a short query can describe an enormous plan. */
const MAX_OPERATORS = 20_000;

const sizes = new WeakMap<AnalyzedPlan, number>();

export function countOperators(plan: AnalyzedPlan): number {
  let size = sizes.get(plan);
  if (size === undefined) {
    const nested = expressionsOf(plan).flatMap(subqueriesIn);
    size = 1;
    for (const input of [...childrenOf(plan), ...nested.map((subquery) => subquery.plan)])
      size += countOperators(input);
    sizes.set(plan, size);
  }
  return size;
}

const ADVICE = "Write an intermediate result to a file, or go through df.rdd, and continue from there.";

export function checkSize(plan: AnalyzedPlan): void {
  if (countOperators(plan) > MAX_OPERATORS) {
    throw new LimitError("PLAN_TOO_LARGE", `The query has more than ${MAX_OPERATORS} operators. ${ADVICE}`);
  }
}

/** Planning is recursive. This reports a plan too deep for the stack as such. */
export function withinStack<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    // The engine's own errors may come from another realm, where `instanceof` fails.
    if (!String(error).startsWith("RangeError: Maximum call stack")) throw error;
    throw new LimitError("PLAN_TOO_DEEP", `The query is nested too deeply to plan. ${ADVICE}`, { cause: error });
  }
}
