/** What a session reports as it works. Events are plain data, and `session.status` is a fold over them. */

/** A partition, and a run of its parent's partitions that it reads. */
export type PartitionRead = readonly [own: number, first: number, last: number];

/** One operator in a stage. */
export interface OperatorInfo {
  /** The RDD's id. */
  readonly id: number;
  readonly name: string;
  /** The user's `file:line:column`. */
  readonly callSite: string | undefined;
  readonly partitions: number;
  readonly partitioner: string | undefined;
  readonly storageLevel: string | undefined;
  /** The RDDs that it reads in the same stage, and the stages whose shuffles it reads. */
  readonly parents: readonly number[];
  readonly parentStages: readonly number[];
  /** The RDDs that it gets whole, as a broadcast join gets its small side. Earlier jobs computed them. */
  readonly broadcasts?: readonly number[] | undefined;
  /** For each parent that is not read one to one, as in a union: which of its partitions are read by which. */
  readonly reads?: Readonly<Record<number, readonly PartitionRead[]>> | undefined;
}

export interface StageInfo {
  readonly id: number;
  /** The operator whose shuffle it writes, or the action. */
  readonly name: string;
  readonly callSite: string | undefined;
  readonly partitions: number;
  /** If not, its results go to the driver. */
  readonly writesShuffle: boolean;
  /** The stages whose shuffles it reads. */
  readonly parents: readonly number[];
  /** Parents first. Of a very long stage, only the last 100. */
  readonly operators: readonly OperatorInfo[];
}

export interface TaskMetrics {
  readonly inputBytes: number;
  readonly shuffleReadRecords: number;
  readonly shuffleReadBytes: number;
  readonly shuffleWriteRecords: number;
  readonly shuffleWriteBytes: number;
  readonly spilledBytes: number;
}

export interface TaskInfo {
  readonly id: number;
  readonly partition: number;
  readonly attempt: number;
  readonly executor: string;
  /** The partitions of persisted RDDs that it reads from a cache, as `[rdd, partition]`. */
  readonly cachedInputs: readonly (readonly [number, number])[];
}

/** One operator of a physical plan. */
export interface PlanNodeInfo {
  readonly name: string;
  /** Its keys, expressions and options, as `explain` prints them. */
  readonly detail: string;
  /** How many rows it gave, once it has run. */
  readonly rows?: number;
  /** How many rows the planner expected of it, before any runtime filter. Absent where a source's size is unknown. */
  readonly estimate?: number;
  /** The milliseconds that it took by itself, summed over its tasks. Measured only on request. */
  readonly time?: number;
  readonly children: readonly PlanNodeInfo[];
}

export type JobOutcome = "succeeded" | "failed" | "cancelled";
/** A task is `lost` when its executor died or one of its inputs had gone. */
export type TaskOutcome = "succeeded" | "failed" | "cancelled" | "lost";

export interface EventDetails {
  /** `action` is the id of the first job of the same action. Logs from before version 0.3 lack it. */
  jobStart: { job: number; action?: number; name: string; callSite: string | undefined; stages: readonly StageInfo[] };
  jobEnd: { job: number; state: JobOutcome; error?: string };
  /** The stage's first task is about to start. It comes again if the stage must be repaired. */
  stageStart: { job: number; stage: StageInfo; /** How many of its partitions are to run. */ tasks: number };
  stageEnd: { job: number; stage: number };
  taskStart: { job: number; stage: number; task: TaskInfo };
  taskEnd: { job: number; stage: number; task: TaskInfo; state: TaskOutcome; metrics: TaskMetrics; error?: string };
  executorAdded: { executor: string };
  executorLost: { executor: string; reason: string };
  partitionCached: {
    rdd: number;
    partition: number;
    executor: string;
    where: "memory" | "disk";
    bytes: number;
    records: number;
  };
  partitionDropped: { rdd: number; partition: number; executor: string; reason: string };
  /** The output of one map task was lost, or freed. */
  shuffleDropped: { stage: number; partition: number };
  /** A DataFrame action has ended. `execution` describes the physical plan, its row counts and what adapted. */
  query: {
    id: number;
    action: string;
    /** The SQL that the DataFrame began as, if it did. */
    text?: string;
    state: JobOutcome;
    error?: string;
    duration: number;
    jobs: readonly number[];
    plans: { analyzed: string; optimized: string; physical: string };
    execution: { plan: PlanNodeInfo; adaptations: readonly string[] };
  };
  warning: { code: string; message: string };
}

export type EventName = keyof EventDetails;

export const EVENT_NAMES = Object.keys({
  jobStart: true,
  jobEnd: true,
  stageStart: true,
  stageEnd: true,
  taskStart: true,
  taskEnd: true,
  executorAdded: true,
  executorLost: true,
  partitionCached: true,
  partitionDropped: true,
  shuffleDropped: true,
  query: true,
  warning: true,
} satisfies Record<EventName, true>) as readonly EventName[];

/** An event before it has been given its time. */
export type Happening = { [K in EventName]: { readonly kind: K } & Readonly<EventDetails[K]> }[EventName];

/** `time` is in milliseconds since 1970, with a fraction. */
export type SessionEvent<K extends EventName = EventName> = Extract<Happening, { kind: K }> & { readonly time: number };

export const noMetrics: TaskMetrics = {
  inputBytes: 0,
  shuffleReadRecords: 0,
  shuffleReadBytes: 0,
  shuffleWriteRecords: 0,
  shuffleWriteBytes: 0,
  spilledBytes: 0,
};
