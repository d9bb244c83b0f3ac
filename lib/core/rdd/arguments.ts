/** Checks on what users pass in, made at the call so that the stack trace points at the mistake. */
import { inspect, types } from "node:util";
import { UsageError } from "../../base/errors/lineal-error.js";
import { ship } from "../closure/ship.js";
import { Shipped } from "../closure/shipped.js";

export const invalid = (operator: string, needed: string, given: unknown): UsageError =>
  new UsageError("INVALID_ARGUMENT", `${operator} needs ${needed}, but got ${inspect(given, { depth: 0 })}.`);

/** Ships a user's function. */
export function shipFunction<F>(operator: string, f: F | Shipped<F>): Shipped<F> {
  if (typeof f !== "function" && !(f instanceof Shipped)) throw invalid(operator, "a function", f);
  return ship(f, `the function given to ${operator}`, operator.startsWith("foreach") ? "effects" : undefined);
}

/** The same, for an operator that does not await: a promise there would pass for a record, or for `true`. */
export function shipSync<F>(operator: string, f: F | Shipped<F>): Shipped<F> {
  if (types.isAsyncFunction(f)) {
    throw new UsageError(
      "ASYNC_FUNCTION",
      `${operator} does not wait for an async function. Use mapAsync, mapBatches or mapPartitions, which do.`,
    );
  }
  return shipFunction(operator, f);
}

export function wholeNumber(operator: string, what: string, value: number, least: 0 | 1): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw invalid(operator, `${what} as a whole number, ${least} or more`, value);
}

export const partitionCount = (operator: string, count: number): number =>
  wholeNumber(operator, "the number of partitions", count, 1);

/** A seed is chosen when the operator is defined, so that a partition comes out the same when it is recomputed. */
export function seedOr(operator: string, seed: number | undefined): number {
  if (seed !== undefined && !Number.isSafeInteger(seed)) throw invalid(operator, "a whole number as its seed", seed);
  return seed ?? Math.floor(Math.random() * 2 ** 32);
}
