/** Checks on what users pass to a library, and the wording of its errors. */
import { inspect, types } from "node:util";
import { UsageError } from "../index.js";

export const invalid = (caller: string, needed: string, given: unknown): UsageError =>
  new UsageError("INVALID_ARGUMENT", `${caller} needs ${needed}, but got ${inspect(given, { depth: 0 })}.`);

/** A user's value, briefly, for a message. */
export const described = (value: unknown): string =>
  inspect(value, { depth: 0, maxStringLength: 200, breakLength: Infinity });

export function wholeNumber(caller: string, what: string, value: number, least: 0 | 1): void {
  if (!Number.isSafeInteger(value) || value < least)
    throw invalid(caller, `${what} as a whole number, ${least} or more`, value);
}

/** Whatever was thrown, as one phrase. */
export const summarize = (thrown: unknown): string =>
  types.isNativeError(thrown) || thrown instanceof Error ? `${thrown.name}: ${thrown.message}` : inspect(thrown);
