import { pace } from "../../../base/files/pacing.js";
import type { Cell } from "../../../core/shuffle/output-index.js";
import { widthOf } from "../logical/size.js";
import { broadcast, canBuild, canRepeat, otherSide } from "../physical/joins.js";
import { isSingle } from "../physical/layout.js";
import type { Exchange, Join, JoinSide, PhysicalPlan, ShuffleRead } from "../physical/plan.js";
import { exchange, inputsOf, withInputs } from "../physical/tree.js";
import { coalesceReads } from "./coalesce.js";
import { type Adaptation, sizeText, sum, totalBytes } from "./sizes.js";
import { splitSkew } from "./skew.js";

/** Adding up this many cells for each bucket is too quick to hold up the event loop. */
const FEW_CELLS = 16;

/**
 * Writes the shuffles that a stage reads, from the leaves up, and lets their real sizes decide what follows.
 * The result is a plan for the same rows in which only the last stage has yet to run.
 */
export async function adaptStage(plan: PhysicalPlan, adaptation: Adaptation): Promise<PhysicalPlan> {
  return coalesceReads(await adaptNode(plan, false, adaptation), adaptation);
}

/** A node is `pinned` when an operator above counts on which partition each of its rows is in. */
async function adaptNode(plan: PhysicalPlan, pinned: boolean, adaptation: Adaptation): Promise<PhysicalPlan> {
  if (plan.kind === "exchange") return adaptExchange(plan, adaptation);
  if (plan.kind === "broadcast") return withInputs(plan, [await adaptStage(plan.child, adaptation)]);
  if (plan.kind === "join" && !pinned) {
    if (plan.operator.strategy !== "broadcast") return adaptJoin(plan, adaptation);
    if (plan.operator.keys.length > 0 && !isSingle(plan)) return adaptBroadcastJoin(plan, adaptation);
  }
  const inputs: PhysicalPlan[] = [];
  for (const input of inputsOf(plan)) inputs.push(await adaptNode(input, pinned || needsLayout(plan), adaptation));
  return withInputs(plan, inputs);
}

function needsLayout(plan: PhysicalPlan): boolean {
  if (plan.kind === "join") return plan.operator.strategy !== "broadcast";
  if (plan.kind !== "pipe") return false;
  const { operator } = plan;
  return operator.kind === "window" || (operator.kind === "aggregate" && operator.phase === "complete");
}

async function adaptExchange(plan: Exchange, adaptation: Adaptation): Promise<PhysicalPlan> {
  const child = await adaptStage(plan.child, adaptation);
  const { routing } = plan;
  if ((routing.kind === "range" || routing.kind === "single") && isOneRead(child)) return child;
  return written({ ...plan, child }, adaptation);
}

async function written(plan: Exchange, adaptation: Adaptation): Promise<PhysicalPlan> {
  const { partitions, output } = plan;
  if (partitions === 1) return plan;
  const index = await adaptation.write(plan);
  const width = widthOf(output);
  // Repeated strings are stored once, and what counts is the room that the rows will take.
  const roomOf = ({ rawBytes, records }: Cell): number => Math.max(rawBytes, records * width);
  const bytes: number[] = [];
  for (let bucket = 0; bucket < partitions; bucket++) {
    const cells = index.cellsOf(bucket);
    bytes.push(sum(cells.map(roomOf)));
    if (cells.length > FEW_CELLS) await pace();
  }
  const bytesByMap = (bucket: number): number[] => {
    const sizes = index.outputs.map(() => 0);
    for (const cell of index.cellsOf(bucket)) sizes[cell.map] = roomOf(cell);
    return sizes;
  };
  return { kind: "shuffleRead", child: plan, bytes, bytesByMap, output };
}

/** Whether a stage has turned out to have one partition, which need be neither gathered nor cut into ranges. */
function isOneRead(plan: PhysicalPlan): boolean {
  if (plan.kind === "shuffleRead") return plan.slices?.length === 1;
  return (
    (plan.kind === "pipe" || plan.kind === "join") &&
    inputsOf(plan).every((input) => input.kind === "broadcast" || isOneRead(input))
  );
}

/** The side that seemed the smaller is written first. If it is small enough, the other is never shuffled at all. */
async function adaptJoin(plan: Join, adaptation: Adaptation): Promise<PhysicalPlan> {
  const { operator } = plan;
  const sides = { left: plan.left, right: plan.right };
  const order = [operator.build, otherSide(operator.build)];
  for (const side of order) {
    const read = (sides[side] = await adaptNode(sides[side], true, adaptation));
    if (read.kind !== "shuffleRead" || operator.hinted || !canRepeat(operator.type, side)) continue;
    if (totalBytes(read) > adaptation.settings["sql.autoBroadcastJoinThreshold"]) continue;
    adaptation.note(`Switched to a broadcast join: the ${side} side has ${sizeText(totalBytes(read))}.`);
    const other = otherSide(side);
    const probe = side === order[0] ? await adaptNode(withoutShuffle(sides[other]), false, adaptation) : sides[other];
    return {
      ...plan,
      operator: { ...operator, strategy: "broadcast", build: side },
      [side]: broadcast(read),
      [other]: probe,
    };
  }
  return shuffledJoin(plan, sides, adaptation);
}

/** The side to be broadcast is computed first. If it is far larger than it seemed, both sides are shuffled instead. */
async function adaptBroadcastJoin(plan: Join, adaptation: Adaptation): Promise<PhysicalPlan> {
  const { operator } = plan;
  const [build, probe] = [operator.build, otherSide(operator.build)];
  const side = await adaptNode(plan[build], false, adaptation);
  if (side.kind !== "broadcast" || !(await adaptation.isMisjudged(side))) {
    return { ...plan, [build]: side, [probe]: await adaptNode(plan[probe], false, adaptation) };
  }
  adaptation.note(`Switched to a shuffled join: the ${build} side has more than ${sizeText(side.mostBytes!)}.`);
  const hashed = (child: PhysicalPlan, which: JoinSide): Exchange =>
    exchange(child, { kind: "hash", keys: operator.keys.map((key) => key[which]) }, adaptation.partitions);
  const sides = { left: plan.left, right: plan.right };
  sides[build] = await written(hashed(side.child, build), adaptation);
  sides[probe] = await adaptExchange(hashed(plan[probe], probe), adaptation);
  return shuffledJoin({ ...plan, operator: { ...operator, strategy: "hash" } }, sides, adaptation);
}

/** A join of two sides that have been written. It holds the smaller, and splits what is skewed. */
function shuffledJoin(plan: Join, { left, right }: Record<JoinSide, PhysicalPlan>, adaptation: Adaptation): Join {
  const { operator } = plan;
  if (left.kind !== "shuffleRead" || right.kind !== "shuffleRead") return { ...plan, left, right };
  const build = smallerSide(plan, { left, right });
  return { ...plan, operator: { ...operator, build }, ...splitSkew(operator.type, { left, right }, adaptation) };
}

const withoutShuffle = (plan: PhysicalPlan): PhysicalPlan =>
  plan.kind === "exchange" && !plan.fixed ? plan.child : plan;

function smallerSide({ operator }: Join, { left, right }: Record<JoinSide, ShuffleRead>): JoinSide {
  if (operator.hinted) return operator.build;
  return totalBytes(left) < totalBytes(right) && canBuild(operator.type, "left") ? "left" : "right";
}
