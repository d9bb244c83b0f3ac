import { JobError, LinealError } from "../../base/errors/lineal-error.js";
import { summarize } from "../scheduler/failure.js";

/** Runs the part of an action in which the driver calls a user's function, so that it too fails as a LinealError. */
export function onDriver<R>(action: string, work: () => R): R {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof LinealError) throw cause;
    throw new JobError(
      "MERGE_FAILED",
      `${action} failed on the driver, merging its tasks' results: ${summarize(cause)}`,
      { cause },
    );
  }
}
