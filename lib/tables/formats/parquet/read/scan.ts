import type { RowGroup } from "hyparquet";
import type { Meter } from "../../../../base/files/bytes.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import type { FileSplit } from "../../../../base/files/splits.js";
import { remote } from "../../../../core/closure/remote.js";
import type { ColumnBatch } from "../../../columns/batch.js";
import type { Field, Schema } from "../../../columns/data-type.js";
import { timeZoneNamed } from "../../../columns/time-zone.js";
import { positionOf } from "../../binary/evolution.js";
import { isIndex } from "../../binary/pandas-metadata.js";
import type { FileRequest, SplitReader } from "../../file-format.js";
import { selectKeys } from "../../key-filter.js";
import type { RowTest, RowTests } from "../../table-source.js";
import { chunkRange } from "./chunks.js";
import { decoding, followingFooter, pandasFileOf, readFooter } from "./footer.js";
import type { TypeOptions } from "./leaf-types.js";
import { Pruner } from "./pruning.js";
import { leavesIn, RowGroupReader } from "./row-group.js";
import { rowShape } from "./shape.js";
import type { ColumnSource } from "./table-column.js";
import type { ScanTest } from "./test-order.js";

export interface ParquetScan extends FileRequest {
  readonly schema: Schema;
  readonly options: TypeOptions;
  readonly timeZone: string;
}

export const scanParquet = remote(
  module,
  (scan: ParquetScan): SplitReader =>
    (split, task, tests) =>
      readSplit(scan, split, task.meter, tests),
);

/** A split owns the row groups whose middle byte it holds. */
export async function* readSplit(
  scan: ParquetScan,
  split: FileSplit,
  meter: Meter,
  given?: RowTests,
): AsyncGenerator<ColumnBatch> {
  const { file } = split;
  const footer = await readFooter(file);
  const groups = footer.metadata.row_groups;
  const row = decoding(file, "the schema", () => rowShape(footer.metadata, scan.options, scan.schema));
  const { range } = await pandasFileOf(file, footer, row.fields);
  const sourceOf = (field: Field): ColumnSource =>
    isIndex(range, field)
      ? { kind: "range", range: range! }
      : (row.children[positionOf(field.name, row.fields, scan.schema)] ?? { kind: "absent" });

  const pruner = new Pruner(file, footer);
  for (const filter of scan.filters) {
    const field = scan.schema[filter.column]!;
    pruner.add(filter, field.type, sourceOf(field));
  }
  const fields = scan.columns.map((column) => scan.schema[column]!);
  const sources = fields.map(sourceOf);
  const priced = (test: RowTest, isOptional: boolean): ScanTest => ({
    ...test,
    isOptional,
    cost: costOf(test, sources, groups[0]),
  });
  const reader = new RowGroupReader({
    file,
    meter,
    zone: timeZoneNamed(scan.timeZone),
    fields,
    sources,
    kept: scan.kept ?? [...fields.keys()],
    tests: [
      ...keyTests(scan).map((test) => priced(test, true)),
      ...(given?.tests ?? []).map((test) => priced(test, false)),
    ],
    count: (rows) => given?.count(rows),
  });

  let rowsSoFar = 0;
  for (const [index, group] of groups.entries()) {
    const firstRow = rowsSoFar;
    rowsSoFar += Number(group.num_rows);
    const middle = decoding(file, "the footer", () => middleOf(group, file));
    if (middle < split.start || middle >= split.end || group.num_rows === 0n) continue;
    const ranges = await followingFooter(file, pruner.rangesOf(index));
    if (ranges.length > 0) yield* reader.read(group, firstRow, ranges);
  }
}

function middleOf({ columns }: RowGroup, file: FileInfo): number {
  const [first, last] = [columns.find((each) => each.meta_data), columns.findLast((each) => each.meta_data)];
  if (first === undefined) return 0;
  const middle = (chunkRange(first.meta_data!).start + chunkRange(last!.meta_data!).end) / 2;
  if (!(middle >= 0 && middle < file.size)) throw new Error("a row group lies outside the file");
  return middle;
}

function keyTests({ filters, columns }: ParquetScan): RowTest[] {
  return filters.flatMap((filter) => {
    const column = columns.indexOf(filter.column);
    if (filter.kind !== "keys" || column < 0) return [];
    return { columns: [column], isPure: true, select: (batch) => selectKeys(filter.keys, batch.columns[0]!) };
  });
}

/** The work for a row grows with the bytes that have to be decompressed and decoded for it. */
function costOf({ columns }: RowTest, sources: readonly ColumnSource[], group: RowGroup | undefined): number {
  const bytes = columns
    .flatMap((column) => leavesIn(sources[column]!))
    .reduce((sum, leaf) => sum + Number(group?.columns[leaf.index]?.meta_data?.total_uncompressed_size ?? 0), 0);
  return 2 * columns.length + bytes / (Number(group?.num_rows) || 1);
}
