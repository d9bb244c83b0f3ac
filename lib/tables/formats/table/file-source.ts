import type { FileInfo } from "../../../base/files/contract.js";
import type { FileSplit } from "../../../base/files/splits.js";
import type { Context } from "../../../core/rdd/context.js";
import { fromSplits } from "../../../core/rdd/primitives.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { comparatorFor } from "../../columns/ordering.js";
import { field, STRING } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import type { OpenedFiles } from "../file-format.js";
import type { ColumnStatistics, SourceStatistics, TableSource } from "../table-source.js";
import { packFiles } from "./packing.js";
import { passes } from "./partition-discovery.js";
import { type ColumnOrigin, scanPieces } from "./scan-task.js";

export interface FileTable {
  readonly description: string;
  readonly schema: Schema;
  /** Where each column of the schema comes from. */
  readonly origins: readonly ColumnOrigin[];
  readonly files: readonly FileInfo[];
  readonly opened: OpenedFiles;
  /** The values of the partition columns in a file. */
  valuesOf(file: FileInfo): readonly Value[];
}

/** Scans files, and passes over those whose partition values fail a filter. */
export function fileSource(context: Context, table: FileTable): TableSource {
  const { description, schema, origins, files, opened, valuesOf } = table;
  let named: TableSource | undefined;
  let statistics: SourceStatistics | undefined;
  return {
    description,
    schema,
    sizeInBytes: files.reduce((sum, file) => sum + file.size, 0) * opened.expansion,
    statistics: () => (statistics ??= statisticsOf(table)),
    files: async () => files.map(({ path }) => path),
    selects: opened.selects,
    withFileName: () => (named ??= fileSource(context, withPathColumn(table))),
    scan({ columns, filters, limit, selection }) {
      const kept = files.filter((file) =>
        filters.every((filter) => {
          const origin = origins[filter.column]!;
          return origin.kind === "file" || passes(filter, origin.type, valuesOf(file)[origin.index]!);
        }),
      );
      const wanted = columns.map((column) => origins[column]!);
      const [read, tested] = renumbered(wanted);
      const [given, output] = renumbered(selection?.kept.map((position) => tested[position]!) ?? tested);
      const reader = opened.reader({
        columns: read,
        kept: given,
        filters: filters.flatMap((filter) => {
          const origin = origins[filter.column]!;
          return origin.kind === "file" ? [{ ...filter, column: origin.index }] : [];
        }),
        limit,
      });
      const pieces = pack(context, kept).map((splits) =>
        splits.map((split) => ({ split, values: valuesOf(split.file) })),
      );
      const scan = scanPieces(reader, output, limit ?? Infinity, selection?.tests, tested);
      return fromSplits(context, description, pieces, scan);
    },
  };
}

/** The different columns of the files that some origins name, and the same origins as positions among those. */
function renumbered(origins: readonly ColumnOrigin[]): [columns: number[], origins: ColumnOrigin[]] {
  const columns = [...new Set(origins.flatMap((origin) => (origin.kind === "file" ? [origin.index] : [])))];
  const positions = new Map(columns.map((index, position) => [index, position]));
  return [
    columns,
    origins.map((each) => (each.kind === "file" ? { ...each, index: positions.get(each.index)! } : each)),
  ];
}

function statisticsOf({ opened, origins, files, valuesOf }: FileTable): SourceStatistics | undefined {
  const stored = opened.statistics?.();
  if (stored === undefined) return undefined;
  const ofFolders = (index: number, type: DataType): ColumnStatistics => {
    const values = files.map((file) => valuesOf(file)[index]!).filter((value) => value !== null);
    const different = [...new Set(values)].sort(comparatorFor(type));
    const nulls = stored.rows * (1 - values.length / Math.max(1, files.length));
    return { nulls, min: different[0], max: different.at(-1), distinct: different.length };
  };
  const columns = origins.map((origin) =>
    origin.kind === "file" ? stored.columns[origin.index] : ofFolders(origin.index, origin.type),
  );
  return { rows: stored.rows, columns };
}

/** A file's path is the same for all its rows, like the value of a partition column. */
function withPathColumn(table: FileTable): FileTable {
  const index = table.files[0] ? table.valuesOf(table.files[0]).length : 0;
  return {
    ...table,
    schema: [...table.schema, field("input_file_name", STRING, false)],
    origins: [...table.origins, { kind: "folder", index, type: STRING }],
    valuesOf: (file) => [...table.valuesOf(file), file.path],
  };
}

export function pack(context: Context, files: readonly FileInfo[]): FileSplit[][] {
  return packFiles(files, {
    maxPartitionBytes: context.conf.get("sql.files.maxPartitionBytes"),
    openCostInBytes: context.conf.get("sql.files.openCostInBytes"),
    parallelism: context.defaultParallelism,
  });
}
