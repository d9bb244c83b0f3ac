import { inspect, types } from "node:util";
import { UsageError } from "../../base/errors/lineal-error.js";

/** A value in a few words, for a message. */
export const brief = (value: unknown): string =>
  inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 8, maxStringLength: 60 });

export function invalidArgument(user: string, expected: string, given: unknown, advice = ""): UsageError {
  const message = types.isPromise(given)
    ? `${user} takes ${expected}, but got a Promise. Is an await missing?`
    : `${user} takes ${expected}, not ${brief(given)}.${advice}`;
  return new UsageError("INVALID_ARGUMENT", message);
}
