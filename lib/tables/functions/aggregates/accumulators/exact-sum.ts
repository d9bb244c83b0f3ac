import { isFloat64Array, isInt32Array } from "node:util/types";
import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { add } from "../../../columns/integer.js";
import { DOUBLE, LONG } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import { vectorOf } from "../../../columns/vector.js";
import { type Accumulator, grown } from "./accumulator.js";
import { suitsLanes, sumInLanes } from "./lanes.js";
import { addLoop, counting, type Loop, NO_SUM, NumericAccumulator, summing, sumsOf } from "./numeric.js";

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
  private flaggedIntLoop: Loop | undefined;

  /**
   * @param finish Sees only groups that have rows, and checks the result against its type.
   * @param unchangedBelow `finish` gives back any sum whose magnitude is less than this.
   */
  constructor(
    private readonly finish: (sum: Integer, group: number) => Value,
    private readonly unchangedBelow = 0,
  ) {}

  reserve(groups: number): void {
    this.state = grown(this.state, groups, NO_SUM);
  }

  clear(group: number): void {
    this.state[group] = NO_SUM;
    if (group < this.carries.length) this.carries[group] = undefined;
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    const { values } = inputs[0]!;
    if (isInt32Array(values) && this.hasRoomFor((to - from) * 2 ** 31)) {
      return (this.intLoop ??= addLoop(summing, inputs))(this.state, groups, inputs, from, to);
    }
    const totals = isFloat64Array(values) && suitsLanes(this.state, to - from) && sumInLanes(groups, values, from, to);
    if (totals) this.addTotals(totals);
    else this.addChecked(groups, inputs[0]!, null, from, to);
  }

  addFlagged(groups: Int32Array, inputs: readonly Vector[], flags: Uint8Array): void {
    if (isInt32Array(inputs[0]!.values) && this.hasRoomFor(groups.length * 2 ** 31)) {
      (this.flaggedIntLoop ??= addLoop(summing, inputs, true))(this.state, groups, inputs, 0, groups.length, flags);
    } else this.addChecked(groups, inputs[0]!, flags, 0, groups.length);
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    this.addChecked(groups, states[0]!, states[0]!.valid, from, to);
  }

  states(from: number, to: number): Vector[] {
    if (this.carries.length === 0) return [sumsOf(this.state, from, to)];
    const sums = Array.from({ length: to - from }, (_, i) => this.sum(from + i));
    return [vectorOf(LONG, sums)];
  }

  value(group: number): Value {
    const sum = this.sum(group);
    return sum === null ? null : this.finish(sum, group);
  }

  values(from: number, to: number): Vector | undefined {
    const { state, unchangedBelow } = this;
    if (this.carries.length > 0 || unchangedBelow === 0) return undefined;
    for (let group = from; group < to; group++) if (Math.abs(state[group]!) >= unchangedBelow) return undefined;
    return sumsOf(state, from, to);
  }

  bytes(groups: number): number {
    return groups * 12;
  }

  private addChecked(groups: Int32Array, input: Vector, valid: Vector["valid"], from: number, to: number): void {
    const { state } = this;
    const values = input.values as ArrayLike<Integer>; // By the table on `Vector`.
    this.bound = Infinity;
    for (
      let row = isFloat64Array(values) ? addWhileExact(state, groups, values, valid, from, to) : from;
      row < to;
      row++
    ) {
      if (valid === null || valid[row] === 1) this.addOne(groups[row]!, values[row]!);
    }
  }

  private addTotals(totals: Float64Array): void {
    this.bound = Infinity;
    for (let group = 0; group < this.state.length; group++) {
      if (!Object.is(totals[group], NO_SUM)) this.addOne(group, totals[group]!);
    }
  }

  private addOne(group: number, value: Integer): void {
    const sum = typeof value === "number" ? this.state[group]! + (value + 0) : Infinity;
    if (Math.abs(sum) <= MAX_SAFE_INTEGER) this.state[group] = sum;
    else this.carry(group, value);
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

/** Gives the first row whose sum would not be exact, or `to`. No bigint comes here, so nothing is boxed. */
function addWhileExact(
  state: Float64Array,
  groups: Int32Array,
  values: Float64Array,
  valid: Uint8Array | null,
  from: number,
  to: number,
): number {
  for (let row = from; row < to; row++) {
    if (valid !== null && valid[row] === 0) continue;
    const group = groups[row]!;
    const sum = state[group]! + (values[row]! + 0);
    if (Math.abs(sum) >= 2 ** 53) return row;
    state[group] = sum;
  }
  return to;
}

/** An exact sum, with the count of its rows beside it. */
export class ExactMean implements Accumulator {
  readonly stateTypes = [LONG, DOUBLE];
  private readonly sums: ExactSum;
  private readonly counts = new NumericAccumulator(counting);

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

  addFlagged(groups: Int32Array, inputs: readonly Vector[], flags: Uint8Array): void {
    for (const part of [this.sums, this.counts]) part.addFlagged(groups, inputs, flags);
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
