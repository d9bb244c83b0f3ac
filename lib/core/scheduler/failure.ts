import { inspect, types } from "node:util";
import { IOError, JobError, LinealError, TaskError } from "../../base/errors/lineal-error.js";
import { restoreStack } from "../closure/stack.js";
import type { Operator } from "../executor/protocol.js";
import type { Failure } from "./machine/messages.js";
import type { Attempt } from "./machine/state.js";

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

const isError = (thrown: unknown): thrown is Error => types.isNativeError(thrown) || thrown instanceof Error;

export const summarize = (thrown: unknown): string =>
  isError(thrown) ? `${thrown.name}: ${thrown.message}` : inspect(thrown);

const placeOf = ({ label, site }: Operator): string => (site ? `${label} at ${site}` : label);

/** Points the stack traces of an error and its causes at the user's files, and gives the user's line that threw it. */
function restoreStacks(thrown: unknown): string | undefined {
  let place: string | undefined;
  const seen = new Set<unknown>();
  for (let error = thrown; isError(error) && !seen.has(error); error = error.cause) {
    seen.add(error);
    const frame = /lineal-closure-[\w-]+:\d+:\d+/.exec(error.stack ?? "")?.[0];
    if (frame === undefined) continue;
    if (error === thrown && restoreStack(frame) !== frame) place = restoreStack(frame);
    error.stack = restoreStack(error.stack!);
  }
  return place;
}

const isAboutMemory = ({ message }: LinealError): boolean => message.includes("executor.memory");

/** Which task ran short of memory tells the user where the data is too large. The error keeps its class and code. */
function naming({ partition, stage }: Attempt, error: LinealError): LinealError {
  const message = `The task for partition ${partition} of stage ${stage.id} failed: ${error.message}`;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
  return error;
}

/** What V8 throws when a collection or a string has grown as far as it can, which may be before memory runs out. */
const OUTGROWN =
  /^RangeError: (\w+ maximum size exceeded|Invalid (string|array) length|Array buffer allocation failed|Too many properties)/;

const adviceOn = (thrown: unknown): string =>
  OUTGROWN.test(summarize(thrown))
    ? ". If a value grew too large for JavaScript, raising executor.memory will not help: make the function hold less at a time."
    : "";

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
      const thrownAt = restoreStacks(thrown);
      if (thrown instanceof LinealError && !code) return isAboutMemory(thrown) ? naming(attempt, thrown) : thrown;
      const times = failures === 1 ? "" : ` ${failures} times`;
      const where = operator ? `, in ${placeOf(operator)}` : "";
      return new TaskError(
        code ?? "TASK_FAILED",
        `The task for partition ${attempt.partition} of stage ${attempt.stage.id} failed${times}${where}: ${summarize(thrown)}${thrownAt ? ` (thrown at ${thrownAt})` : ""}${adviceOn(thrown)}`,
        attempt.partition,
        { cause: thrown },
      );
    }
  }
}

export const cancellation = (reason: unknown): JobError =>
  new JobError("JOB_CANCELLED", "The job was cancelled by its AbortSignal.", { cause: reason });
