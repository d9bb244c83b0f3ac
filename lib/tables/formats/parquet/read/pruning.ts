/** Finds the rows that a scan's filters may let through, from what a file says of its row groups and pages. */
import type { FileInfo } from "../../../../base/files/contract.js";
import type { DataType } from "../../../columns/data-type.js";
import type { Value } from "../../../columns/value.js";
import type { SourceFilter } from "../../table-source.js";
import { bloomMayHold } from "./bloom-filter.js";
import type { Footer } from "./footer.js";
import { pageStatistics, type Range } from "./page-index.js";
import type { Leaf } from "./shape.js";
import { boundsFrom, boundsOf, isComparable, mayMatch } from "./statistics.js";
import type { ColumnSource } from "./table-column.js";

interface FilteredLeaf {
  readonly leaf: Leaf;
  readonly type: DataType;
  readonly filters: SourceFilter[];
  /** In how many row groups in a row the pages' bounds have been of no use. */
  misses: number;
}

/** After this many, the values are taken to be in no order, and only every so many row groups' pages are looked at. */
const MOST_MISSES = 2;
const RETRY_EVERY = 8;

export class Pruner {
  readonly #leaves = new Map<Leaf, FilteredLeaf>();
  #isHopeless = false;

  constructor(
    private readonly file: FileInfo,
    private readonly footer: Footer,
  ) {}

  add(filter: SourceFilter, type: DataType, source: ColumnSource): void {
    if (source.kind === "absent") this.#isHopeless ||= filter.kind !== "isNull";
    if (source.kind !== "leaf" || !isComparable(source, type)) return;
    if (!this.#leaves.has(source)) this.#leaves.set(source, { leaf: source, type, filters: [], misses: 0 });
    this.#leaves.get(source)!.filters.push(filter);
  }

  /** By the footer alone. */
  #mayMatch(group: number): boolean {
    if (this.#isHopeless) return false;
    return [...this.#leaves.values()].every(({ leaf, type, filters }) => {
      const bounds = boundsOf(this.footer, group, leaf);
      return filters.every((filter) => mayMatch(filter, type, bounds));
    });
  }

  /** The stretches of a row group that are worth reading, in order. */
  async rangesOf(group: number): Promise<Range[]> {
    if (!this.#mayMatch(group)) return [];
    const { columns, num_rows } = this.footer.metadata.row_groups[group]!;
    let ranges = [{ start: 0, end: Number(num_rows) }];
    for (const filtered of this.#leaves.values()) {
      const chunk = columns[filtered.leaf.index]?.meta_data;
      if (chunk === undefined || ranges.length === 0) continue;
      for (const filter of filtered.filters) {
        if (!(await bloomMayHold(this.file, chunk, filtered.leaf, valuesSought(filter)))) return [];
      }
      ranges = intersection(ranges, (await this.#matchingPages(group, filtered)) ?? ranges);
    }
    return ranges;
  }

  async #matchingPages(group: number, filtered: FilteredLeaf): Promise<Range[] | undefined> {
    const { leaf, type, filters } = filtered;
    if (filtered.misses++ >= MOST_MISSES && filtered.misses % RETRY_EVERY !== 0) return undefined;
    const { columns, num_rows } = this.footer.metadata.row_groups[group]!;
    const pages = await pageStatistics(this.file, columns[leaf.index]!, Number(num_rows));
    const matching = pages?.filter(({ rows, statistics }) => {
      const bounds = boundsFrom(statistics, rows.end - rows.start, this.footer, leaf);
      return filters.every((filter) => mayMatch(filter, type, bounds));
    });
    if (matching?.length !== pages?.length) filtered.misses = 0;
    return matching?.map(({ rows }) => rows);
  }
}

/** The values of which a row must have one, or none if they cannot be listed. */
function valuesSought(filter: SourceFilter): readonly Value[] {
  if (filter.kind === "keys") return filter.keys.values ?? [];
  return filter.kind === "in" ? filter.values : filter.kind === "=" ? [filter.value] : [];
}

/** Both lists are in order. Ranges that touch are joined. */
function intersection(left: readonly Range[], right: readonly Range[]): Range[] {
  const common: Range[] = [];
  for (let [i, j] = [0, 0]; i < left.length && j < right.length;) {
    const [start, end] = [Math.max(left[i]!.start, right[j]!.start), Math.min(left[i]!.end, right[j]!.end)];
    if (start < end) common.push({ start: common.at(-1)?.end === start ? common.pop()!.start : start, end });
    if (left[i]!.end === end) i++;
    else j++;
  }
  return common;
}
