/** What the footers of a table's files tell the planner. Nothing here has to be exact. */
import type { ColumnMetaData } from "hyparquet";
import type { DataType, Field, Schema } from "../../../columns/data-type.js";
import { comparatorFor } from "../../../columns/ordering.js";
import { layoutOf } from "../../../columns/types.js";
import type { Value } from "../../../columns/value.js";
import { positionOf } from "../../binary/evolution.js";
import type { ColumnStatistics, SourceStatistics } from "../../table-source.js";
import type { Footer } from "./footer.js";
import type { Leaf, Struct } from "./shape.js";
import { type Bounds, boundsOf, isComparable } from "./statistics.js";
import { storedSize } from "./stored.js";

export interface SampledFile {
  readonly footer: Footer;
  readonly row: Struct;
}

/** One column in one row group. */
interface Part extends Bounds {
  readonly distinct?: number | undefined;
  readonly width?: number | undefined;
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);

/** Describes a table of `rows` rows by some of its files. */
export function estimateTable(sample: readonly SampledFile[], schema: Schema, rows: number): SourceStatistics {
  const columns = schema.map((field) => {
    try {
      const parts = sample.map((file) => partsOf(file, field, schema));
      return parts.every((some) => some !== undefined) ? estimateColumn(parts.flat(), field.type, rows) : undefined;
    } catch {
      return undefined; // The footer is damaged. If that matters, reading the column reports it.
    }
  });
  return { rows, columns };
}

function partsOf({ footer, row }: SampledFile, { name, type }: Field, schema: Schema): Part[] | undefined {
  const leaf = row.children[positionOf(name, row.fields, schema)];
  if (leaf !== undefined && !isComparable(leaf, type)) return undefined;
  return footer.metadata.row_groups.map((group, index) => {
    const chunk = leaf && group.columns[leaf.index]?.meta_data;
    if (!chunk) return { rows: Number(group.num_rows), nulls: Number(group.num_rows) };
    const bounds = boundsOf(footer, index, leaf);
    const present = bounds.rows - (bounds.nulls ?? 0);
    const width = storedSize(leaf.element) || textWidth(chunk, bounds, present);
    return { ...bounds, width, distinct: Math.min(present, distinctIn(chunk, leaf, width) ?? NaN) || undefined };
  });
}

function textWidth(chunk: ColumnMetaData, { min, max }: Bounds, present: number): number {
  const stated = chunk.size_statistics?.unencoded_byte_array_data_bytes;
  if (stated !== undefined) return Number(stated) / present;
  const ofBounds = typeof min === "string" && typeof max === "string" ? (min.length + max.length) / 2 : 8;
  return Math.max(ofBounds, Number(chunk.total_uncompressed_size) / present - 4);
}

/** A dictionary is seldom compressed to less than this part of its size. */
const BEST_COMPRESSION = 1 / 8;
/** Less text than this hardly compresses, while the codes of so few values may. */
const SHORT_TEXT = 100;
const PAGE_HEADER = 14;

/** The footer does not count a dictionary's entries, but codes hardly compress, so what the chunk gains is its size. */
function distinctIn(chunk: ColumnMetaData, { element }: Leaf, width: number): number | undefined {
  if (chunk.statistics?.distinct_count) return Number(chunk.statistics.distinct_count);
  if (!chunk.dictionary_page_offset) return undefined;
  const overflowed = chunk.encoding_stats?.some(
    ({ page_type, encoding }) => page_type !== "DICTIONARY_PAGE" && !encoding.endsWith("DICTIONARY"),
  );
  if (overflowed) return Infinity;
  const stored = Math.max(1, Number(chunk.data_page_offset - chunk.dictionary_page_offset) - PAGE_HEADER);
  const gained = Math.max(0, Number(chunk.total_uncompressed_size - chunk.total_compressed_size));
  const isText = element.type === "BYTE_ARRAY";
  const bytes = isText && stored < SHORT_TEXT ? stored : Math.min(stored + gained, stored / BEST_COMPRESSION);
  return Math.max(1, bytes / (isText ? width + 4 : width));
}

function estimateColumn(all: readonly Part[], type: DataType, rows: number): ColumnStatistics | undefined {
  const scale = rows / sum(all.map((part) => part.rows));
  if (!Number.isFinite(scale)) return undefined;
  const nulls = all.every((part) => part.nulls !== undefined) ? sum(all.map((part) => part.nulls!)) * scale : undefined;
  const parts = all.filter((part) => part.rows > (part.nulls ?? 0));
  if (parts.length === 0) return { nulls, distinct: 0 };

  const compare = comparatorFor(type);
  const sorted = (bounds: (Value | undefined)[]) =>
    bounds.every((each) => each !== undefined) ? bounds.sort(compare) : [];
  const [lows, highs] = [sorted(parts.map((part) => part.min)), sorted(parts.map((part) => part.max))];
  const [min, max] = [lows[0], highs.at(-1)];
  const width = sum(parts.map((part) => part.width! * part.rows)) / sum(parts.map((part) => part.rows));
  const isWhole = ["bytes", "int32", "integer"].includes(layoutOf(type)) && min !== undefined && max !== undefined;
  const most = Math.min(rows - (nulls ?? 0), isWhole ? Number(max) - Number(min) + 1 : Infinity);
  if (parts.some((part) => part.distinct === undefined)) {
    return { nulls, min, max, width, distinct: isWhole ? most : undefined };
  }

  // Row groups with the same bounds seem to draw on the same values. Sorted ones, and keys, seem to have their own.
  const alike = parts.filter((part) => part.min === min && part.max === max).length > parts.length / 2;
  const apart = highs.length > 0 && lows.every((low, i) => i === 0 || compare(highs[i - 1]!, low) <= 0);
  const added = sum(parts.map((part) => part.distinct!)) * scale;
  const drawn = Math.max(...parts.map((part) => poolSize(part.distinct!, part.rows - (part.nulls ?? 0))));
  const distinct = Math.min(most, added, !alike && (apart || isWhole) ? Infinity : drawn);
  return { nulls, min, max, width, distinct: Math.max(1, Math.round(distinct)) };
}

/** From how many values `draws` were taken at random, if `distinct` of them differ. */
function poolSize(distinct: number, draws: number): number {
  if (distinct >= draws * 0.98) return Infinity;
  let pool = distinct;
  for (let round = 0; round < 50; round++) pool = distinct / -Math.expm1(-draws / pool);
  return pool;
}
