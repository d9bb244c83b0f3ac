import type { Statistics } from "hyparquet";
import type { Vector } from "../../../columns/batch.js";
import { comparatorFor } from "../../../columns/ordering.js";
import { isFloating } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import { valueAt } from "../../../columns/vector.js";
import type { LeafColumn } from "./layout.js";

type Bound = Statistics["min_value"];

/** The least and greatest values of a column chunk, by which readers skip row groups. */
export class Extremes {
  private min: Value = null;
  private max: Value = null;

  constructor(private readonly leaf: LeafColumn) {}

  /** The vector has no nulls. */
  add(vector: Vector): void {
    const { type } = this.leaf;
    const compare = comparatorFor(type);
    for (let row = 0; row < vector.values.length; row++) {
      const value = valueAt(vector, type, row);
      if (compare(value, this.max) > 0) this.max = value;
      if (this.min === null || compare(value, this.min) < 0) this.min = value;
    }
  }

  /** A chunk with a NaN gets no bounds, since readers disagree on where NaN belongs. */
  statistics(nulls: number): Statistics & { nan_count?: bigint } {
    const null_count = BigInt(nulls);
    if (this.max === null || Number.isNaN(this.max)) return { null_count };
    if (!isFloating(this.leaf.type))
      return { null_count, min_value: this.bound(this.min), max_value: this.bound(this.max) };
    // The format wants both zeros inside the bounds.
    return { null_count, min_value: Number(this.min) || -0, max_value: Number(this.max) || 0, nan_count: 0n };
  }

  /** A leaf's values are scalars. hyparquet takes a bigint decimal as unscaled, and knows bytes only as a Buffer. */
  private bound(value: Value): Bound {
    const { kind } = this.leaf.type;
    if (kind === "decimal") return BigInt(value as Integer);
    return kind === "binary" ? Buffer.from(value as Uint8Array) : (value as Bound);
  }
}
