import { AnalysisError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import { beginOutput, type SaveMode, type StagedFile, type Staging } from "../../base/files/commit.js";
import { canWriteZstd } from "../../base/files/compression/output.js";
import type { Context } from "../../core/rdd/context.js";
import { fromSplits, runPartitions, transform } from "../../core/rdd/primitives.js";
import type { RDD } from "../../core/rdd/rdd.js";
import type { ColumnBatch } from "../columns/batch.js";
import type { Schema } from "../columns/data-type.js";
import { typeName } from "../columns/type-names.js";
import { isNested } from "../columns/types.js";
import type { Value } from "../columns/value.js";
import { isDeltaTable } from "./delta/detection.js";
import type { PreparedWrite } from "./file-format.js";
import { type GivenOptions, Options } from "./options.js";
import { formatNamed } from "./registry.js";
import { requireStorable } from "./storable.js";
import { stageDescriptor } from "./table/descriptor.js";
import { PLACEHOLDER, sameName } from "./table/partition-names.js";
import { TABLE_WRITE_OPTIONS } from "./table/shared-options.js";
import { appending, clearing, partitionKeys, prepareAppend } from "./table/table-change.js";
import { writeEmptyFile, writePartition, type WritePlan } from "./table/write-task.js";

export interface TableDestination {
  readonly format: string;
  readonly path: string;
  readonly mode: SaveMode;
  readonly options?: GivenOptions;
  readonly partitionBy?: readonly string[];
  readonly signal?: AbortSignal;
  /** Makes an overwrite replace only the partitions that have these values. A column without one may have any. */
  readonly only?: ReadonlyMap<string, Value>;
  /** Called just before the commit, which it may refuse by throwing. It gives hidden files to commit with the rows. */
  readonly beforeCommit?: (staging: Staging, replacesFolder: boolean) => Promise<StagedFile[]>;
}

/** A write whose options and columns have been checked. It stages files, and leaves the commit to its caller. */
export interface TableWriter {
  readonly partitionBy: Schema;
  readonly timeZone: string;
  readonly overwriting: "static" | "dynamic";
  /** Each partition that has rows gives one file in each folder it touches. `zone` is that of times in folders' names. */
  stageRows(batches: RDD<ColumnBatch>, staging: Staging, zone: string, signal?: AbortSignal): Promise<StagedFile[]>;
  /** The file that keeps the columns of a table with no rows. */
  stageEmpty(staging: Staging, zone: string, signal?: AbortSignal): Promise<StagedFile[]>;
}

export function tableWriter(
  context: Context,
  schema: Schema,
  to: Pick<TableDestination, "format" | "options" | "partitionBy">,
): TableWriter {
  const format = formatNamed(to.format);
  const name = `write ${to.format.toLowerCase()}`;
  const [shared, options] = new Options(`writing ${to.format}`, to.options ?? {}).take(TABLE_WRITE_OPTIONS);
  requireDistinct(schema.map((field) => field.name));
  schema.forEach(requireStorable);
  const partitionBy = partitionColumns(schema, to.partitionBy ?? []);
  const stored = [...schema.keys()].filter((index) => !partitionBy.some(({ column }) => column === index));
  if (stored.length === 0) {
    throw new AnalysisError("NO_COLUMNS_TO_WRITE", "A file needs at least one column that is not a partition column.");
  }
  const timeZone = shared.timeZone ?? context.conf.get("sql.session.timeZone");
  const prepare = (columns: readonly number[]): PreparedWrite =>
    format.prepareWrite({ context, schema: columns.map((i) => schema[i]!), options, timeZone });
  const prepared = prepare(stored);
  const { extension, writer } = prepared;
  const compression = (["gzip", "zstd"] as const).find((name) => name === prepared.compression);
  if (compression === "zstd" && !canWriteZstd()) {
    throw options.invalid("compression", 'can be "zstd" only from Node 22.15 on');
  }
  const isPartitioned = partitionBy.length > 0;
  const layout = { extension, compression, maxRows: shared.maxRecordsPerFile || Infinity, stored, partitionBy };
  return {
    partitionBy,
    timeZone,
    overwriting: shared.partitionOverwriteMode ?? context.conf.get("sql.sources.partitionOverwriteMode"),
    async stageRows(batches, staging, zone, signal) {
      const writing = transform(name, [batches], writePartition({ ...layout, staging, timeZone: zone }, writer));
      return (await runPartitions(writing, { name, signal })).flat();
    },
    async stageEmpty(staging, zone, signal) {
      // Other programs take the columns of an empty Parquet table from this file, so it has those of the folders too.
      const isWhole = isPartitioned && to.format.toLowerCase() === "parquet";
      const write = isWhole ? prepare([...stored, ...partitionBy.map(({ column }) => column)]).writer : writer;
      const writing = fromSplits(context, name, [null], writeEmptyFile({ ...layout, staging, timeZone: zone }, write));
      const files = (await runPartitions(writing, { name, signal })).flat();
      return files.map((file) =>
        isPartitioned ? { ...file, name: file.name.replace(/^part-\d+-/, PLACEHOLDER) } : file,
      );
    },
  };
}

/** Writes a folder of files, all or nothing. */
export async function writeTable(batches: RDD<ColumnBatch>, schema: Schema, to: TableDestination): Promise<void> {
  const writer = tableWriter(batches.context, schema, to);
  const { partitionBy } = writer;
  const only = (to.mode === "overwrite" && to.only) || new Map<string, Value>();
  const isDynamic = to.mode === "overwrite" && writer.overwriting === "dynamic" && partitionBy.length > only.size;
  const replacesPartitions = isDynamic || only.size > 0;
  const mode = replacesPartitions ? "append" : to.mode;
  if (mode === "append") await refuseDelta(to.path);
  const folders = mode === "append" ? await prepareAppend(to.path, partitionBy, replacesPartitions) : {};
  const folderZone = folders.zone ?? writer.timeZone;

  const job = await beginOutput(to.path, mode);
  if (job === undefined) return;
  const { staging } = job;
  try {
    const written = await writer.stageRows(batches, staging, folderZone, to.signal);
    const files = written.length > 0 ? written : await writer.stageEmpty(staging, folderZone, to.signal);
    if (partitionBy.length > 0) files.push(await stageDescriptor(staging, partitionBy, folderZone));
    const replacing = isDynamic ? partitionKeys(partitionBy, folders) : undefined;
    const append = appending(to.path, partitionBy, files, replacing);
    const amend =
      isDynamic || only.size === 0 ? append : clearing(append, partitionBy, only, { ...folders, zone: folderZone });
    await job.commit([...files, ...((await to.beforeCommit?.(staging, mode !== "append")) ?? [])], amend);
  } catch (error) {
    await job.abort();
    throw error;
  }
}

export async function refuseDelta(path: string): Promise<void> {
  if (!(await isDeltaTable(path))) return;
  const problem = `${path} is a Delta table, and no reader would see files that its log does not list`;
  throw new AnalysisError("UNSUPPORTED_FEATURE", `${problem}. Lineal only reads Delta, so write to another folder.`);
}

function partitionColumns(schema: Schema, names: readonly string[]): WritePlan["partitionBy"] {
  requireDistinct(names.map((name) => name.toLowerCase()));
  return names.map((name) => {
    // A folder's name stands for its column in any case, so it would hide a second one such as `E` beside `e`.
    requireDistinct(schema.filter((field) => sameName(field.name, name)).map(() => name));
    const column = schema.findIndex((field) => sameName(field.name, name));
    const field = schema[column];
    if (field === undefined) {
      const known = schema.map((candidate) => candidate.name);
      throw new AnalysisError(
        "UNRESOLVED_COLUMN",
        `There is no column "${name}" to partition by.${didYouMean(name, known)}`,
      );
    }
    if (isNested(field.type) || field.type.kind === "binary") {
      const message = `Cannot partition by "${name}": a value of type ${typeName(field.type)} cannot name a folder.`;
      throw new AnalysisError("INVALID_PARTITION_COLUMN", message);
    }
    return { ...field, column };
  });
}

function requireDistinct(names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) {
      throw new AnalysisError("DUPLICATE_COLUMN", `Cannot write the column "${name}" twice. Rename or drop one.`);
    }
    seen.add(name);
  }
}
