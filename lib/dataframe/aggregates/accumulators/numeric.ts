import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { DOUBLE } from "../../../columns/types.js";
import type { Value } from "../../../columns/value.js";
import type { Accumulator } from "./accumulator.js";
import { FoldState, type Loop, type NumericFold } from "./fold-state.js";

/** A count and a sum. */
export const summing: NumericFold = {
  name: "sum",
  inputs: 1,
  width: 2,
  add(state, at, x) {
    state[at]!++;
    state[at + 1]! += x;
  },
  merge(state, at, other) {
    state[at]! += other[0]!;
    state[at + 1]! += other[1]!;
  },
};

/** An aggregate that is nothing but a fold. */
export class NumericAccumulator implements Accumulator {
  readonly stateTypes: readonly DataType[];
  readonly state: FoldState;
  private addLoop: Loop | undefined;
  private mergeLoop: Loop | undefined;

  constructor(
    fold: NumericFold,
    private readonly finish: (state: Float64Array, at: number) => Value,
  ) {
    this.stateTypes = new Array<DataType>(fold.width).fill(DOUBLE);
    this.state = new FoldState(fold);
  }

  reserve(groups: number): void {
    this.state.reserve(groups);
  }

  clear(group: number): void {
    this.state.clear(group);
  }

  allowsFold(): boolean {
    return true;
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    this.addLoop ??= FoldState.addLoop([this.state], inputs.slice(0, this.state.fold.inputs));
    this.addLoop(groups, inputs, from, to);
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    this.mergeLoop ??= this.state.mergeLoop();
    this.mergeLoop(groups, states, from, to);
  }

  states(from: number, to: number): Vector[] {
    return this.stateTypes.map((_, slot) => this.state.column(slot, from, to));
  }

  value(group: number): Value {
    return this.finish(this.state.numbers, this.state.at(group));
  }

  bytes(groups: number): number {
    return groups * this.state.fold.width * 12;
  }
}
