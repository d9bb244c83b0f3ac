import { broadcast, canBuild, canRepeat, otherSide } from "../physical/joins.js";
import { isSingle } from "../physical/layout.js";
import type { Exchange, Join, JoinSide, PhysicalPlan, ShuffleRead } from "../physical/plan.js";
import { exchange, inputsOf, isShared, withInputs } from "../physical/tree.js";
import { allEnded } from "./branches.js";
import { coalesceReads, inMapOrder } from "./coalesce.js";
import { filteredLeaf, filteredRows, filtersBelow, filtersFrom, type PendingFilter } from "./runtime-filters.js";
import { type Adaptation, sizeText, totalBytes } from "./sizes.js";
import { splitSkew } from "./skew.js";
import { written } from "./written.js";

/** What the operators above a node ask of it. */
interface Demands {
  /** Whether one of them counts on which partition each of its rows is in. */
  readonly pinned: boolean;
  readonly filters: readonly PendingFilter[];
}

/**
 * Runs the shuffles and broadcasts that a stage reads, and lets their real sizes and keys decide what follows. Each
 * starts as soon as what it needs is there. The result is a plan for the same rows in which only the last stage has yet
 * to run.
 */
export async function adaptStage(
  plan: PhysicalPlan,
  adaptation: Adaptation,
  filters: readonly PendingFilter[] = [],
): Promise<PhysicalPlan> {
  return coalesceReads(await adaptNode(plan, { pinned: false, filters }, adaptation), adaptation);
}

const inBranch = (adaptation: Adaptation): Adaptation => ({ ...adaptation, notes: adaptation.notes.branch() });

async function adaptNode(plan: PhysicalPlan, demands: Demands, adaptation: Adaptation): Promise<PhysicalPlan> {
  const filtersOf = (input: number): PendingFilter[] => filtersBelow(plan, demands.filters, input);
  switch (plan.kind) {
    case "leaf":
      return filteredLeaf(plan, demands.filters, adaptation);
    case "exchange":
      if (isShared(plan)) return filteredRows(await adaptShared(plan, adaptation), demands.filters, adaptation);
      return shuffled(plan, await adaptStage(plan.child, adaptation, filtersOf(0)), adaptation);
    case "broadcast":
      return withInputs(plan, [await adaptStage(plan.child, adaptation, filtersOf(0))]);
    case "join":
      return (plan.operator.strategy === "broadcast" ? adaptBroadcastJoin : adaptJoin)(plan, demands, adaptation);
    default: {
      const pinned = demands.pinned || needsLayout(plan);
      const inputs = inputsOf(plan).map((input, i) =>
        adaptNode(input, { pinned, filters: filtersOf(i) }, inBranch(adaptation)),
      );
      return withInputs(plan, await allEnded(inputs));
    }
  }
}

function needsLayout(plan: PhysicalPlan): boolean {
  if (plan.kind !== "pipe") return false;
  const { operator } = plan;
  return operator.kind === "window" || (operator.kind === "aggregate" && operator.phase === "complete");
}

/** The exchange over a stage that has been adapted. */
async function shuffled(plan: Exchange, child: PhysicalPlan, adaptation: Adaptation): Promise<PhysicalPlan> {
  const { routing, partitions } = plan;
  if ((routing.kind === "range" || routing.kind === "single") && isOneRead(child)) return child;
  return partitions === 1 ? { ...plan, child } : written({ ...plan, child }, adaptation);
}

/** Whichever of its readers comes first has it written. */
function adaptShared(plan: Exchange, adaptation: Adaptation): Promise<ShuffleRead> {
  const write = async (): Promise<ShuffleRead> => {
    const child = await adaptStage(plan.child, adaptation);
    return inMapOrder(await written({ ...plan, child }, adaptation), adaptation);
  };
  if (!adaptation.shared.has(plan)) adaptation.shared.set(plan, write());
  return adaptation.shared.get(plan)!;
}

/** Whether a stage has turned out to have one partition, which need be neither gathered nor cut into ranges. */
function isOneRead(plan: PhysicalPlan): boolean {
  if (plan.kind === "shuffleRead") return plan.slices?.length === 1;
  return (
    (plan.kind === "pipe" || plan.kind === "join") &&
    inputsOf(plan).every((input) => input.kind === "broadcast" || isOneRead(input))
  );
}

const filtersOn = (side: JoinSide, plan: Join, { filters }: Demands): PendingFilter[] =>
  filtersBelow(plan, filters, side === "left" ? 0 : 1);

const FAR_SMALLER = 8;

const bytesOf = (plan: PhysicalPlan): number => (plan.kind === "shuffleRead" ? totalBytes(plan) : Infinity);

/** One side is written first. If it is small enough, it is broadcast, and the other is never shuffled at all. */
async function adaptJoin(plan: Join, demands: Demands, adaptation: Adaptation): Promise<PhysicalPlan> {
  const { operator } = plan;
  const first = plan.sends?.side ?? operator.build;
  const second = otherSide(first);
  const isSmall = (read: PhysicalPlan, side: JoinSide): boolean =>
    !(demands.pinned || operator.hinted) &&
    canRepeat(operator.type, side) &&
    bytesOf(read) <= adaptation.settings["sql.autoBroadcastJoinThreshold"];
  const switched = (side: JoinSide, bytes: number, sides: Partial<Record<JoinSide, PhysicalPlan>>): Join => {
    adaptation.notes.add(`Switched to a broadcast join: the ${side} side has ${sizeText(bytes)}.`);
    return { ...plan, ...sides, operator: { ...operator, strategy: "broadcast", build: side } };
  };

  const own = inBranch(adaptation);
  const leading = adaptNode(plan[first], { pinned: true, filters: filtersOn(first, plan, demands) }, own).then(
    (read) => (isSmall(read, first) ? broadcast(coalesceReads(read, own), Infinity) : read),
  );
  const filters = [...filtersFrom(plan, leading, adaptation), ...filtersOn(second, plan, demands)];
  const other = plan[second];
  const shuffle = other.kind === "exchange" && !other.fixed ? other : undefined;
  const [lead, unshuffled] = await allEnded([
    leading,
    shuffle
      ? adaptNode(shuffle.child, { pinned: false, filters: filtersBelow(shuffle, filters, 0) }, inBranch(adaptation))
      : adaptNode(other, { pinned: true, filters }, inBranch(adaptation)),
  ]);
  if (lead.kind === "broadcast") return switched(first, bytesOf(lead.child), { [first]: lead, [second]: unshuffled });

  const read = shuffle ? await shuffled(shuffle, coalesceReads(unshuffled, adaptation), adaptation) : unshuffled;
  // Both are shuffled by now, so a broadcast only guards against skew, and has every task index the whole side.
  if (isSmall(read, second) && bytesOf(read) * FAR_SMALLER <= bytesOf(lead))
    return switched(second, bytesOf(read), { [first]: lead, [second]: broadcast(read) });
  return shuffledJoin({ ...plan, [first]: lead, [second]: read }, demands, adaptation);
}

/** If the side to be broadcast turns out far larger than it seemed, both sides are shuffled instead. */
async function adaptBroadcastJoin(plan: Join, demands: Demands, adaptation: Adaptation): Promise<PhysicalPlan> {
  const { operator } = plan;
  const [build, probe] = [operator.build, otherSide(operator.build)];
  const mayChange = !demands.pinned && operator.keys.length > 0 && !isSingle(plan);
  const hashed = (child: PhysicalPlan, which: JoinSide): Exchange =>
    exchange(child, { kind: "hash", keys: operator.keys.map((key) => key[which]) }, adaptation.partitions);

  const own = inBranch(adaptation);
  const leading = adaptNode(plan[build], { pinned: false, filters: filtersOn(build, plan, demands) }, own).then(
    async (side) => {
      if (side.kind !== "broadcast" || !(await own.isMisjudged(side)) || !mayChange) return side;
      own.notes.add(`Switched to a shuffled join: the ${build} side has more than ${sizeText(side.mostBytes!)}.`);
      return shuffled(hashed(side.child, build), side.child, own);
    },
  );
  const filters = [...filtersFrom(plan, leading, adaptation), ...filtersOn(probe, plan, demands)];
  const [side, streamed] = await allEnded([
    leading,
    adaptNode(plan[probe], { pinned: demands.pinned, filters }, inBranch(adaptation)),
  ]);
  if (side.kind === "broadcast") return { ...plan, [build]: side, [probe]: streamed };
  const read = await shuffled(hashed(streamed, probe), coalesceReads(streamed, adaptation), adaptation);
  const changed: Join = { ...plan, operator: { ...operator, strategy: "hash" }, [build]: side, [probe]: read };
  return shuffledJoin(changed, demands, adaptation);
}

/** A join of two sides that have been written. It holds the smaller, and splits what is skewed. */
function shuffledJoin(plan: Join, { pinned }: Demands, adaptation: Adaptation): Join {
  const { operator, left, right } = plan;
  if (left.kind !== "shuffleRead" || right.kind !== "shuffleRead") return plan;
  const smaller = totalBytes(left) < totalBytes(right) && canBuild(operator.type, "left") ? "left" : "right";
  return {
    ...plan,
    operator: { ...operator, build: operator.hinted ? operator.build : smaller },
    ...(!pinned && splitSkew(operator.type, { left, right }, adaptation)),
  };
}
