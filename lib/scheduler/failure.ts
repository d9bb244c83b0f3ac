import { inspect, types } from "node:util";
import { IOError, JobError, LinealError, TaskError } from "../errors/lineal-error.js";
import type { Operator } from "../executor/protocol.js";
import type { Failure } from "./machine/messages.js";

/** What an attempt threw, and where. */
export interface Fault {
  readonly thrown: unknown;
  readonly operator?: Operator | undefined;
  /** Set when it was not the task that threw, but its executor that died or its time that ran out. */
  readonly code?: "EXECUTOR_LOST" | "TASK_TIMEOUT";
}

/** Lineal's own errors describe the data or the program, so they would only happen again. Those about storage may not. */
export const isWorthRetrying = (thrown: unknown): boolean =>
  !(thrown instanceof LinealError) || thrown instanceof IOError || thrown.code === "CORRUPT_BLOCK";

export const summarize = (thrown: unknown): string =>
  types.isNativeError(thrown) || thrown instanceof Error ? `${thrown.name}: ${thrown.message}` : inspect(thrown);

const placeOf = ({ label, site }: Operator): string => (site ? `${label} at ${site}` : label);

/** The error with which an action rejects. */
export function errorFor(failure: Failure): unknown {
  switch (failure.kind) {
    case "cancelled":
      return failure.error;
    case "diverged":
      return new JobError(
        "NONDETERMINISTIC_STAGE",
        `Part of the input of ${placeOf(failure.stage.shuffle!.origin)} was lost, and came out different when it was computed again, so the results already received cannot be trusted. Run the action again. To avoid this, make the functions before it deterministic, or checkpoint their result.`,
      );
    case "task": {
      const { attempt, failures } = failure;
      const { thrown, operator, code } = failure.error as Fault;
      if (thrown instanceof LinealError && !code) return thrown;
      const times = failures === 1 ? "" : ` ${failures} times`;
      const where = operator ? `, in ${placeOf(operator)}` : "";
      return new TaskError(
        code ?? "TASK_FAILED",
        `The task for partition ${attempt.partition} of stage ${attempt.stage.id} failed${times}${where}: ${summarize(thrown)}`,
        attempt.partition,
        { cause: thrown },
      );
    }
  }
}

export const cancellation = (reason: unknown): JobError =>
  new JobError("JOB_CANCELLED", "The job was cancelled by its AbortSignal.", { cause: reason });
