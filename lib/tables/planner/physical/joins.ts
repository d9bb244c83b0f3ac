import { allOf, conjuncts } from "../logical/build.js";
import type { Hint, Join, JoinType, LogicalPlan } from "../logical/plan.js";
import { estimateRows, estimateSize } from "../logical/size.js";
import { outputOf } from "../logical/tree.js";
import { equalityIn } from "./join-keys.js";
import { gathered, hashed } from "./layout.js";
import { withoutNullAwareness } from "./null-aware-join.js";
import type { Broadcast, JoinOperator, JoinSide, PhysicalPlan } from "./plan.js";
import type { Planner } from "./settings.js";
import { exchange, withKeys } from "./tree.js";

type Sides<T> = Readonly<Record<JoinSide, T>>;

export const otherSide = (side: JoinSide): JoinSide => (side === "left" ? "right" : "left");

/** Whether the side's rows come out even when they match nothing. */
export const isOuter = (type: JoinType, side: JoinSide): boolean =>
  type === "full" || type === side || (type === "single" && side === "left");

/** A subquery that is used as a value must stream its left side, to count the matches of each row. */
export const canBuild = (type: JoinType, side: JoinSide): boolean => side === "right" || type !== "single";

/** Whether the join only asks, of each of the side's rows, if something matches it. */
export const isAsked = (type: JoinType, side: JoinSide): boolean =>
  side === "left" && ["semi", "anti", "mark"].includes(type);

/** Several tasks may each see all of a side only if none has to say which of its rows matched. */
export const canRepeat = (type: JoinType, side: JoinSide): boolean => !isOuter(type, side) && !isAsked(type, side);

export const broadcast = (child: PhysicalPlan, mostBytes?: number): Broadcast => ({
  kind: "broadcast",
  child,
  mostBytes,
  output: child.output,
});

/** Estimates are rough, so a side is shuffled after all only if it is well over the threshold. */
const toleratedBytes = (threshold: number): number => Math.max(2 ** 20, threshold * 4);

export function planJoin(node: Join, planner: Planner): PhysicalPlan {
  const tests = conjuncts(node.condition).map((test) => ({ test, equality: equalityIn(test, node) }));
  const equalities = tests.flatMap(({ equality }) => equality ?? []);
  const rewritten = equalities.length === 0 ? withoutNullAwareness(node) : undefined;
  if (rewritten) return planner.plan(rewritten);

  const keyed = (side: JoinSide) =>
    withKeys(
      planner.plan(node[side]),
      equalities.map((equality) => equality[side]),
    );
  const sides = { left: keyed("left"), right: keyed("right") };
  const others = tests.flatMap(({ test, equality }) => (equality ? [] : [test]));
  const { strategy, build, mostBytes } = chooseStrategy(node, equalities.length > 0, planner);
  const operator: JoinOperator = {
    type: node.type,
    strategy,
    build,
    keys: equalities.map(({ nullSafe }, i) => ({ left: sides.left.keys[i]!, right: sides.right.keys[i]!, nullSafe })),
    residual: others.length > 0 ? allOf(others) : undefined,
    mark: node.mark,
    hinted: [node.left, node.right].some((side) => (hintIn(side) ?? "broadcast") !== "broadcast"),
  };
  const input = (side: JoinSide): PhysicalPlan => {
    const { plan, keys } = sides[side];
    if (strategy !== "broadcast") return keys.length > 0 ? hashed(plan, keys, planner.partitions) : gathered(plan);
    // What may be large stays off the driver: every task reads it from a shuffle, and can spill it.
    return side !== build ? plan : broadcast(mostBytes ? plan : exchange(plan, { kind: "single" }, 1), mostBytes);
  };
  return { kind: "join", operator, left: input("left"), right: input("right"), output: outputOf(node) };
}

type Choice = Pick<JoinOperator, "strategy" | "build"> & Pick<Broadcast, "mostBytes">;

function chooseStrategy(node: Join, hasKeys: boolean, { broadcastBytes, prefersMerge }: Planner): Choice {
  const hints: Sides<Hint["strategy"] | undefined> = { left: hintIn(node.left), right: hintIn(node.right) };
  const smallestFirst: JoinSide[] =
    estimateRows(node.left) < estimateRows(node.right) ? ["left", "right"] : ["right", "left"];
  const buildable = smallestFirst.filter((side) => canBuild(node.type, side));
  const repeatable = smallestFirst.filter((side) => canRepeat(node.type, side));

  const hinted = repeatable.find((side) => hints[side] === "broadcast");
  if (hinted) return { strategy: "broadcast", build: hinted, mostBytes: Infinity };
  if (hasKeys && Object.values(hints).includes("merge")) return { strategy: "merge", build: buildable[0]! };
  const hashHinted = buildable.find((side) => hints[side] === "shuffle_hash");
  if (hasKeys && hashHinted) return { strategy: "hash", build: hashHinted };

  const small = repeatable.find((side) => estimateSize(node[side]) <= broadcastBytes);
  if (small) return { strategy: "broadcast", build: small, mostBytes: toleratedBytes(broadcastBytes) };
  if (!hasKeys && repeatable[0]) return { strategy: "broadcast", build: repeatable[0] };
  return { strategy: hasKeys && prefersMerge ? "merge" : "hash", build: buildable[0]! };
}

function hintIn(plan: LogicalPlan): Hint["strategy"] | undefined {
  if (plan.kind === "hint") return plan.strategy;
  return "child" in plan ? hintIn(plan.child) : undefined;
}
