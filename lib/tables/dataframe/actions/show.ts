import type { ActionOptions } from "../../../core/rdd/run.js";
import { batchToRows } from "../../columns/rows.js";
import { formatterFor } from "../../columns/value-text.js";
import { wholeNumber } from "../arguments.js";
import { collectBatches } from "../execution.js";
import type { Query } from "../query.js";
import { limit } from "../verbs/rows.js";
import { zoneOf } from "./collect.js";
import { drawRecords, drawTable } from "./table-text.js";

export interface ShowOptions extends ActionOptions {
  /** How many rows to print: 20 by default, or `Infinity` for all. */
  readonly rows?: number | undefined;
  /** The widest that a cell may be: `true`, the default, means 20, and `false` means no limit. */
  readonly truncate?: boolean | number | undefined;
  /** Prints each row as a list of its columns. */
  readonly vertical?: boolean | undefined;
}

export async function showString(
  query: Query,
  first: number | ShowOptions | undefined,
  second: boolean | number | ShowOptions | undefined,
  third: boolean | undefined,
): Promise<string> {
  const options: ShowOptions = {
    vertical: third,
    ...(typeof second === "object" ? second : { truncate: second }),
    // Spark also allows show(false).
    ...(typeof first === "object" ? first : typeof first === "boolean" ? { truncate: first } : { rows: first }),
  };
  const { rows: wanted = 20, truncate = true, vertical = false } = options;
  const width = typeof truncate === "boolean" ? (truncate ? 20 : 0) : wholeNumber(truncate, "show");
  const { names, cells, hasMore } = await firstCells(query, wanted, options);
  const room = query.host.context.conf.get("ui.tableWidth");
  const text = vertical ? drawRecords(names, cells, width) : drawTable(names, cells, width, room);
  return hasMore ? `${text}only showing top ${wanted} ${wanted === 1 ? "row" : "rows"}` : text;
}

/** The first rows, with each value as the text that `show` gives it. */
export async function firstCells(
  query: Query,
  wanted: number,
  options?: ActionOptions,
): Promise<{ names: string[]; cells: string[][]; hasMore: boolean }> {
  const shown = wanted === Infinity ? query : limit(query, wholeNumber(wanted, "show") + 1);
  const batches = await collectBatches(shown, "show", options);

  const { schema } = query;
  const formats = schema.map(({ type }) => formatterFor(type, zoneOf(query), "display"));
  const rows = batches.flatMap((batch) => batchToRows(schema, batch));
  const cells = rows.slice(0, wanted).map((row) => row.map((value, column) => formats[column]!(value)));
  return { names: schema.map((field) => field.name), cells, hasMore: rows.length > wanted };
}
