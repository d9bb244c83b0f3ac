import { List, Map, OrderedMap, OrderedSet, Set } from "immutable";
import type { Node, Shuffle } from "../../lineage/node.js";
import type { Recipe } from "../../lineage/recipe.js";
import type { MapOutput } from "../../shuffle/map-output.js";
import type { StorageLevel } from "../../storage/storage-level.js";

export type ExecutorId = string;

/** Work that needs no shuffle in its middle: the partitions of `node`, written to `shuffle` or sent to the driver. */
export interface Stage {
  readonly id: number;
  readonly node: Node;
  readonly shuffle?: Shuffle;
}

export const stageOf = (shuffle: Shuffle): Stage => ({ id: shuffle.id, node: shuffle.parent, shuffle });

/** One try at one partition of one stage. */
export interface Attempt {
  readonly id: number;
  readonly job: number;
  readonly stage: Stage;
  readonly partition: number;
  /** How many tries this job has made at this partition before. */
  readonly number: number;
  readonly executor: ExecutorId;
  readonly recipe: Recipe;
  /** It was told to stop. It holds its executor until it does, and whatever it reports is thrown away. */
  readonly stale: boolean;
}

/** What one job still wants of one stage. */
export interface Work {
  readonly stage: Stage;
  /** Unfinished partitions. Each is in `queue`, in `parked`, or running. */
  readonly todo: Set<number>;
  readonly queue: List<number>;
  /** Partitions that wait for the executor that has their input in its cache. */
  readonly parked: Map<ExecutorId, List<number>>;
  /** The stages that must finish first, and those that wait for this one. */
  readonly awaits: Set<number>;
  readonly awaitedBy: Set<number>;
  readonly tries: Map<number, number>;
  readonly failures: Map<number, number>;
}

export interface Job {
  readonly id: number;
  readonly finalStage: number;
  readonly maxFailures: number;
  readonly works: Map<number, Work>;
  /** The stages in `works` that await nothing. */
  readonly ready: OrderedSet<number>;
  /** What the results that it has already delivered were made from. */
  readonly read: Set<Dataset>;
  /** When it last took or left an executor, as the count of all attempts by then. See turns.ts. */
  readonly servedAt: number;
}

export interface ShuffleState {
  readonly outputs: Map<number, MapOutput>;
  /** The digests of outputs that were lost, to tell whether their replacements are the same. */
  readonly lost: Map<number, string>;
}

/** Something stored that tasks read: a shuffle or a persisted RDD. */
export type Dataset = `shuffle ${number}` | `rdd ${number}`;

/** All that the scheduler knows. `shuffles` and `blocks` say what exists; `jobs` say what is wanted. */
export interface State {
  /** The setting `scheduler.mode`. */
  readonly mode: "FAIR" | "FIFO";
  /** Each live executor, with what it is running. */
  readonly executors: OrderedMap<ExecutorId, Attempt | undefined>;
  readonly jobs: OrderedMap<number, Job>;
  readonly shuffles: Map<number, ShuffleState>;
  /** The persisted RDDs, and who holds each of their partitions. */
  readonly levels: Map<number, StorageLevel>;
  readonly blocks: Map<number, Map<number, ExecutorId>>;
  /** What has been made from each dataset. */
  readonly consumers: Map<Dataset, Set<Dataset>>;
  readonly attempts: number;
}

export const initialState: State = {
  mode: "FAIR",
  executors: OrderedMap(),
  jobs: OrderedMap(),
  shuffles: Map(),
  levels: Map(),
  blocks: Map(),
  consumers: Map(),
  attempts: 0,
};

export function newWork(stage: Stage, partitions: readonly number[]): Work {
  return {
    stage,
    todo: Set(partitions),
    queue: List(partitions),
    parked: Map(),
    awaits: Set(),
    awaitedBy: Set(),
    tries: Map(),
    failures: Map(),
  };
}

export const runningAttempts = (state: State): Attempt[] =>
  [...state.executors.values()].filter((attempt) => attempt !== undefined);

export const holderOf = (state: State, node: number, partition: number): ExecutorId | undefined =>
  state.blocks.get(node)?.get(partition);

export const isComplete = (state: State, shuffle: Shuffle): boolean =>
  (state.shuffles.get(shuffle.id)?.outputs.size ?? 0) === shuffle.parent.partitions;

export function missingOutputs(state: State, shuffle: Shuffle): number[] {
  const outputs = state.shuffles.get(shuffle.id)?.outputs;
  return Array.from({ length: shuffle.parent.partitions }, (_, map) => map).filter((map) => !outputs?.has(map));
}

export const datasetsRead = ({ shuffles, cached }: Recipe): Dataset[] => [
  ...shuffles.map(({ id }): Dataset => `shuffle ${id}`),
  ...cached.map(({ node }): Dataset => `rdd ${node.origin.id}`),
];

export const withJob = (state: State, job: Job): State => ({ ...state, jobs: state.jobs.set(job.id, job) });

export const withWork = (job: Job, work: Work): Job => ({ ...job, works: job.works.set(work.stage.id, work) });
