import { isInt32Array } from "node:util/types";
import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { add } from "../../../columns/integer.js";
import { DOUBLE, LONG } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import { vectorOf } from "../../../columns/vector.js";
import { type Accumulator, grown } from "./accumulator.js";
import { addLoop, counter, counting, type Loop, NO_SUM, strided, summing } from "./numeric.js";

const { MAX_SAFE_INTEGER } = Number;

/**
 * Sums integers of any size: longs, unscaled decimals, intervals. A group's sum stays in a double while that is
 * exact, and only what would overflow moves to a bigint beside it.
 */
export class ExactSum implements Accumulator {
  readonly stateTypes: readonly DataType[] = [LONG];
  /** The small part of each group's sum, or `NO_SUM`. */
  private state: Float64Array = new Float64Array(0);
  private readonly carries: (Integer | undefined)[] = [];
  /** No small part is further from 0 than this. */
  private bound = 0;
  private intLoop: Loop | undefined;

  /** `finish` sees only groups that have rows, and checks the result against its type. */
  constructor(private readonly finish: (sum: Integer, group: number) => Value) {}

  reserve(groups: number): void {
    this.state = grown(this.state, groups, NO_SUM);
  }

  clear(group: number): void {
    this.state[group] = NO_SUM;
    if (group < this.carries.length) this.carries[group] = undefined;
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    if (isInt32Array(inputs[0]!.values) && this.hasRoomFor((to - from) * 2 ** 31)) {
      (this.intLoop ??= addLoop(summing, inputs))(this.state, groups, inputs, from, to);
    } else this.addChecked(groups, inputs[0]!, null, from, to);
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    this.addChecked(groups, states[0]!, states[0]!.valid, from, to);
  }

  states(from: number, to: number): Vector[] {
    if (this.carries.length === 0 && !hasEmpty(this.state, from, to)) return [strided(this.state, 1, 0, from, to)];
    const sums = Array.from({ length: to - from }, (_, i) => this.sum(from + i));
    return [vectorOf(LONG, sums)];
  }

  value(group: number): Value {
    const sum = this.sum(group);
    return sum === null ? null : this.finish(sum, group);
  }

  bytes(groups: number): number {
    return groups * 12;
  }

  private addChecked(groups: Int32Array, input: Vector, valid: Vector["valid"], from: number, to: number): void {
    const { state } = this;
    const values = input.values as ArrayLike<Integer>; // By the table on `Vector`.
    this.bound = Infinity;
    for (let row = from; row < to; row++) {
      if (valid !== null && valid[row] === 0) continue;
      const group = groups[row]!;
      const value = values[row]!;
      const sum = typeof value === "number" ? state[group]! + (value + 0) : Infinity;
      if (Math.abs(sum) <= MAX_SAFE_INTEGER) state[group] = sum;
      else this.carry(group, value);
    }
  }

  /** Whether any group can grow by this much and stay exact, so that the rows need no check. */
  private hasRoomFor(growth: number): boolean {
    // Looking at every group is worth it once in millions of rows, but not at each batch.
    if (this.bound <= MAX_SAFE_INTEGER && this.bound + growth > MAX_SAFE_INTEGER) {
      this.bound = this.state.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
    }
    return (this.bound += growth) <= MAX_SAFE_INTEGER;
  }

  private sum(group: number): Integer | null {
    const small = this.state[group]!;
    if (Object.is(small, NO_SUM)) return null;
    return group < this.carries.length ? add(small, this.carries[group] ?? 0) : small;
  }

  private carry(group: number, value: Integer): void {
    this.carries[group] = add(this.sum(group) ?? 0, value);
    this.state[group] = 0;
  }
}

function hasEmpty(sums: Float64Array, from: number, to: number): boolean {
  for (let group = from; group < to; group++) if (Object.is(sums[group], NO_SUM)) return true;
  return false;
}

/** An exact sum, with the count of its rows beside it. */
export class ExactMean implements Accumulator {
  readonly stateTypes = [LONG, DOUBLE];
  private readonly sums: ExactSum;
  private readonly counts = counter(counting);

  constructor(finish: (sum: Integer, count: number) => Value) {
    this.sums = new ExactSum((sum, group) => finish(sum, Number(this.counts.value(group))));
  }

  reserve(groups: number): void {
    for (const part of [this.sums, this.counts]) part.reserve(groups);
  }

  clear(group: number): void {
    for (const part of [this.sums, this.counts]) part.clear(group);
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    for (const part of [this.sums, this.counts]) part.add(groups, inputs, from, to);
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    [this.sums, this.counts].forEach((part, i) => part.merge(groups, [states[i]!], from, to));
  }

  states(from: number, to: number): Vector[] {
    return [...this.sums.states(from, to), ...this.counts.states(from, to)];
  }

  value(group: number): Value {
    return this.sums.value(group);
  }

  bytes(groups: number): number {
    return this.sums.bytes(groups) + this.counts.bytes(groups);
  }
}
