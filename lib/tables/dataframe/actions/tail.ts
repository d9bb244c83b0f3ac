import { countPartitions, runPartitions, transform } from "../../../core/rdd/primitives.js";
import { type ActionOptions, indices } from "../../../core/rdd/run.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { rowCount } from "../../operators/batches/views.js";
import { keepingLast, lastRows } from "../../operators/tasks/tail.js";
import { wholeNumber } from "../arguments.js";
import { execute } from "../execution.js";
import type { Query } from "../query.js";
import type { Untyped } from "../types/row.js";
import { objectsOf, zoneOf } from "./collect.js";

/** A tail that needs more rows asks this many times as many partitions. */
const GROWTH = 4;

/** Reads partitions from the last one backwards, until it has the rows. */
export async function tail(query: Query, given: unknown, options?: ActionOptions): Promise<Untyped[]> {
  const [count, zone] = [wholeNumber(given, "tail"), zoneOf(query)];
  const batches = await execute(query, "tail", options, async ({ execution, signal }) => {
    const [rdd, action] = [transform("tail", [execution.rdd], keepingLast(count)), { name: "tail", signal }];
    let found: ColumnBatch[] = [];
    for (
      let end = await countPartitions(rdd, action), step = 1;
      end > 0 && rowCount(found) < count;
      end -= step, step *= GROWTH
    ) {
      const partitions = indices(Math.min(step, end), Math.max(0, end - step));
      found = [...(await runPartitions(rdd, { ...action, partitions })).flat(), ...found];
    }
    return lastRows(found, count);
  });
  return objectsOf(query, batches, zone);
}
