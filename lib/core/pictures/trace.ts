/** What the records of a small job went through, as data, as text and as a picture. */
import type { Observation } from "../executor/protocol.js";
import type { StageInfo } from "../scheduler/events.js";

/** One thing that happened to one record. Records are shown as text, as they were at that moment. */
export interface TraceStep extends Observation {
  readonly job: number;
  readonly stage: number;
}

/** Partitions of an RDD in the lineage that no task computed or read. */
export interface UnusedPartitions {
  readonly rdd: number;
  readonly operator: string;
  readonly partitions: readonly number[];
}

export interface Trace<R = unknown> {
  /** What the action returned. */
  readonly result: R;
  /** By job, stage and task, and within a task in the order in which they happened. */
  readonly steps: readonly TraceStep[];
  readonly neverRan: readonly UnusedPartitions[];
  /** False if the job was too large, so that later steps were left out. */
  readonly isComplete: boolean;
  /** The steps as text, one to a line. */
  toString(): string;
  /** The lineage of the last job, with the records in each partition. */
  toSvg(): string;
}

export interface TracedTask {
  readonly stage: number;
  readonly partition: number;
  /** As `[rdd, partition]`. */
  readonly computed: readonly (readonly [number, number])[];
  readonly cached: readonly (readonly [number, number])[];
  readonly observations: readonly Observation[];
  readonly isComplete: boolean;
}

export interface TracedJob {
  readonly id: number;
  readonly name: string;
  readonly stages: readonly StageInfo[];
  readonly tasks: readonly TracedTask[];
}

/** The RDD that an action such as `take` or `count` adds for itself, anew in each of its jobs. */
export function actionRdd({ name, stages }: TracedJob): number | undefined {
  const last = stages.at(-1)!.operators.at(-1)!;
  return last.name === name ? last.id : undefined;
}

export function neverRan(jobs: readonly TracedJob[]): UnusedPartitions[] {
  const tasks = jobs.flatMap((job) => job.tasks);
  const used = new Set(tasks.flatMap(({ computed, cached }) => [...computed, ...cached].map(String)));
  const operators = jobs.flatMap((job) =>
    job.stages.flatMap((stage) => stage.operators).filter(({ id }) => id !== actionRdd(job)),
  );
  return [...new Map(operators.map((operator) => [operator.id, operator])).values()]
    .sort((a, b) => a.id - b.id)
    .map(({ id: rdd, name: operator, partitions }) => ({
      rdd,
      operator,
      partitions: [...Array(partitions).keys()].filter((partition) => !used.has(String([rdd, partition]))),
    }))
    .filter(({ partitions }) => partitions.length > 0);
}
