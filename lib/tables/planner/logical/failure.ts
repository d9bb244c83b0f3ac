import { AnalysisError, LinealError } from "../../../base/errors/lineal-error.js";
import { type Located, pointAt } from "./origin.js";

export function fail(code: string, message: string): never {
  throw new AnalysisError(code, message);
}

const placed = new WeakSet<LinealError>();

/** Runs `work`, and adds the place of `node` in the SQL text to any error that does not yet have one. */
export function at<T>({ origin }: Located, work: () => T): T {
  if (origin === undefined) return work();
  try {
    return work();
  } catch (error) {
    if (error instanceof LinealError && !placed.has(error)) {
      const message = error.message + pointAt(origin);
      error.stack = error.stack?.replace(error.message, () => message);
      error.message = message;
      placed.add(error);
    }
    throw error;
  }
}
