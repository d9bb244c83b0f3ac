import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import type { Value } from "../../../columns/value.js";

/**
 * The running state of one aggregate, for many groups at once. Groups are numbered from 0.
 *
 * Merging a state into an empty group copies it exactly. A half-finished group can therefore be written to disk and
 * taken up again without changing a digit of the result.
 */
export interface Accumulator {
  /** The columns in which a state crosses a shuffle. */
  readonly stateTypes: readonly DataType[];
  /** Makes sure that this many groups exist. New ones are empty. */
  reserve(groups: number): void;
  clear(group: number): void;
  /** Adds each row from `from` up to `to` to the group `groups[row]`. The required inputs hold no nulls there. */
  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void;
  /** The same for all the rows whose flag is 1, which spares the caller a copy of those. */
  addFlagged?(groups: Int32Array, inputs: readonly Vector[], flags: Uint8Array): void;
  /** The same for rows of states, which come after whatever their groups have seen. */
  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void;
  states(from: number, to: number): Vector[];
  /** The result so far. More may be added afterwards. */
  value(group: number): Value;
  /** The results of many groups, where those need not be made one by one. */
  values?(from: number, to: number): Vector | undefined;
  /** The memory that this many groups take. It depends only on the rows seen, never on how they were batched. */
  bytes(groups: number): number;
}

/** An array of at least this length that starts with the given one. Doubling keeps the cost of growth linear. */
export function grown(numbers: Float64Array, length: number, filler = 0): Float64Array {
  if (length <= numbers.length) return numbers;
  const larger = new Float64Array(Math.max(length, numbers.length * 2));
  larger.set(numbers);
  return Object.is(filler, 0) ? larger : larger.fill(filler, numbers.length);
}
