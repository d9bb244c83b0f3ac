import { STRING } from "../../columns/types.js";
import type { Origin } from "../../planner/logical/origin.js";
import type { Syntax } from "../../planner/syntax/tree.js";

export const callOf = (name: string, args: readonly Syntax[], origin?: Origin): Syntax => ({
  kind: "call",
  name,
  args,
  origin,
});

export const stringOf = (value: string): Syntax => ({ kind: "literal", value, type: STRING });

/** A balanced tree, so that thousands of conditions are no deep nesting. They are still evaluated from left to right. */
export function connect(name: "and" | "or", tests: readonly Syntax[], origin: Origin): Syntax {
  if (tests.length === 1) return tests[0]!;
  const middle = Math.ceil(tests.length / 2);
  return callOf(
    name,
    [connect(name, tests.slice(0, middle), origin), connect(name, tests.slice(middle), origin)],
    origin,
  );
}
