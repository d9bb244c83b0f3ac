/** What a job did with each partition of its lineage, worked out from its tasks. */
import { type Card, diagramOf } from "../../../core/pictures/diagram.js";
import type { CellState } from "../../../core/pictures/paint.js";
import { foldRounds } from "../../../core/pictures/rounds.js";
import type { Drawing } from "../../../core/pictures/svg.js";
import { indices } from "../../../core/rdd/run.js";
import type { OperatorInfo, PartitionRead } from "../../../core/scheduler/events.js";
import type { JobStatus, StageStatus, TaskStatus } from "../../../session/status.js";

/** Fewer than a file may have, since the scheduler waits while a page is laid out. */
export const MAX_CARDS = 60;

const STATES: Readonly<Record<TaskStatus["state"], CellState>> = {
  running: "running",
  succeeded: "computed",
  failed: "failed",
  lost: "failed",
  cancelled: "idle",
};

const keyOf = ({ stage, kind, id }: Pick<Card, "stage" | "kind" | "id">, partition: number): string =>
  `${stage} ${kind} ${id} ${partition}`;

/** For one parent, the partitions that each of an operator's own reads. */
function readerOf({ reads }: OperatorInfo, parent: number): (partition: number) => readonly number[] {
  if (!reads?.[parent]) return (partition) => [partition];
  const runs: PartitionRead[][] = [];
  for (const run of reads[parent]) (runs[run[0]] ??= []).push(run);
  return (partition) => runs[partition]?.flatMap(([, first, last]) => indices(last - first + 1, first)) ?? [];
}

/** Repeats for each task the walk that the scheduler made: back from its partition, as far as a cache or a shuffle. */
function paintStage(stage: StageStatus, cells: Map<string, CellState>, shufflesRead: Set<number>): void {
  const operators = new Map(
    stage.operators.map((operator) => {
      const parents = operator.parents.map((id) => ({ id, partitionsFor: readerOf(operator, id) }));
      return [operator.id, { ...operator, parents }];
    }),
  );
  for (const task of stage.tasks) {
    const [state, cached] = [STATES[task.state], new Set(task.cachedInputs.map(String))];
    cells.set(keyOf({ stage: stage.id, kind: "shuffle", id: stage.id }, task.partition), state);
    const pending = [[stage.operators.at(-1)!.id, task.partition] as const];
    const seen = new Set<string>();
    for (const [id, partition] of pending) {
      const [operator, key] = [operators.get(id), keyOf({ stage: stage.id, kind: "rdd", id }, partition)];
      if (!operator || seen.has(key)) continue;
      seen.add(key);
      if (cached.has(String([id, partition]))) {
        if (cells.get(key) !== "computed") cells.set(key, "stored");
        continue;
      }
      cells.set(key, state);
      for (const shuffle of operator.parentStages) shufflesRead.add(shuffle);
      for (const parent of operator.parents) {
        for (const read of parent.partitionsFor(partition)) pending.push([parent.id, read]);
      }
    }
  }
}

/** A timed query has one of these after each operator. They are no part of what the reader asked for. */
const STOPWATCH = "Timing";

function withoutStopwatches(stages: readonly StageStatus[]): StageStatus[] {
  const all = stages.flatMap(({ operators }) => operators);
  const timed = new Map(all.filter(({ name }) => name === STOPWATCH).map(({ id, parents }) => [id, parents[0]!]));
  const real = (id: number): number => timed.get(id) ?? id;
  const relinked = ({ parents, broadcasts, reads, ...rest }: OperatorInfo): OperatorInfo => ({
    ...rest,
    parents: parents.map(real),
    broadcasts: broadcasts?.map(real),
    reads: reads && Object.fromEntries(Object.entries(reads).map(([parent, runs]) => [real(Number(parent)), runs])),
  });
  return stages.map((stage) => ({
    ...stage,
    operators: stage.operators.filter(({ id }) => !timed.has(id)).map(relinked),
  }));
}

/** A status is a snapshot, which stays the same object until its job changes. */
const drawings = { folded: new WeakMap<JobStatus, Drawing>(), whole: new WeakMap<JobStatus, Drawing>() };

export function jobDrawing(job: JobStatus, form: "folded" | "whole"): Drawing {
  if (drawings[form].has(job)) return drawings[form].get(job)!;
  const [cells, shufflesRead] = [new Map<string, CellState>(), new Set<number>()];
  for (const stage of job.stages) paintStage(stage, cells, shufflesRead);
  const outcomes = ({ tasks }: StageStatus): string[] =>
    tasks.map(({ partition, state }) => `${partition}${state}`).sort();
  const real = withoutStopwatches(job.stages);
  const { stages, hidden } = form === "folded" ? foldRounds(real, outcomes) : { stages: real, hidden: undefined };
  const drawing: Drawing = {
    diagram: diagramOf(stages, MAX_CARDS),
    hidden,
    paint: (card, partition) => ({
      state:
        cells.get(keyOf(card, partition)) ?? (card.kind === "shuffle" && shufflesRead.has(card.id) ? "stored" : "idle"),
    }),
    legend: {
      computed: "computed",
      running: "running",
      stored: "reused",
      failed: "failed",
      idle: job.state === "succeeded" ? "not needed" : "not run",
    },
    isSkipped: ({ id }) => job.stages.some((stage) => stage.id === id && stage.skipped),
    linkTo: ({ id }) => `#/jobs/${job.id}/stages/${id}`,
  };
  drawings[form].set(job, drawing);
  return drawing;
}
