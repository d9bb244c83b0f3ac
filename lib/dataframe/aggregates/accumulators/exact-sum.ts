import { isInt32Array } from "node:util/types";
import type { Vector } from "../../../columns/batch.js";
import { add } from "../../../columns/integer.js";
import { DOUBLE, LONG } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import { vectorOf } from "../../../columns/vector.js";
import type { Accumulator } from "./accumulator.js";
import { FoldState, type Loop } from "./fold-state.js";
import { summing } from "./numeric.js";

const { MAX_SAFE_INTEGER } = Number;

/**
 * Sums integers of any size: longs, unscaled decimals, intervals. A group's sum stays in a double while that is
 * exact, and only what would overflow moves to a bigint beside it.
 */
export class ExactSum implements Accumulator {
  readonly stateTypes = [DOUBLE, LONG];
  /** The count and the small part of the sum, for each group. */
  readonly state = new FoldState(summing);
  private readonly carries: (Integer | undefined)[] = [];
  /** No small part is further from 0 than this. */
  private bound = 0;
  private intLoop: Loop | undefined;

  /** `finish` sees only groups that have rows, and checks the result against its type. */
  constructor(private readonly finish: (sum: Integer, count: number) => Value) {}

  reserve(groups: number): void {
    this.state.reserve(groups);
  }

  clear(group: number): void {
    this.state.clear(group);
    if (group < this.carries.length) this.carries[group] = undefined;
  }

  allowsFold(inputs: readonly Vector[], rows: number): boolean {
    return isInt32Array(inputs[0]!.values) && this.hasRoomFor(rows * 2 ** 31);
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    if (this.allowsFold(inputs, to - from)) {
      return (this.intLoop ??= FoldState.addLoop([this.state], [inputs[0]!]))(groups, inputs, from, to);
    }
    const [state, values] = [this.state.numbers, integersOf(inputs[0]!)];
    this.bound = Infinity;
    for (let row = from; row < to; row++) {
      const at = this.state.at(groups[row]!);
      const value = values[row]!;
      state[at]!++;
      const sum = typeof value === "number" ? state[at + 1]! + value : Infinity;
      if (Math.abs(sum) <= MAX_SAFE_INTEGER) state[at + 1] = sum;
      else this.carry(groups[row]!, value);
    }
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    this.add(groups, [states[1]!], from, to);
    const state = this.state.numbers;
    const counts = states[0]!.values as Float64Array; // By `stateTypes`.
    for (let row = from; row < to; row++) state[this.state.at(groups[row]!)]! += counts[row]! - 1;
  }

  states(from: number, to: number): Vector[] {
    const counts = this.state.column(0, from, to);
    if (this.carries.length === 0) return [counts, this.state.column(1, from, to)];
    const sums = Array.from({ length: to - from }, (_, i) => this.sum(from + i));
    return [counts, vectorOf(LONG, sums)];
  }

  value(group: number): Value {
    const count = this.state.numbers[this.state.at(group)]!;
    return count === 0 ? null : this.finish(this.sum(group), count);
  }

  bytes(groups: number): number {
    return groups * 24;
  }

  /** Whether any group can grow by this much and stay exact, so that the rows need no check. */
  private hasRoomFor(growth: number): boolean {
    // Looking at every group is worth it once in millions of rows, but not at each batch.
    if (this.bound <= MAX_SAFE_INTEGER && this.bound + growth > MAX_SAFE_INTEGER) {
      const { numbers, stride } = this.state;
      let most = 0;
      for (let at = this.state.at(0) + 1; at < numbers.length; at += stride)
        most = Math.max(most, Math.abs(numbers[at]!));
      this.bound = most;
    }
    return (this.bound += growth) <= MAX_SAFE_INTEGER;
  }

  private sum(group: number): Integer {
    const small = this.state.numbers[this.state.at(group) + 1]!;
    return group < this.carries.length ? add(small, this.carries[group] ?? 0) : small;
  }

  private carry(group: number, value: Integer): void {
    this.carries[group] = add(this.sum(group), value);
    this.state.numbers[this.state.at(group) + 1] = 0;
  }
}

const integersOf = (vector: Vector) => vector.values as ArrayLike<Integer>; // By the table on `Vector`.
