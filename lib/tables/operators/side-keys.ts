import { countPartitions, runPartitions, transform } from "../../core/rdd/primitives.js";
import type { ActionOptions } from "../../core/rdd/run.js";
import type { ColumnBatch, Vector } from "../columns/batch.js";
import type { Attribute } from "../expressions/expression.js";
import type { PhysicalPlan } from "../planner/physical/plan.js";
import { keepOnly } from "../planner/physical/tree.js";
import { positionsIn, rowCount } from "./batches/views.js";
import type { Compiler } from "./compiler.js";
import { weighing } from "./tasks/broadcasts.js";

/** A filter changes the sizes of later shuffles, and so the order of rows. So this must not follow the memory. */
const MOST_BYTES = 64 * 2 ** 20;

/** One column of a join's side, for a runtime filter. Unless the driver has the rows already, this takes a job. */
export async function keysOfSide(
  compiler: Compiler,
  side: PhysicalPlan,
  key: Attribute,
  mostRows: number,
  options: ActionOptions,
): Promise<Vector[] | undefined> {
  const column = (batches: readonly ColumnBatch[], position: number): Vector[] | undefined =>
    rowCount(batches) <= mostRows ? batches.map(({ columns }) => columns[position]!) : undefined;
  const isOnDriver = side.kind === "broadcast" && side.mostBytes !== undefined;
  const held = isOnDriver ? (await compiler.sideOf(side, options)).batches() : undefined;
  if (held) return column(held, positionsIn(side.output, [key])[0]!);
  if (side.kind === "shuffleRead" && side.rows > mostRows) return undefined;

  const keys = compiler.rddOf(keepOnly(side, [key]));
  const action = { ...options, name: "runtime filter" };
  const room = Math.min(MOST_BYTES, (keys.context.conf.get("driver.maxResultSize") || Infinity) / 4);
  const share = room / (await countPartitions(keys, action));
  const weighed = transform("RuntimeFilter", [keys], weighing([key], { sent: share, most: share }));
  const parts = (await runPartitions(weighed, action)).flat().map(({ batches }) => batches);
  return parts.every((batches) => batches !== undefined) ? column(parts.flat(), 0) : undefined;
}
