import { type Content, h, type Markup } from "../../../core/pictures/markup.js";
import { grouped } from "../../../core/pictures/wording.js";
import type { Visit } from "../run.js";
import { link } from "./blocks.js";

export interface Column<T> {
  readonly title: string;
  readonly cell: (row: T) => Content;
  /** For a column of numbers: it is set to the right, and can be sorted by this, greatest first. */
  readonly value?: (row: T) => number;
  /** Leaves the column out if it is 0 in every row. */
  readonly isOptional?: boolean;
}

const PAGE_ROWS = 100;

const shownOf = <T>(columns: readonly Column<T>[], rows: readonly T[]): Column<T>[] =>
  columns.filter(({ isOptional, value }) => !isOptional || rows.some((row) => value!(row) > 0));

function draw<T>(columns: readonly Column<T>[], rows: readonly T[], titleOf: (column: Column<T>) => Content): Markup {
  const styleOf = ({ value }: Column<T>) => ({ class: value && "number" });
  const head = h(
    "tr",
    columns.map((column) => h("th", styleOf(column), titleOf(column))),
  );
  const body = rows.map((row) =>
    h(
      "tr",
      columns.map((column) => h("td", styleOf(column), column.cell(row))),
    ),
  );
  return h("div.scroll", h("table", h("thead", head), h("tbody", body)));
}

export const table = <T>(columns: readonly Column<T>[], rows: readonly T[]): Markup =>
  draw(shownOf(columns, rows), rows, ({ title }) => title);

/** The rows on the page that a visit asks for, and the links to the other pages. */
export function paged<T>(
  { query, isExport }: Visit,
  route: string,
  rows: readonly T[],
  size = PAGE_ROWS,
): [T[], Content] {
  const pages = Math.max(1, Math.ceil(rows.length / size));
  const page = Math.min(pages, Math.max(1, Math.floor(Number(query.get("page"))) || 1));
  const to = (other: number, text: string): Content =>
    !isExport &&
    other >= 1 &&
    other <= pages &&
    other !== page &&
    link(`${route}?${new URLSearchParams({ ...Object.fromEntries(query), page: String(other) })}`, text);
  const [from, end] = [(page - 1) * size, Math.min(rows.length, page * size)];
  const range = h("span", `${grouped(from + 1)} to ${grouped(end)} of ${grouped(rows.length)}`);
  const pager = h("p.pager", range, to(1, "First"), to(page - 1, "Previous"), to(page + 1, "Next"), to(pages, "Last"));
  return [rows.slice(from, end), pages > 1 && pager];
}

/** A table of any length: it comes a page at a time, and the reader can sort it. A page has room for only one. */
export function longTable<T>(visit: Visit, route: string, columns: readonly Column<T>[], rows: readonly T[]): Content {
  const sort = columns.find(({ title, value }) => value && title === visit.query.get("sort"));
  const sorted = sort ? rows.toSorted((a, b) => sort.value!(b) - sort.value!(a)) : rows;
  const [shown, pager] = paged(visit, route, sorted);
  const titleOf = (column: Column<T>): Content => {
    if (visit.isExport || !column.value) return column.title;
    if (column === sort) return link(route, column.title, " ↓");
    return link(`${route}?${new URLSearchParams({ sort: column.title })}`, column.title);
  };
  return [draw(shownOf(columns, rows), shown, titleOf), pager];
}
