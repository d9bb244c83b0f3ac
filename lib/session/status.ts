import {
  type JobOutcome,
  noMetrics,
  type SessionEvent,
  type StageInfo,
  type TaskInfo,
  type TaskMetrics,
  type TaskOutcome,
} from "../core/scheduler/events.js";

/** One attempt. Times are in milliseconds since 1970. */
export interface TaskStatus extends TaskInfo, TaskMetrics {
  readonly state: "running" | TaskOutcome;
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly error?: string;
}

/** Its metrics are the sums over the attempts that succeeded. */
export interface StageStatus extends StageInfo, TaskMetrics {
  /** The job succeeded without running it, because its output, or something cached after it, was there already. */
  readonly skipped: boolean;
  /** How many tasks must succeed, as far as is known: 0 before it starts, and more after a repair. */
  readonly plannedTasks: number;
  /** Every attempt, in the order in which they began. */
  readonly tasks: readonly TaskStatus[];
}

export interface JobStatus {
  readonly id: number;
  /** The id of the first job of the same action. An action such as `first`, or a query, may run several jobs. */
  readonly action: number;
  /** The action, or the operator that needed the job. */
  readonly name: string;
  readonly callSite: string | undefined;
  readonly state: "running" | JobOutcome;
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly error?: string;
  /** Earliest first. Of a very long lineage, the skipped stages far back are left out. */
  readonly stages: readonly StageStatus[];
}

export interface CachedPartition {
  readonly rdd: number;
  readonly partition: number;
  readonly executor: string;
  readonly where: "memory" | "disk";
  readonly bytes: number;
  readonly records: number;
}

export interface ExecutorStatus {
  readonly id: string;
  /** The id of the task that it is running. */
  readonly task: number | undefined;
}

/** What a session has done and is doing. Each method gives a snapshot, as plain data. */
export interface Status {
  /** Oldest first, and of those that have ended, as many as `ui.retainedJobs` and `ui.retainedTasks` allow. */
  jobs(): JobStatus[];
  /** The live ones. */
  executors(): ExecutorStatus[];
  /** The partitions that are cached now, and where. */
  storage(): CachedPartition[];
}

interface JobRecord {
  summary: Omit<JobStatus, "stages">;
  /** Kept until the next event about the job. */
  snapshot?: JobStatus | undefined;
  readonly finalStage: number;
  readonly stages: Map<number, StageRecord>;
}

interface StageRecord {
  readonly info: StageInfo;
  readonly tasks: Map<number, TaskStatus>;
  plannedTasks: number;
}

const stageRecord = (info: StageInfo): StageRecord => ({ info, tasks: new Map(), plannedTasks: 0 });

/** How much of the past is kept. */
export type Retention = () => { readonly "ui.retainedJobs": number; readonly "ui.retainedTasks": number };

/** Works out the status from the events alone, so a saved log gives the same view as the live session did. */
export class StatusStore implements Status {
  readonly #jobs = new Map<number, JobRecord>();
  readonly #executors = new Map<string, number | undefined>();
  readonly #storage = new Map<string, CachedPartition>();
  #tasks = 0;

  constructor(private readonly retention: Retention) {}

  jobs(): JobStatus[] {
    return [...this.#jobs.values()].map((job) => (job.snapshot ??= jobStatus(job)));
  }

  executors(): ExecutorStatus[] {
    return [...this.#executors].map(([id, task]) => ({ id, task }));
  }

  storage(): CachedPartition[] {
    return [...this.#storage.values()].sort((a, b) => a.rdd - b.rdd || a.partition - b.partition);
  }

  record(event: SessionEvent): void {
    const job = "job" in event ? this.#jobs.get(event.job) : undefined;
    if (job) job.snapshot = undefined;
    switch (event.kind) {
      case "jobStart": {
        const { job: id, action = id, name, callSite, time: startedAt } = event;
        const stages = new Map(event.stages.map((info) => [info.id, stageRecord(info)]));
        const summary = { id, action, name, callSite, state: "running", startedAt } as const;
        this.#jobs.set(id, { summary, finalStage: event.stages.at(-1)!.id, stages });
        break;
      }
      case "jobEnd":
        if (job) job.summary = { ...job.summary, ...ending(event) };
        this.#forgetOldJobs(event.job);
        break;
      case "stageStart": {
        const stage = job?.stages.get(event.stage.id) ?? stageRecord(event.stage);
        stage.plannedTasks =
          event.tasks + [...stage.tasks.values()].filter(({ state }) => state === "succeeded").length;
        job?.stages.set(event.stage.id, stage);
        break;
      }
      case "taskStart": {
        const { task, time: startedAt } = event;
        job?.stages.get(event.stage)?.tasks.set(task.id, { ...task, ...noMetrics, state: "running", startedAt });
        this.#executors.set(task.executor, task.id);
        this.#tasks++;
        break;
      }
      case "taskEnd": {
        const { id, executor } = event.task;
        const tasks = job?.stages.get(event.stage)?.tasks;
        if (tasks?.has(id)) tasks.set(id, { ...tasks.get(id)!, ...event.metrics, ...ending(event) });
        if (this.#executors.has(executor)) this.#executors.set(executor, undefined);
        break;
      }
      case "executorAdded":
        this.#executors.set(event.executor, undefined);
        break;
      case "executorLost":
        this.#executors.delete(event.executor);
        for (const [key, { executor }] of this.#storage) if (executor === event.executor) this.#storage.delete(key);
        break;
      case "partitionCached": {
        const { kind, time, ...cached } = event;
        this.#storage.set(storageKey(event), cached);
        break;
      }
      case "partitionDropped":
        this.#storage.delete(storageKey(event));
        break;
      default:
    }
  }

  /** The job that has just ended stays, however large. */
  #forgetOldJobs(latest: number): void {
    const limits = this.retention();
    for (const [id, { summary, stages }] of this.#jobs) {
      if (this.#jobs.size <= limits["ui.retainedJobs"] && this.#tasks <= limits["ui.retainedTasks"]) return;
      if (summary.state === "running" || id === latest) continue;
      this.#jobs.delete(id);
      for (const { tasks } of stages.values()) this.#tasks -= tasks.size;
    }
  }
}

const storageKey = ({ rdd, partition, executor }: Pick<CachedPartition, "rdd" | "partition" | "executor">): string =>
  `${rdd} ${partition} ${executor}`;

const ending = <S>({
  state,
  time,
  error,
}: {
  state: S;
  time: number;
  error?: string;
}): { state: S; endedAt: number } => ({
  state,
  endedAt: time,
  ...(error !== undefined && { error }),
});

function jobStatus({ summary, finalStage, stages }: JobRecord): JobStatus {
  const statuses = [...stages.values()].map(({ info, tasks, plannedTasks }): StageStatus => {
    const attempts = [...tasks.values()];
    const totals = { ...noMetrics };
    for (const task of attempts.filter(({ state }) => state === "succeeded")) {
      for (const metric of Object.keys(totals) as (keyof TaskMetrics)[]) totals[metric] += task[metric];
    }
    const skipped = attempts.length === 0 && summary.state === "succeeded";
    return { ...info, ...totals, skipped, plannedTasks, tasks: attempts };
  });
  const rank = ({ id }: StageStatus): number => (id === finalStage ? Number.MAX_SAFE_INTEGER : id);
  return { ...summary, stages: statuses.sort((a, b) => rank(a) - rank(b)) };
}
