import { BATCH_ROWS, type ColumnBatch, type Vector } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import type { Attribute } from "../../expressions/expression.js";
import { grown } from "../../functions/aggregates/accumulators/accumulator.js";
import type { GroupLimitOperator } from "../../planner/physical/plan.js";
import { inRuns, keyColumns, positionsIn, type Stream } from "../batches/views.js";
import { GroupTable } from "../keys/group-table.js";

const MAX_BYTES = 32 * 2 ** 20;

/**
 * Drops each row that comes after `count` earlier rows of its group in the window's first sort key. Rows that it cannot
 * judge go through, and when there are too many groups it forgets them all, so it never drops one that is needed.
 */
export async function* groupLimit(
  stream: Stream,
  operator: GroupLimitOperator,
  input: readonly Attribute[],
): AsyncGenerator<ColumnBatch> {
  const [column] = positionsIn(input, [operator.key.value]);
  const begin = () => ({
    table: new GroupTable(keyColumns(input, operator.partitionBy)),
    leaders: new Leaders(operator),
  });
  let { table, leaders } = begin();
  for await (const run of inRuns(stream, BATCH_ROWS)) {
    for (const batch of run) {
      const groups = table.add(batch);
      yield gatherBatch(batch, leaders.admit(groups, table.size, batch.columns[column!]!));
    }
    if (table.bytes + table.size * operator.count * 8 > MAX_BYTES) ({ table, leaders } = begin());
  }
}

/** The `count` first keys of each group so far, in order. Descending keys are negated. */
class Leaders {
  private keys: Float64Array = new Float64Array(0);

  constructor(private readonly operator: GroupLimitOperator) {}

  /** The rows that are not behind all of their group's leaders. */
  admit(groups: Int32Array, groupCount: number, { values, valid }: Vector): Int32Array {
    const { count, dense, key } = this.operator;
    const keys = (this.keys = grown(this.keys, groupCount * count, Infinity));
    const sign = key.descending ? -1 : 1;
    const rows = new Int32Array(groups.length);
    let admitted = 0;
    for (let row = 0; row < groups.length; row++) {
      const stored = values[row];
      const value = typeof stored === "number" && (valid === null || valid[row] === 1) ? stored * sign : NaN;
      const first = groups[row]! * count;
      const last = first + count - 1;
      if (value > keys[last]!) continue;
      rows[admitted++] = row;
      if (!(value < keys[last]!)) continue;
      let at = last;
      while (at > first && keys[at - 1]! > value) at--;
      if (dense && at > first && keys[at - 1] === value) continue;
      for (let moved = last; moved > at; moved--) keys[moved] = keys[moved - 1]!;
      keys[at] = value;
    }
    return rows.subarray(0, admitted);
  }
}
