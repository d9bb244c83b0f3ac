import { comparatorFor } from "../../columns/ordering.js";
import { INT, isIntegral, LONG } from "../../columns/types.js";
import { valueAt } from "../../columns/vector.js";
import type { FrameBound, SortKey, WindowFrame } from "../../expressions/aggregate-call.js";
import { commonType } from "../../expressions/coercion.js";
import type { Environment } from "../../expressions/environment.js";
import type { Expression } from "../../expressions/expression.js";
import { call, cast, coerce } from "../../functions/calls/call.js";
import { evaluateConstant } from "../../functions/calls/evaluate.js";
import type { Located, Spans } from "./boundaries.js";
import { Cursor, type Pages } from "./pages.js";

/** What the evaluation of a window function works with. */
export interface WindowTask {
  readonly pages: Pages;
  readonly orderBy: readonly SortKey[];
  readonly environment: Environment;
  /** Has every page carry a computed column, and says where. Call it before any page is made. */
  store(expression: Expression): number;
  /** The same for the number of rows so far, the current one included, in which a stored column is not null. */
  storeCount(column: number): number;
}

type Edge = (located: Located) => Float64Array;

/** Gives a function to call on each page in turn, for the frames of its rows. An empty one ends where it starts. */
export function framer(task: WindowTask, { unit, start, end }: WindowFrame): (located: Located) => Spans {
  const [startsOf, endsOf] = [edge(task, unit, start, "starts"), edge(task, unit, end, "ends")];
  return (located) => {
    const starts = startsOf(located);
    const ends = endsOf(located).slice();
    for (let row = 0; row < ends.length; row++) if (ends[row]! < starts[row]!) ends[row] = starts[row]!;
    return { starts, ends };
  };
}

function edge(task: WindowTask, unit: WindowFrame["unit"], bound: FrameBound, side: keyof Spans): Edge {
  if (bound.kind === "unbounded") return ({ partitions }) => partitions[side];
  if (unit === "range") return "offset" in bound ? rangeEdge(task, bound, side) : ({ peers }) => peers[side];
  const offset = "offset" in bound ? Number(evaluateConstant(bound.offset, task.environment)) : 0;
  const shift = (bound.kind === "preceding" ? -offset : offset) + (side === "ends" ? 1 : 0);
  return ({ first, partitions: { starts, ends } }) =>
    starts.map((start, row) => Math.min(ends[row]!, Math.max(start, first + row + shift)));
}

/** Walks a position forward to where the sort key reaches the current row's, plus or minus the offset. */
function rangeEdge(task: WindowTask, bound: Extract<FrameBound, { offset: Expression }>, side: keyof Spans): Edge {
  const { value, descending, nullsFirst } = task.orderBy[0]!;
  const key = isIntegral(value.type) ? coerce(value, LONG) : value;
  const offset = key.type.kind === "date" && isIntegral(bound.offset.type) ? cast(bound.offset, INT) : bound.offset;
  const limit = call((bound.kind === "following") === descending ? "-" : "+", [key, offset]);
  const type = commonType([key.type, limit.type]) ?? key.type;
  const keys = new Cursor(task.pages, task.store(coerce(key, type)));
  const limits = task.store(coerce(limit, type));
  const compare = comparatorFor(type);
  let position = 0;
  return ({ page, partitions, peers }) =>
    partitions.starts.map((start, row) => {
      const wanted = valueAt(page.columns[limits]!, type, row);
      if (wanted === null) return peers[side][row]!;
      for (position = Math.max(position, start); position < partitions.ends[row]!; position++) {
        const at = keys.seek(position);
        const met = valueAt(keys.vector, type, at);
        const sign = met === null ? (nullsFirst ? -1 : 1) : compare(met, wanted) * (descending ? -1 : 1);
        if (side === "starts" ? sign >= 0 : sign > 0) break;
      }
      return position;
    });
}
