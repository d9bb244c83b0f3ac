import type { MapOutput } from "../../shuffle/map-output.js";
import type { BlockChange } from "../../storage/block-cache.js";
import type { StorageLevel } from "../../storage/storage-level.js";
import type { Attempt, ExecutorId, Stage, State } from "./state.js";

/** What the world tells the scheduler. */
export type Event =
  | { kind: "jobSubmitted"; job: number; stage: Stage; partitions: readonly number[]; maxFailures: number }
  | { kind: "jobCancelled"; job: number; error: unknown }
  | { kind: "executorAdded"; executor: ExecutorId }
  /** With an `error`, the death counts as a failure of the task that was running there. */
  | { kind: "executorLost"; executor: ExecutorId; error?: unknown }
  | { kind: "attemptEnded"; attempt: Attempt; outcome: Outcome; changes: readonly BlockChange[] }
  | { kind: "attemptTimedOut"; attempt: Attempt; error: unknown }
  | { kind: "blockLost"; node: number; partition: number }
  | { kind: "outputsLost"; shuffle: number; maps: readonly number[] }
  | { kind: "persisted"; node: number; level: StorageLevel }
  | { kind: "unpersisted"; node: number }
  | { kind: "nodeUnreachable"; node: number }
  | { kind: "shuffleUnreachable"; shuffle: number };

export type Outcome =
  | { kind: "wrote"; output: MapOutput }
  | { kind: "returned" }
  /** An input was not where the scheduler thought. That is not the task's fault. */
  | { kind: "starved"; lost: LostInput; error: unknown }
  | { kind: "failed"; error: unknown; retry: boolean };

export type LostInput =
  { kind: "block"; node: number; partition: number } | { kind: "output"; shuffle: number; map: number; path: string };

/** What the scheduler asks of the world, in order. */
export type Command =
  /** `state` is the one in which the attempt's inputs are to be looked up. */
  | { kind: "launch"; attempt: Attempt; state: State }
  | { kind: "cancel"; attempt: Attempt }
  /** The attempt is not stale, so what it reports counts: its result, if any, and its accumulator updates. */
  | { kind: "accept"; attempt: Attempt }
  | { kind: "dropBlock"; executor: ExecutorId; node: number; partition: number }
  | { kind: "deleteOutput"; shuffle: number; map: number; output: MapOutput }
  | { kind: "rolledBack"; stage: Stage }
  | { kind: "stageFinished"; job: number; stage: Stage }
  | { kind: "jobSucceeded"; job: number }
  | { kind: "jobFailed"; job: number; reason: Failure };

export type Failure =
  | { kind: "cancelled"; error: unknown }
  | { kind: "task"; attempt: Attempt; failures: number; error: unknown }
  | { kind: "diverged"; stage: Stage };

/** A transition returns the next state and appends what it wants done to a list that only `step` owns. */
export type Commands = Pick<Command[], "push">;
