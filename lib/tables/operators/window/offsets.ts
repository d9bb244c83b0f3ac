import type { Vector } from "../../columns/batch.js";
import { VectorBuilder } from "../../columns/vector-builder.js";
import { valueAt } from "../../columns/vector.js";
import type { OffsetDefinition } from "../../functions/aggregates/definition.js";
import type { WindowCall } from "../../planner/physical/plan.js";
import type { Located } from "./boundaries.js";
import { framer, type WindowTask } from "./frames.js";
import { Cursor } from "./pages.js";

/** `lag`, `lead` and `nth_value`: gives a function to call on each page in turn. */
export function offsetEvaluator(
  task: WindowTask,
  call: WindowCall,
  definition: OffsetDefinition,
): (located: Located) => Vector {
  const { type } = call;
  const distance = definition.distance(call);
  const column = task.store(call.args[0]!);
  const fallback = call.args[2] && task.store(call.args[2]);
  const values = new Cursor(task.pages, column);
  const framesOf = definition.origin === "frame" ? framer(task, call.frame) : undefined;
  const skipsNulls = call.ignoreNulls && (framesOf !== undefined || distance !== 0);
  const step = skipsNulls
    ? skippingNulls(task, column, distance, framesOf === undefined)
    : (origin: number) => origin + distance;

  return (located) => {
    const { page, first } = located;
    const { starts, ends } = framesOf?.(located) ?? located.partitions;
    const builder = new VectorBuilder(type, page.length);
    for (let row = 0; row < page.length; row++) {
      const position = step(framesOf ? starts[row]! : first + row);
      if (position >= starts[row]! && position < ends[row]!) {
        const at = values.seek(position);
        builder.append(valueAt(values.vector, type, at));
      } else builder.append(fallback === undefined ? null : valueAt(page.columns[fallback]!, type, row));
    }
    return builder.finish();
  };
}

/** Moves a distance from an origin, counting only rows that are not null. Origins must never fall. */
function skippingNulls(
  task: WindowTask,
  column: number,
  distance: number,
  fromRow: boolean,
): (origin: number) => number {
  const counts = task.storeCount(column);
  const [here, there] = [new Cursor(task.pages, counts), new Cursor(task.pages, counts)];
  const countBefore = (position: number): number => (position === 0 ? 0 : here.numberAt(position - 1));
  return (origin) => {
    const earlier = fromRow && distance > 0 ? countBefore(origin + 1) + distance - 1 : countBefore(origin) + distance;
    return earlier < 0 ? -1 : there.firstAbove(earlier);
  };
}
