import { widthOf } from "../logical/size.js";
import { broadcast, canBuild, canRepeat, otherSide } from "../physical/joins.js";
import type { Exchange, Join, JoinSide, PhysicalPlan, ShuffleRead } from "../physical/plan.js";
import { inputsOf, withInputs } from "../physical/tree.js";
import { coalesceReads } from "./coalesce.js";
import { type Adaptation, sizeText, totalBytes } from "./sizes.js";
import { splitSkew } from "./skew.js";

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
  if (plan.kind === "join" && !pinned && plan.operator.strategy !== "broadcast") return adaptJoin(plan, adaptation);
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
  const { routing, partitions, output } = plan;
  if ((routing.kind === "range" || routing.kind === "single") && isOneRead(child)) return child;
  const written = { ...plan, child };
  if (partitions === 1) return written;
  const { bytes, records } = await adaptation.write(written);
  // What is stored is compressed, and what counts is the room that the rows will take.
  const unpacked = bytes.map((sizes, map) =>
    sizes.map((size, bucket) => Math.max(size, records[map]![bucket]! * widthOf(output))),
  );
  return { kind: "shuffleRead", child: written, bytes: unpacked, output };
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
  const { left, right } = sides;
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
