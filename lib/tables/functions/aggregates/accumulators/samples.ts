import { isFloat64Array } from "node:util/types";
import type { Vector } from "../../../columns/batch.js";
import { BINARY } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import type { Accumulator } from "./accumulator.js";

const NONE = new Float64Array(0);
/** With more groups than this, the ends of their lists do not stay in the processor's cache. */
const FEW_GROUPS = 256;

/** Rows that have been added, and not yet dealt to their lists. */
interface Pile {
  readonly groups: Int32Array;
  readonly values: Float64Array;
}

/** Keeps every value as a double, for exact percentiles. A state is the bytes of its doubles, so merging is a copy. */
export class Samples implements Accumulator {
  readonly stateTypes = [BINARY];
  private readonly lists: Float64Array[] = [];
  private readonly lengths: number[] = [];
  private total = 0;
  private readonly piles: Pile[] = [];

  /** `finish` sees only groups that have rows, and may reorder their values. */
  constructor(private readonly finish: (values: Float64Array) => Value) {}

  reserve(groups: number): void {
    while (this.lists.length < groups) {
      this.lists.push(NONE);
      this.lengths.push(0);
    }
  }

  clear(group: number): void {
    this.deal();
    this.total -= this.lengths[group]!;
    this.lengths[group] = 0;
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    const values = inputs[0]!.values as ArrayLike<Integer>; // The input is numeric.
    if (this.lists.length > FEW_GROUPS && to - from > FEW_GROUPS && isFloat64Array(values)) {
      this.piles.push({ groups: groups.slice(from, to), values: values.subarray(from, to) });
    } else {
      this.deal();
      this.append(groups, values, from, to);
    }
    this.total += to - from;
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    const saved = states[0]!.values as readonly Uint8Array[]; // By `stateTypes`.
    this.deal();
    for (let row = from; row < to; row++) {
      const group = groups[row]!;
      const length = this.lengths[group]!;
      const added = saved[row]!.length / 8;
      if (added === 0) continue;
      if (length + added > this.lists[group]!.length) this.grow(group, length + added);
      bytesOf(this.lists[group]!).set(saved[row]!, length * 8);
      this.lengths[group] = length + added;
      this.total += added;
    }
  }

  states(from: number, to: number): Vector[] {
    this.deal();
    const values = this.lists.slice(from, to).map((list, i) => bytesOf(list, this.lengths[from + i]));
    return [{ values, valid: null, dictionary: null }];
  }

  value(group: number): Value {
    this.deal();
    const length = this.lengths[group]!;
    return length === 0 ? null : this.finish(this.lists[group]!.subarray(0, length));
  }

  bytes(groups: number): number {
    return groups * 200 + this.total * 12;
  }

  private append(groups: Int32Array, values: ArrayLike<Integer>, from: number, to: number): void {
    const { lists, lengths } = this;
    for (let row = from; row < to; row++) {
      const group = groups[row]!;
      const length = lengths[group]!;
      if (length === lists[group]!.length) this.grow(group, length + 1);
      lists[group]![length] = Number(values[row]!);
      lengths[group] = length + 1;
    }
  }

  /** If the piles are most of the values, a counting sort lays all the lists out anew in one array. */
  private deal(): void {
    if (this.piles.length === 0) return;
    const { lists, lengths } = this;
    const piles = this.piles.splice(0);
    if (piles.reduce((rows, { groups }) => rows + groups.length, 0) * 2 < this.total + lists.length) {
      for (const { groups, values } of piles) this.append(groups, values, 0, groups.length);
      return;
    }
    const [all, ends] = [new Float64Array(this.total), Int32Array.from(lengths)];
    for (const { groups } of piles) count(groups, ends);
    for (let group = 0, start = 0; group < lists.length; group++) {
      const [held, length] = [lengths[group]!, ends[group]!];
      if (held > 0) all.set(lists[group]!.subarray(0, held), start);
      ends[group] = start + held;
      lists[group] = all.subarray(start, (start += length));
      lengths[group] = length;
    }
    for (const pile of piles) place(pile, ends, all);
  }

  private grow(group: number, length: number): void {
    const list = new Float64Array(Math.max(8, length, this.lists[group]!.length * 2));
    list.set(this.lists[group]!);
    this.lists[group] = list;
  }
}

const bytesOf = ({ buffer, byteOffset, length }: Float64Array, doubles = length): Uint8Array =>
  new Uint8Array(buffer, byteOffset, doubles * 8);

function count(groups: Int32Array, counts: Int32Array): void {
  for (let row = 0; row < groups.length; row++) counts[groups[row]!]!++;
}

function place({ groups, values }: Pile, ends: Int32Array, all: Float64Array): void {
  for (let row = 0; row < groups.length; row++) all[ends[groups[row]!]!++] = values[row]!;
}
