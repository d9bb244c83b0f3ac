/*
 * No function makes a value that is larger than the memory budget. One whose result can be many times its arguments
 * checks before it allocates. Any other grows by a small factor at most, so its result is checked afterwards.
 */
import { LimitError } from "../../../base/errors/lineal-error.js";
import { memoryText } from "../../../core/storage/memory.js";
import type { Integer, Value } from "../../columns/value.js";
import { ELEMENT_BYTES, sampledBytes, valueBytes } from "../../columns/value-bytes.js";
import { fail } from "./definition.js";

/** V8 ends the process for an array that is not much longer than this. */
const MAX_ELEMENTS = 2 ** 26;
/** For the constants that the driver must know to plan a query, such as those of VALUES. */
const PLANNING_BYTES = 64 * 2 ** 20;

/** The limit of the evaluation that is under way. Kernels are synchronous, so a thread has only one at a time. */
let budget: number | undefined;

/** Runs kernels under a memory budget in bytes, or under the driver's limit if there is none. */
export function withinMemory<T>(memory: number | undefined, evaluate: () => T): T {
  const outer = budget;
  budget = memory;
  try {
    return evaluate();
  } finally {
    budget = outer;
  }
}

/** Fails unless the function `name` may use this much memory for one value. */
export function checkBytes(bytes: number, name: string): void {
  if (bytes <= (budget ?? PLANNING_BYTES)) return;
  const need = `${name} needs ${memoryText(bytes)} or more for one value`;
  throw new LimitError(
    "VALUE_TOO_LARGE",
    budget === undefined
      ? `${need}, and a constant that is computed while the query is planned may take ${memoryText(PLANNING_BYTES)}. Compute it in a SELECT, where the limit is executor.memory.`
      : `${need}, which does not fit in executor.memory (${memoryText(budget)}). Raise executor.memory, or spread the data over more rows.`,
  );
}

/** The number of elements or characters that a function is about to make, if there is room for them. */
export function checkedSize(count: Integer, name: string, bytesEach = ELEMENT_BYTES): number {
  if (count > MAX_ELEMENTS) {
    const limit = `the limit is ${MAX_ELEMENTS}, however large executor.memory is`;
    fail("COLLECTION_SIZE_LIMIT_EXCEEDED", `${name} would make ${count} elements, and ${limit}.`);
  }
  checkBytes(Number(count) * bytesEach, name);
  return Number(count);
}

/** Fails for a result that has turned out too large. A sample alone never condemns one. */
export function checkResult(value: Value, name: string): void {
  if (sampledBytes(value) > (budget ?? PLANNING_BYTES)) checkBytes(valueBytes(value), name);
}

/** Checks the room for a function that takes a string apart, and holds each of its characters. */
export const checkCharacters = (text: string, name: string): void => checkBytes(text.length * 16, name);

/** `parts.join(separator)`, if there is room for it. */
export function joinedWith(parts: readonly string[], separator: string, name: string): string {
  let length = separator.length * parts.length;
  for (const part of parts) length += part.length;
  checkBytes(length, name);
  return parts.join(separator);
}

/** A lambda whose results are all kept, which fails once they are too large together. */
export function kept<A extends unknown[]>(lambda: (...args: A) => Value, name: string): (...args: A) => Value {
  let bytes = 0;
  return (...args) => {
    const result = lambda(...args);
    checkBytes((bytes += ELEMENT_BYTES + valueBytes(result)), name);
    return result;
  };
}
