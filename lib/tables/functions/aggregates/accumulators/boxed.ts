import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import type { Value } from "../../../columns/value.js";
import { valueAt, vectorOf } from "../../../columns/vector.js";
import type { Accumulator } from "./accumulator.js";

/** An aggregate whose state is an object that is changed in place. */
export interface BoxedFold<S> {
  readonly inputTypes: readonly DataType[];
  readonly stateType: DataType;
  empty(): S;
  /** `inputs` is reused for the next row. */
  add(state: S, inputs: readonly Value[]): void;
  /** `saved` comes from `save`. */
  merge(state: S, saved: never): void;
  /** A copy that later changes leave alone. */
  save(state: S): Value;
  value(state: S): Value;
  /** Must take constant time. */
  bytes(state: S): number;
}

/** The general accumulator: one object for each group that has seen a row. */
export class BoxedAccumulator<S> implements Accumulator {
  readonly stateTypes: readonly DataType[];
  private readonly boxes: (S | undefined)[] = [];
  private readonly row: Value[] = [];
  private heldBytes = 0;

  constructor(private readonly fold: BoxedFold<S>) {
    this.stateTypes = [fold.stateType];
  }

  reserve(groups: number): void {
    while (this.boxes.length < groups) this.boxes.push(undefined);
  }

  clear(group: number): void {
    const box = this.boxes[group];
    if (box !== undefined) this.heldBytes -= this.fold.bytes(box);
    this.boxes[group] = undefined;
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    const { fold } = this;
    for (let row = from; row < to; row++) {
      for (let i = 0; i < fold.inputTypes.length; i++) this.row[i] = valueAt(inputs[i]!, fold.inputTypes[i]!, row);
      const box = this.take(groups[row]!);
      fold.add(box, this.row);
      this.heldBytes += fold.bytes(box);
    }
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    const { fold } = this;
    for (let row = from; row < to; row++) {
      const saved = valueAt(states[0]!, fold.stateType, row);
      if (saved === null) continue;
      const box = this.take(groups[row]!);
      fold.merge(box, saved as never); // Each fold knows the shape that it saved.
      this.heldBytes += fold.bytes(box);
    }
  }

  states(from: number, to: number): Vector[] {
    const saved = this.boxes.slice(from, to).map((box) => (box === undefined ? null : this.fold.save(box)));
    return [vectorOf(this.fold.stateType, saved)];
  }

  value(group: number): Value {
    return this.fold.value(this.boxes[group] ?? this.fold.empty());
  }

  bytes(groups: number): number {
    return groups * 12 + this.heldBytes;
  }

  /** The group's box, left out of `heldBytes` until the caller has changed it. */
  private take(group: number): S {
    const box = this.boxes[group];
    if (box === undefined) return (this.boxes[group] = this.fold.empty());
    this.heldBytes -= this.fold.bytes(box);
    return box;
  }
}
