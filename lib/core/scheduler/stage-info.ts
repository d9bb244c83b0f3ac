import { type Node, samePartition, type Shuffle } from "../lineage/node.js";
import { describePartitioning } from "../lineage/partitioning.js";
import type { OperatorInfo, StageInfo } from "./events.js";
import { type Stage, stageOf, type State } from "./machine/state.js";
import { DriverBroadcast } from "./shared-variables.js";

/** Reports describe only the near part of a lineage, or an iterative job would slow down round by round. */
const MAX_OPERATORS = 100;
const MAX_STAGES = 50;

const narrowParents = (node: Node): Node[] => node.dependencies.flatMap((d) => (d.kind === "narrow" ? d.parent : []));
const shufflesRead = (node: Node): Shuffle[] => node.dependencies.flatMap((d) => (d.kind === "wide" ? d.shuffle : []));

/** Breadth first, up to a limit. */
function nearest<T>(start: T, next: (item: T) => readonly T[], keyOf: (item: T) => number, limit: number): T[] {
  const found = new Map([[keyOf(start), start]]);
  for (const item of found.values()) {
    for (const other of next(item)) if (found.size < limit && !found.has(keyOf(other))) found.set(keyOf(other), other);
  }
  return [...found.values()];
}

const nodesOf = (stage: Stage): Node[] => nearest(stage.node, narrowParents, (node) => node.origin.id, MAX_OPERATORS);

/** A stage and those behind it, earliest first, whether or not they will have to run. */
export const stagesBehind = (final: Stage): Stage[] =>
  nearest(
    final,
    (stage) => nodesOf(stage).flatMap(shufflesRead).map(stageOf),
    ({ id }) => id,
    MAX_STAGES,
  ).sort((a, b) => Number(a === final) - Number(b === final) || a.id - b.id);

export function describeStage(stage: Stage, state: State, action: Pick<StageInfo, "name" | "callSite">): StageInfo {
  const operators = nodesOf(stage)
    .reverse()
    .map((node) => describeOperator(node, state));
  const origin = stage.shuffle?.origin;
  return {
    id: stage.id,
    name: origin ? origin.label : action.name,
    callSite: origin ? origin.site : action.callSite,
    partitions: stage.node.partitions,
    writesShuffle: stage.shuffle !== undefined,
    parents: [...new Set(operators.flatMap(({ parentStages }) => parentStages))],
    operators,
  };
}

const describeOperator = (node: Node, state: State): OperatorInfo => ({
  id: node.origin.id,
  name: node.origin.label,
  callSite: node.origin.site,
  partitions: node.partitions,
  partitioner: node.partitioning && describePartitioning(node.partitioning),
  storageLevel: state.levels.get(node.origin.id),
  parents: narrowParents(node).map(({ origin }) => origin.id),
  parentStages: shufflesRead(node).map(({ id }) => id),
  ...unevenReads(node),
  ...broadcastsRead(node),
});

function broadcastsRead({ compute }: Node): Pick<OperatorInfo, "broadcasts"> {
  const broadcasts = compute.handles.flatMap((handle) =>
    handle instanceof DriverBroadcast ? (handle.madeFrom ?? []) : [],
  );
  return broadcasts.length > 0 ? { broadcasts } : {};
}

function unevenReads({ dependencies, partitions }: Node): Pick<OperatorInfo, "reads"> {
  const uneven = dependencies.flatMap((d) => (d.kind === "narrow" && d.partitionsFor !== samePartition ? d : []));
  if (uneven.length === 0) return {};
  const reads: Record<number, [own: number, first: number, last: number][]> = {};
  for (const { parent, partitionsFor } of uneven) {
    const runs = (reads[parent.origin.id] ??= []);
    for (let own = 0; own < partitions; own++) {
      for (const read of partitionsFor(own)) {
        const run = runs.at(-1);
        if (run?.[0] === own && run[2] === read - 1) run[2] = read;
        else runs.push([own, read, read]);
      }
    }
  }
  return { reads };
}
