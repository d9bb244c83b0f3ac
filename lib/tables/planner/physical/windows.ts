import { isIntegral, layoutOf } from "../../columns/types.js";
import type { Expression } from "../../expressions/expression.js";
import { conjuncts } from "../logical/build.js";
import type { Window } from "../logical/plan.js";
import { outputOf } from "../logical/tree.js";
import { clusteredEarly } from "./layout.js";
import type { PhysicalPlan } from "./plan.js";
import type { Planner } from "./settings.js";
import { keepOnly, pipe, withKeys, withOrder } from "./tree.js";

const RANKS = ["row_number", "rank", "dense_rank"];
const MAX_GROUP_LIMIT = 100;

/** `above` is the filter on the window's rows, if there is one. It may say that only the first of each are wanted. */
export function planWindow(node: Window, planner: Planner, above?: Expression): PhysicalPlan {
  const { functions } = node;
  const { plan: keyed, keys: partitionBy } = withKeys(planner.plan(node.child), node.partitionBy);
  const { plan, keys: orderBy } = withOrder(keyed, node.orderBy);
  const [key] = orderBy;
  const count = Math.min(...conjuncts(above).map((test) => highestRank(test, node)));
  const isLimited =
    key !== undefined &&
    count <= MAX_GROUP_LIMIT &&
    functions.every(({ value }) => RANKS.includes(value.name)) &&
    ["int32", "float64", "integer"].includes(layoutOf(key.value.type));
  const dense = functions.some(({ value }) => value.name === "dense_rank");
  const input = isLimited
    ? pipe(plan, { kind: "groupLimit", partitionBy, key, count: Math.max(1, count), dense })
    : plan;

  const keys = [...partitionBy.map((value) => ({ value, descending: false, nullsFirst: true })), ...orderBy];
  const together = clusteredEarly(input, partitionBy, planner.partitions);
  const sorted = keys.length === 0 ? together : pipe(together, { kind: "sort", keys });
  const output = [...plan.output, ...functions.map(({ attribute }) => attribute)];
  return keepOnly(pipe(sorted, { kind: "window", partitionBy, orderBy, functions }, output), outputOf(node));
}

/** The greatest value of one of the window's functions that passes a test such as `place <= 3`. */
function highestRank(test: Expression, { functions }: Window): number {
  if (test.kind !== "call" || !["<", "<=", "="].includes(test.name)) return Infinity;
  const [subject, bound] = [test.args[0]!, test.args[1]!];
  const rank = subject.kind === "cast" ? subject.child : subject;
  const isRank = rank.kind === "attribute" && functions.some(({ attribute }) => attribute.id === rank.id);
  if (!isRank || bound.kind !== "literal" || !isIntegral(bound.type)) return Infinity;
  return Number(bound.value) - Number(test.name === "<");
}
