import type { Workspace } from "../storage/memory.js";

/** What a function that handles a whole partition knows about its task. */
export interface TaskContext {
  /** The index of the partition that the function was given. */
  readonly partitionId: number;
  /** 0 at first, and one more for each retry. */
  readonly attempt: number;
  /** Aborts when the task is cancelled or times out. */
  readonly signal: AbortSignal;
}

/** The same, for Lineal's own operators. */
export interface Task extends TaskContext {
  /** The task's share of the executor's memory, and its spill files. */
  readonly workspace: Workspace;
  readonly meter: { inputBytes: number };
}
