import { estimate } from "../estimates/estimate.js";
import { allOf, conjuncts } from "../logical/build.js";
import type { Hint, Join, JoinType, LogicalPlan } from "../logical/plan.js";
import { estimateSize, widthOf } from "../logical/size.js";
import { outputOf } from "../logical/tree.js";
import { isRepeatable } from "../optimizer/effects.js";
import { equalityIn } from "./join-keys.js";
import { gathered, hashed } from "./layout.js";
import { type KeyedSide, type Lead, leadOf } from "./lead.js";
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
  estimate: child.estimate,
});

export function planJoin(node: Join, planner: Planner): PhysicalPlan {
  const tests = conjuncts(node.condition).map((test) => ({ test, equality: equalityIn(test, node) }));
  const equalities = tests.flatMap(({ equality }) => equality ?? []);
  const rewritten = equalities.length === 0 ? withoutNullAwareness(node) : undefined;
  if (rewritten) return planner.plan(rewritten);

  const keyed = (side: JoinSide): KeyedSide => {
    const values = equalities.map((equality) => equality[side]);
    return { ...withKeys(planner.plan(node[side]), values), values, estimate: estimate(node[side]) };
  };
  const sides = { left: keyed("left"), right: keyed("right") };
  const others = tests.flatMap(({ test, equality }) => (equality ? [] : [test]));
  const hinted = [node.left, node.right].some((side) => (hintIn(side) ?? "broadcast") !== "broadcast");
  const { strategy, build, mostBytes, lead } = chooseLead(node, sides, planner);
  for (const [source, rows] of lead?.remaining ?? []) planner.filteredRows.set(source, rows);
  const operator: JoinOperator = {
    type: node.type,
    strategy,
    build,
    keys: equalities.map(({ nullSafe }, i) => ({ left: sides.left.keys[i]!, right: sides.right.keys[i]!, nullSafe })),
    residual: others.length > 0 ? allOf(others) : undefined,
    mark: node.mark,
    hinted,
  };
  const input = (side: JoinSide): PhysicalPlan => {
    const { plan, keys } = sides[side];
    // What may be large stays off the driver: every task reads it from a shuffle, and can spill it.
    if (strategy === "broadcast")
      return side !== build ? plan : broadcast(mostBytes ? plan : exchange(plan, { kind: "single" }, 1), mostBytes);
    if (keys.length === 0) return gathered(plan);
    // A side that is already in the right partitions is written all the same, if its keys may spare a larger one.
    const isWritten =
      lead?.side === side &&
      [...lead.remaining.keys()].some((source) => source.estimate! > plan.estimate! * WRITE_COST);
    return isWritten
      ? exchange(plan, { kind: "hash", keys }, planner.partitions)
      : hashed(plan, keys, planner.partitions);
  };
  return { kind: "join", operator, left: input("left"), right: input("right"), sends: lead, output: outputOf(node) };
}

type Choice = Pick<JoinOperator, "strategy" | "build"> & Pick<Broadcast, "mostBytes">;

/** Writing a row and reading it back costs about as much as scanning this many. */
const WRITE_COST = 3;

/** Whether the side's rows may be dropped when they match nothing. */
const needsMatch = (type: JoinType, side: JoinSide): boolean =>
  !isOuter(type, side) && !(side === "left" && (type === "anti" || type === "mark"));

/**
 * The side that is held in memory is usually computed first. The other goes first if its keys spare much more, as when
 * a few rows ask about a subquery that would aggregate a whole table.
 */
function chooseLead(node: Join, sides: Sides<KeyedSide>, planner: Planner): Choice & { lead?: Lead | undefined } {
  const usual = chooseStrategy(node, sides.left.keys.length > 0, planner);
  if (!planner.adapts || !planner.applies("runtimeFilters") || sides.left.keys.length === 0) return usual;
  // A side that is lost and computed again must have the keys that its filter was made from.
  const [lead, turned] = [usual.build, otherSide(usual.build)].map((side) =>
    needsMatch(node.type, otherSide(side)) && isRepeatable(node[side])
      ? leadOf(side, sides[side], sides[otherSide(side)], planner)
      : undefined,
  );
  if (!turned || hintIn(node.left) || hintIn(node.right)) return { ...usual, lead };
  const { side, saved } = turned;
  if (saved <= (lead?.saved ?? 0) + (sides[side].estimate.rows + planner.largeRows) * WRITE_COST)
    return { ...usual, lead };
  const shuffled: Choice = { strategy: planner.prefersMerge ? "merge" : "hash", build: usual.build };
  return { ...(broadcastIfSmall(node, side, planner) ?? shuffled), lead: turned };
}

function chooseStrategy(node: Join, hasKeys: boolean, planner: Planner): Choice {
  const hints: Sides<Hint["strategy"] | undefined> = { left: hintIn(node.left), right: hintIn(node.right) };
  const smallestFirst: JoinSide[] =
    estimate(node.left).rows < estimate(node.right).rows ? ["left", "right"] : ["right", "left"];
  const buildable = smallestFirst.filter((side) => canBuild(node.type, side));
  const repeatable = smallestFirst.filter((side) => canRepeat(node.type, side));

  const hinted = repeatable.find((side) => hints[side] === "broadcast");
  if (hinted) return { strategy: "broadcast", build: hinted, mostBytes: Infinity };
  if (hasKeys && Object.values(hints).includes("merge")) return { strategy: "merge", build: buildable[0]! };
  const hashHinted = buildable.find((side) => hints[side] === "shuffle_hash");
  if (hasKeys && hashHinted) return { strategy: "hash", build: hashHinted };

  const [small] = repeatable.flatMap((side) => broadcastIfSmall(node, side, planner) ?? []);
  if (small) return small;
  if (!hasKeys && repeatable[0]) return { strategy: "broadcast", build: repeatable[0] };
  return { strategy: hasKeys && planner.prefersMerge ? "merge" : "hash", build: buildable[0]! };
}

/** A join is lopsided if one side has this many times the rows of the other. */
const LOPSIDED = 4;

function broadcastIfSmall(node: Join, build: JoinSide, planner: Planner): Choice | undefined {
  if (!canRepeat(node.type, build)) return undefined;
  const { broadcastBytes, lopsidedBroadcastBytes } = planner;
  const bytes = likelyBytes(node[build], planner);
  // Estimates are rough, so a side is shuffled after all only if it is well over its limit.
  const tolerated = Math.max(2 ** 20, broadcastBytes * 4);
  if (bytes <= broadcastBytes) return { strategy: "broadcast", build, mostBytes: tolerated };
  const isLopsided = estimate(node[build]).rows * LOPSIDED <= estimate(node[otherSide(build)]).rows;
  return isLopsided && bytes <= lopsidedBroadcastBytes && !planner.prefersMerge
    ? { strategy: "broadcast", build, mostBytes: lopsidedBroadcastBytes * 2 }
    : undefined;
}

/** The likely size is trusted only where a mistake can be put right as the query runs. */
function likelyBytes(side: LogicalPlan, { adapts }: Planner): number {
  const most = estimateSize(side);
  const likely = adapts && Number.isFinite(most) ? estimate(side).rows * widthOf(outputOf(side)) : most;
  return Math.min(most, likely);
}

function hintIn(plan: LogicalPlan): Hint["strategy"] | undefined {
  if (plan.kind === "hint") return plan.strategy;
  if (plan.kind === "shared") return hintIn(plan.plan);
  return "child" in plan ? hintIn(plan.child) : undefined;
}
