import { typesEqual } from "../../columns/types.js";
import { commonType } from "../../expressions/coercion.js";
import type { Expression } from "../../expressions/expression.js";
import { references } from "../../expressions/traversal.js";
import { coerce } from "../../functions/calls/call.js";
import { isDeterministic } from "../../functions/calls/determinism.js";
import { idsOf } from "../logical/build.js";
import type { Join, LogicalPlan } from "../logical/plan.js";
import { outputOf } from "../logical/tree.js";

/** A test that equates a value from each side of a join. The two have one type, so equal values hash alike. */
export interface Equality {
  readonly left: Expression;
  readonly right: Expression;
  readonly nullSafe: boolean;
}

export function equalityIn(test: Expression, join: Join): Equality | undefined {
  if (test.kind !== "call" || !["=", "==", "<=>"].includes(test.name) || !isDeterministic(test)) return undefined;
  const [left, right] = [join.left, join.right].map((side) => test.args.find((arg) => comesFrom(side, arg)));
  if (!left || !right) return undefined;
  const nullSafe = test.name === "<=>";
  if (typesEqual(left.type, right.type)) return { left, right, nullSafe };
  const type = commonType([left.type, right.type]);
  return type && { left: coerce(left, type), right: coerce(right, type), nullSafe };
}

function comesFrom(side: LogicalPlan, value: Expression): boolean {
  const [own, read] = [idsOf(outputOf(side)), [...references(value)]];
  return read.length > 0 && read.every((id) => own.has(id));
}
