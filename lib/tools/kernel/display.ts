/** How a value looks in a notebook: as text, and for Lineal's own classes also as HTML or SVG. */
import { inspect } from "node:util";
import { h, render } from "../../core/pictures/markup.js";
import { RDD } from "../../core/rdd/rdd.js";
import { firstCells } from "../../tables/dataframe/actions/show.js";
import { drawTable } from "../../tables/dataframe/actions/table-text.js";
import { DataFrame } from "../../tables/dataframe/dataframe.js";
import { isExplanation } from "../shell/sql-script.js";

/** The same thing in several forms, by media type. */
export type Bundle = Readonly<Record<string, unknown>>;

/** A value can say for itself how it looks. Deno's kernel began this convention, and plotting packages follow it. */
const OWN_LOOK = Symbol.for("Jupyter.display");
const ROWS = 20;
const LONGEST_CELL = 200;
const NUMERIC = /^(?:tinyint|smallint|int|bigint|float|double|decimal)\b/;

export async function bundleOf(value: unknown): Promise<Bundle> {
  if (value instanceof RDD) return { "text/plain": value.toDebugString(), "image/svg+xml": value.toSvg() };
  if (value instanceof DataFrame) return table(await value.ready());
  const own: unknown = typeof value === "object" && value !== null ? Reflect.get(value, OWN_LOOK) : undefined;
  return { "text/plain": inspect(value), ...(typeof own === "function" && ((await own.call(value)) as Bundle)) };
}

async function table(frame: DataFrame): Promise<Bundle> {
  const { query, dtypes } = frame;
  const { names, cells, hasMore } = await firstCells(query, ROWS);
  if (isExplanation(frame)) return { "text/plain": cells.join("\n") };
  const style = (column: number): string => `text-align:${NUMERIC.test(dtypes[column]![1]) ? "right" : "left"}`;
  const short = (text: string): string => (text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text);
  const heading = dtypes.map(([name, type], column) =>
    h("th", { style: style(column) }, name, h("small", { style: "display:block;font-weight:normal" }, short(type))),
  );
  const rows = cells.map((row) =>
    h(
      "tr",
      row.map((cell, column) => h("td", { style: style(column) }, short(cell))),
    ),
  );
  const note = hasMore && `Only the first ${ROWS} rows are shown.`;
  return {
    "text/plain": drawTable(names, cells, LONGEST_CELL) + (note || ""),
    // The class keeps Jupyter from reading what stands between two dollar signs as a formula.
    "text/html": render([
      h("table.tex2jax_ignore.mathjax_ignore", h("thead", h("tr", heading)), h("tbody", rows)),
      note && h("p", note),
    ]),
  };
}
