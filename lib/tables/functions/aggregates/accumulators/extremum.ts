import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { type Comparator, comparatorFor } from "../../../columns/ordering.js";
import { layoutOf } from "../../../columns/types.js";
import { valueBytes } from "../../../columns/value-bytes.js";
import type { Integer, Value } from "../../../columns/value.js";
import { valueAt, vectorOf } from "../../../columns/vector.js";
import type { Accumulator } from "./accumulator.js";

/** The least or the greatest value. Of equal ones it keeps the first. */
export class Extremum implements Accumulator {
  readonly stateTypes: readonly DataType[];
  private readonly best: Value[] = [];
  private heldBytes = 0;
  private readonly compare: Comparator;
  private readonly numeric: boolean;

  constructor(
    private readonly type: DataType,
    private readonly greatest: boolean,
  ) {
    this.stateTypes = [type];
    this.compare = comparatorFor(type);
    this.numeric = ["int32", "float64", "integer"].includes(layoutOf(type));
  }

  reserve(groups: number): void {
    while (this.best.length < groups) this.best.push(null);
  }

  clear(group: number): void {
    this.replace(group, null);
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    const input = inputs[0]!;
    if (this.numeric && input.valid === null) {
      // Both hold numbers, by the layout.
      const keep = this.greatest ? keepGreatest : keepLeast;
      return keep(this.best as (Integer | null)[], groups, input.values as ArrayLike<Integer>, from, to);
    }
    const sign = this.greatest ? 1 : -1;
    for (let row = from; row < to; row++) {
      const value = valueAt(input, this.type, row);
      const best = this.best[groups[row]!] ?? null;
      if (value === null || value === best) continue;
      if (best === null || this.compare(value, best) * sign > 0) this.replace(groups[row]!, value);
    }
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    this.add(groups, states, from, to);
  }

  states(from: number, to: number): Vector[] {
    return [vectorOf(this.type, this.best.slice(from, to))];
  }

  value(group: number): Value {
    return this.best[group] ?? null;
  }

  bytes(groups: number): number {
    return groups * 24 + this.heldBytes;
  }

  private replace(group: number, value: Value): void {
    this.heldBytes += valueBytes(value) - valueBytes(this.best[group] ?? null);
    this.best[group] = value;
  }
}

// NaN is greater than every number, and is the only value that differs from itself.

function keepLeast(best: (Integer | null)[], groups: Int32Array, values: ArrayLike<Integer>, from: number, to: number) {
  for (let row = from; row < to; row++) {
    const value = values[row]!;
    const least = best[groups[row]!] as Integer | null;
    if (least === null || value < least || least !== least) best[groups[row]!] = value;
  }
}

function keepGreatest(
  best: (Integer | null)[],
  groups: Int32Array,
  values: ArrayLike<Integer>,
  from: number,
  to: number,
) {
  for (let row = from; row < to; row++) {
    const value = values[row]!;
    const greatest = best[groups[row]!] as Integer | null;
    if (greatest === null || value > greatest || value !== value) best[groups[row]!] = value;
  }
}
