import type { ShuffleSlice } from "../../../core/lineage/node.js";
import type { PhysicalPlan, ShuffleRead } from "../physical/plan.js";
import { inputsOf, withInputs } from "../physical/tree.js";
import { type Adaptation, bucketBytes, runsOf, sizeText, sum } from "./sizes.js";

/** Has each task read several small partitions. Shuffles that meet in a join are merged alike, or not at all. */
export function coalesceReads(stage: PhysicalPlan, adaptation: Adaptation): PhysicalPlan {
  const slices = new Map<PhysicalPlan, readonly ShuffleSlice[]>();
  const pending = [stage];
  for (let root = pending.pop(); root; root = pending.pop()) {
    const sources = sourcesOf(root);
    pending.push(...sources.flatMap((source) => (source.kind === "union" ? source.children : [])));
    if (!sources.every(isAdjustable)) continue;
    const sizes = bucketBytes(...sources);
    const runs = mergedRuns(sizes, sum(sizes), adaptation);
    if (runs.length === sizes.length) continue;
    adaptation.notes.add(
      `Coalesced ${sizes.length} shuffle partitions into ${runs.length}: they hold ${sizeText(sum(sizes))}.`,
    );
    for (const source of sources) slices.set(source, runs);
  }
  const apply = (plan: PhysicalPlan): PhysicalPlan => {
    if (plan.kind === "shuffleRead") return slices.has(plan) ? { ...plan, slices: slices.get(plan)! } : plan;
    return plan.kind === "exchange" || plan.kind === "broadcast" ? plan : withInputs(plan, inputsOf(plan).map(apply));
  };
  return apply(stage);
}

/** Has a shuffle of one bucket read in the order in which it was written, by as many tasks as its size calls for. */
export function inMapOrder(read: ShuffleRead, adaptation: Adaptation): ShuffleRead {
  const sizes = read.bytesByMap(0);
  const runs = mergedRuns(sizes, sum(sizes), adaptation);
  return { ...read, slices: runs.map(({ start, end }) => ({ start: 0, end: 1, mapStart: start, mapEnd: end })) };
}

/** The nodes whose partitions decide those of `plan`. Under a `coalesce` the user has already chosen. */
function sourcesOf(plan: PhysicalPlan): PhysicalPlan[] {
  if (plan.kind === "broadcast") return [];
  return ["pipe", "join", "collectLimit"].includes(plan.kind) ? inputsOf(plan).flatMap(sourcesOf) : [plan];
}

const isAdjustable = (plan: PhysicalPlan): plan is ShuffleRead =>
  plan.kind === "shuffleRead" && !plan.child.fixed && plan.slices === undefined;

/** Partitions of the advised size, or smaller ones where those would leave a core idle. */
export function mergedRuns(
  sizes: readonly number[],
  total: number,
  { settings, parallelism }: Adaptation,
): ShuffleSlice[] {
  if (!settings["sql.adaptive.coalescePartitions.enabled"]) return sizes.map((_, start) => ({ start, end: start + 1 }));
  const advised = settings["sql.adaptive.advisoryPartitionSizeInBytes"];
  const rounds = Math.max(1, Math.ceil(total / advised / parallelism));
  const least = Math.min(advised, settings["sql.adaptive.coalescePartitions.minPartitionSize"]);
  return runsOf(sizes, Math.max(least, total / rounds / parallelism));
}
