import type { Vector } from "../../../columns/batch.js";
import { BINARY } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import type { Accumulator } from "./accumulator.js";

const NONE = new Float64Array(0);

/** Keeps every value as a double, for exact percentiles. A state is the bytes of its doubles, so merging is a copy. */
export class Samples implements Accumulator {
  readonly stateTypes = [BINARY];
  private readonly lists: Float64Array[] = [];
  private readonly lengths: number[] = [];
  private total = 0;

  /** `finish` sees only groups that have rows, and may reorder their values. */
  constructor(private readonly finish: (values: Float64Array) => Value) {}

  reserve(groups: number): void {
    while (this.lists.length < groups) {
      this.lists.push(NONE);
      this.lengths.push(0);
    }
  }

  clear(group: number): void {
    this.total -= this.lengths[group]!;
    this.lengths[group] = 0;
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    const { lists, lengths } = this;
    const values = inputs[0]!.values as ArrayLike<Integer>; // The input is numeric.
    for (let row = from; row < to; row++) {
      const group = groups[row]!;
      const length = lengths[group]!;
      if (length === lists[group]!.length) this.grow(group, length + 1);
      lists[group]![length] = Number(values[row]!);
      lengths[group] = length + 1;
    }
    this.total += to - from;
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    const saved = states[0]!.values as readonly Uint8Array[]; // By `stateTypes`.
    for (let row = from; row < to; row++) {
      const group = groups[row]!;
      const length = this.lengths[group]!;
      const added = saved[row]!.length / 8;
      if (added === 0) continue;
      if (length + added > this.lists[group]!.length) this.grow(group, length + added);
      new Uint8Array(this.lists[group]!.buffer).set(saved[row]!, length * 8);
      this.lengths[group] = length + added;
      this.total += added;
    }
  }

  states(from: number, to: number): Vector[] {
    const values = this.lists
      .slice(from, to)
      .map((list, i) => new Uint8Array(list.buffer, 0, this.lengths[from + i]! * 8));
    return [{ values, valid: null, dictionary: null }];
  }

  value(group: number): Value {
    const length = this.lengths[group]!;
    return length === 0 ? null : this.finish(this.lists[group]!.subarray(0, length));
  }

  bytes(groups: number): number {
    return groups * 200 + this.total * 12;
  }

  private grow(group: number, length: number): void {
    const list = new Float64Array(Math.max(8, length, this.lists[group]!.length * 2));
    list.set(this.lists[group]!);
    this.lists[group] = list;
  }
}
