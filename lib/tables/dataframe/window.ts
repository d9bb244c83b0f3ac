import type { BoundSyntax, WindowSyntax } from "../planner/syntax/tree.js";
import { columnList, sortList } from "./arguments.js";
import { invalidArgument } from "./invalid-argument.js";
import { literalOf } from "./syntax.js";
import type { Carried, NullIfEmpty, typing } from "./types/markers.js";
import type { ColumnOrName, Many, NeedsIn, SortKey } from "./types/operands.js";
import type { Untyped } from "./types/row.js";

/** Says which rows a window function sees from each row. Start one from `Window`, and give it to `over`. */
export class WindowSpec<Rules = Untyped> {
  declare readonly [typing]: { window: Carried<Rules> };

  /** @internal */
  constructor(
    /** @internal */
    readonly syntax: WindowSyntax,
  ) {}

  /** A row sees only the rows that agree with it on these columns. */
  partitionBy<const C extends Many<ColumnOrName>>(...columns: C): WindowSpec<Rules | NeedsIn<C>> {
    return new WindowSpec({ ...this.syntax, partitionBy: columnList(columns, "partitionBy") });
  }

  /** Orders each partition. Unless a frame says otherwise, a row then sees those up to itself and its ties. */
  orderBy<const C extends Many<SortKey>>(...keys: C): WindowSpec<Rules | NeedsIn<C>> {
    return new WindowSpec({ ...this.syntax, orderBy: sortList(keys, "orderBy") });
  }

  /** A frame of rows, counted from the current one: `rowsBetween(-2, 0)` is this row and the two before it. */
  rowsBetween<Start extends number, End extends number>(start: Start, end: End): WindowSpec<Rules | Gap<Start, End>> {
    return this.#framed("rows", start, end);
  }

  /** A frame of the rows whose sort key is within these distances of the current row's. */
  rangeBetween<Start extends number, End extends number>(start: Start, end: End): WindowSpec<Rules | Gap<Start, End>> {
    return this.#framed("range", start, end);
  }

  #framed(unit: "rows" | "range", start: number, end: number): WindowSpec<never> {
    if (typeof start !== "number" || typeof end !== "number" || !(start <= end)) {
      throw invalidArgument(`${unit}Between`, "two numbers, the smaller first", [start, end]);
    }
    return new WindowSpec({ ...this.syntax, frame: { unit, start: bound(start), end: bound(end) } });
  }
}

/** A frame that starts after the current row, or ends before it, can be empty. */
type Gap<Start extends number, End extends number> = `${End}` extends `-${string}`
  ? NullIfEmpty
  : number extends Start
    ? never
    : `${Start}` extends `-${string}` | "0"
      ? never
      : NullIfEmpty;

function bound(offset: number): BoundSyntax {
  if (offset === 0) return { kind: "current" };
  if (Math.abs(offset) >= Number.MAX_SAFE_INTEGER) return { kind: "unbounded" };
  return { kind: offset < 0 ? "preceding" : "following", offset: literalOf(Math.abs(offset)) };
}

/**
 * The window of all rows, from which narrower ones are made. A window function shuffles the rows by the window's
 * `partitionBy` columns. Without any, all the rows go to one partition.
 *
 * @example
 * const byFare = Window.partitionBy("zone").orderBy(col("fare").desc());
 * await trips.withColumn("place", rank().over(byFare)).filter(col("place").eq(1)).count(); // 2
 */
export const Window: WindowSpec<never> & {
  readonly unboundedPreceding: number;
  readonly currentRow: 0;
  readonly unboundedFollowing: number;
} = Object.assign(new WindowSpec<never>({ partitionBy: [], orderBy: [] }), {
  unboundedPreceding: -Infinity,
  currentRow: 0 as const,
  unboundedFollowing: Infinity,
});
