import type { ColumnMetaData, RowGroup } from "hyparquet";
import type { Meter } from "../../../../base/files/bytes.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import type { FileSplit } from "../../../../base/files/splits.js";
import { remote } from "../../../../core/closure/remote.js";
import { BATCH_ROWS, type ColumnBatch } from "../../../columns/batch.js";
import type { DataType, Field, Schema } from "../../../columns/data-type.js";
import { type TimeZone, timeZoneNamed } from "../../../columns/time-zone.js";
import { LONG, NULL } from "../../../columns/types.js";
import { constantVector } from "../../../columns/vector.js";
import type { SplitReader } from "../../file-format.js";
import type { ScanRequest, SourceFilter } from "../../table-source.js";
import { chunkRange, fetchChunks, type Rooms } from "./chunks.js";
import { positionOf } from "../../binary/evolution.js";
import { isIndex, type RangeIndex, rangeVector } from "../../binary/pandas-metadata.js";
import { fitting } from "../../binary/stored-columns.js";
import { type ColumnReader, FlatColumn } from "./flat-column.js";
import { decoding, type Footer, pandasFileOf, readFooter } from "./footer.js";
import type { TypeOptions } from "./leaf-types.js";
import { nestedColumn } from "./nested-column.js";
import { leavesOf, rowShape, type Shape } from "./shape.js";
import { boundsOf, isComparable, mayMatch } from "./statistics.js";

export interface ParquetScan extends ScanRequest {
  readonly schema: Schema;
  readonly options: TypeOptions;
  readonly timeZone: string;
}

export const scanParquet = remote(
  module,
  (scan: ParquetScan): SplitReader =>
    (split, task) =>
      readSplit(scan, split, task.meter),
);

/** A batch ends with a page, which saves joining two, unless that would leave it smaller than this. */
const SHORTEST_BATCH = BATCH_ROWS / 8;

/** A split owns the row groups whose middle byte it holds. */
export async function* readSplit(scan: ParquetScan, split: FileSplit, meter: Meter): AsyncGenerator<ColumnBatch> {
  const { file } = split;
  const footer = await readFooter(file);
  const row = decoding(file, "the schema", () => rowShape(footer.metadata, scan.options, scan.schema));
  const zone = timeZoneNamed(scan.timeZone);
  const fields = scan.columns.map((column) => scan.schema[column]!);
  const shapeOf = ({ name }: Field): Shape | undefined => row.children[positionOf(name, row.fields, scan.schema)];
  const shapes = fields.map(shapeOf);
  const leaves = shapes.flatMap((shape) => (shape ? leavesOf(shape) : []));
  const rooms: Rooms = { requests: [], pages: [] };
  const { range } = await pandasFileOf(file, footer, row.fields);
  const filters = scan.filters.filter((filter) => !isIndex(range, scan.schema[filter.column]!));
  let rowsSoFar = 0;

  for (const [index, group] of footer.metadata.row_groups.entries()) {
    const firstRow = rowsSoFar;
    rowsSoFar += Number(group.num_rows);
    const middle = decoding(file, "the footer", () => middleOf(group, file));
    if (middle < split.start || middle >= split.end || group.num_rows === 0n) continue;
    if (!filters.every((filter) => groupMayMatch(filter, scan.schema[filter.column]!, shapeOf, footer, index)))
      continue;
    const chunkOf = await fetchChunks(file, group, leaves, meter, rooms);
    const readers = fields.map((field, i) => {
      const shape = shapes[i];
      if (isIndex(range, field)) return fitted(file, field, LONG, zone, () => rangeColumn(range!, firstRow));
      if (shape === undefined) return fitted(file, field, NULL, zone, () => ABSENT);
      return fitted(file, field, shape.type, zone, () =>
        shape.kind === "leaf" ? new FlatColumn(chunkOf(shape), shape) : nestedColumn(shape, chunkOf),
      );
    });
    for (let left = Number(group.num_rows); left > 0;) {
      const contiguous = Math.min(left, ...readers.map((reader) => reader.contiguous()));
      const fitsOneBatch = contiguous >= SHORTEST_BATCH && contiguous < BATCH_ROWS * 1.5;
      const length = fitsOneBatch ? contiguous : Math.min(left, BATCH_ROWS);
      yield { length, columns: readers.map((reader) => reader.read(length)) };
      left -= length;
    }
  }
}

function middleOf(group: RowGroup, file: FileInfo): number {
  const chunks = group.columns.map((column) => column.meta_data).filter((chunk): chunk is ColumnMetaData => !!chunk);
  if (chunks.length === 0) return 0;
  const middle = (chunkRange(chunks[0]!).start + chunkRange(chunks.at(-1)!).end) / 2;
  if (!(middle >= 0 && middle < file.size)) throw new Error("a row group lies outside the file");
  return middle;
}

function groupMayMatch(
  filter: SourceFilter,
  field: Field,
  shapeOf: (field: Field) => Shape | undefined,
  footer: Footer,
  index: number,
): boolean {
  const [{ type }, shape] = [field, shapeOf(field)];
  if (shape === undefined) return filter.kind === "isNull";
  return !isComparable(shape, type) || mayMatch(filter, type, boundsOf(footer, index, shape));
}

function rangeColumn(range: RangeIndex, firstRow: number): ColumnReader {
  let row = firstRow;
  return { contiguous: () => Infinity, read: (rows) => rangeVector(range, (row += rows) - rows, rows) };
}

const ABSENT: ColumnReader = { contiguous: () => Infinity, read: (rows) => constantVector(NULL, null, rows) };

/** Gives a stored column the table's type, and names the file and the column in any failure. */
function fitted(
  file: FileInfo,
  field: Field,
  stored: DataType,
  zone: TimeZone,
  open: () => ColumnReader,
): ColumnReader {
  const part = `the column "${field.name}"`;
  const [reader, fit] = decoding(file, part, () => [open(), fitting(stored, field, zone)] as const);
  return {
    contiguous: () => decoding(file, part, () => reader.contiguous()),
    read: (rows) => decoding(file, part, () => fit(reader.read(rows))),
  };
}
