import type { Vector } from "../../columns/batch.js";
import { gather } from "../../columns/gather.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { literal } from "../../expressions/constructors.js";
import type { Expression } from "../../expressions/expression.js";
import type { Accumulator } from "../../functions/aggregates/accumulators/accumulator.js";
import { aggregateOf, readsOf } from "../../functions/aggregates/registry.js";
import { call as callFunction } from "../../functions/calls/call.js";
import { rowsWhere } from "../batches/views.js";

/** How one aggregate gets its rows: which columns to compute for it, and which rows of them count. */
export class Feed {
  /** The aggregate's inputs, and then its FILTER if it has one. */
  readonly expressions: readonly Expression[];
  private readonly required: number;

  constructor(readonly call: AggregateCall) {
    const { inputs, required } = readsOf(call);
    const { filter } = call;
    // A row that the filter rejects must not raise an error in an argument.
    const guarded = (input: Expression): Expression =>
      input.kind === "attribute" || input.kind === "literal"
        ? input
        : callFunction("if", [filter!, input, literal(null, input.type)]);
    this.expressions = filter ? [...inputs.map(guarded), filter] : inputs;
    this.required = required;
  }

  accumulator(): Accumulator {
    return aggregateOf(this.call).accumulator(this.call);
  }

  /** A flag for each row that counts, or null if all do. */
  counted(vectors: readonly Vector[]): Uint8Array | null {
    const masks = vectors.slice(0, this.required).map(({ valid }) => valid);
    if (this.call.filter) masks.push(vectors.at(-1)!.values as Uint8Array, vectors.at(-1)!.valid); // It is a boolean.
    return masks.reduce((all, mask) => (all === null || mask === null ? (all ?? mask) : both(all, mask)), null);
  }

  /** Adds the rows that count, each to its group. */
  pour(accumulator: Accumulator, groups: Int32Array, vectors: readonly Vector[]): void {
    const counted = this.counted(vectors);
    if (counted === null) return accumulator.add(groups, vectors, 0, groups.length);
    if (accumulator.addFlagged) return accumulator.addFlagged(groups, vectors, counted);
    const rows = rowsWhere(counted, 1);
    const kept = new Int32Array(rows.length);
    for (let i = 0; i < rows.length; i++) kept[i] = groups[rows[i]!]!;
    const inputs = vectors.slice(0, this.call.filter ? -1 : undefined);
    const present = inputs.map((vector, i) => gather(i < this.required ? { ...vector, valid: null } : vector, rows));
    accumulator.add(kept, present, 0, rows.length);
  }
}

function both(a: Uint8Array, b: Uint8Array): Uint8Array {
  const result = new Uint8Array(a.length);
  for (let row = 0; row < result.length; row++) result[row] = a[row]! & b[row]!;
  return result;
}
