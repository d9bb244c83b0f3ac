import { AnalysisError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import { beginOutput, type SaveMode } from "../../base/files/commit.js";
import { canWriteZstd } from "../../base/files/compression/output.js";
import { fileSystemFor } from "../../base/files/file-system.js";
import { listWithFolders } from "../../base/files/listing.js";
import { fromSplits, runPartitions, transform } from "../../core/rdd/primitives.js";
import type { RDD } from "../../core/rdd/rdd.js";
import type { ColumnBatch } from "../columns/batch.js";
import type { Schema } from "../columns/data-type.js";
import { typeName } from "../columns/type-names.js";
import { isNested } from "../columns/types.js";
import { isDeltaTable } from "./delta/detection.js";
import { type GivenOptions, Options } from "./options.js";
import { formatNamed } from "./registry.js";
import { partitionNames, sameName } from "./table/partition-discovery.js";
import { TABLE_WRITE_OPTIONS } from "./table/shared-options.js";
import { writeEmptyFile, writePartition, type WritePlan } from "./table/write-task.js";

export interface TableDestination {
  readonly format: string;
  readonly path: string;
  readonly mode: SaveMode;
  readonly options?: GivenOptions;
  readonly partitionBy?: readonly string[];
  readonly signal?: AbortSignal;
}

/** Writes a folder of files, all or nothing. Each partition that has rows gives one file in each folder it touches. */
export async function writeTable(batches: RDD<ColumnBatch>, schema: Schema, to: TableDestination): Promise<void> {
  const { context } = batches;
  const format = formatNamed(to.format);
  const name = `write ${to.format.toLowerCase()}`;
  const [shared, options] = new Options(`writing ${to.format}`, to.options ?? {}).take(TABLE_WRITE_OPTIONS);
  const timeZone = shared.timeZone ?? context.conf.get("sql.session.timeZone");
  requireDistinct(schema.map((field) => field.name));
  const partitionBy = partitionColumns(schema, to.partitionBy ?? []);
  const stored = [...schema.keys()].filter((index) => !partitionBy.some(({ column }) => column === index));
  if (stored.length === 0) {
    throw new AnalysisError("NO_COLUMNS_TO_WRITE", "A file needs at least one column that is not a partition column.");
  }
  const prepared = format.prepareWrite({ context, schema: stored.map((i) => schema[i]!), options, timeZone });
  const { extension, writer } = prepared;
  const compression = (["gzip", "zstd"] as const).find((name) => name === prepared.compression);
  if (compression === "zstd" && !canWriteZstd()) {
    throw options.invalid("compression", 'can be "zstd" only from Node 22.15 on');
  }
  if (to.mode === "append") await requireSameLayout(to.path, partitionBy);

  const job = await beginOutput(to.path, to.mode);
  if (job === undefined) return;
  const maxRows = shared.maxRecordsPerFile || Infinity;
  const plan: WritePlan = { staging: job.staging, extension, compression, maxRows, timeZone, stored, partitionBy };
  try {
    const run = { name, signal: to.signal };
    let files = (await runPartitions(transform(name, [batches], writePartition(plan, writer)), run)).flat();
    if (files.length === 0 && partitionBy.length === 0) {
      files = (await runPartitions(fromSplits(context, name, [null], writeEmptyFile(plan, writer)), run)).flat();
    }
    await job.commit(files);
  } catch (error) {
    await job.abort();
    throw error;
  }
}

function partitionColumns(schema: Schema, names: readonly string[]): WritePlan["partitionBy"] {
  requireDistinct(names);
  return names.map((name) => {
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
    if (seen.has(name.toLowerCase())) {
      throw new AnalysisError("DUPLICATE_COLUMN", `Cannot write the column "${name}" twice. Rename or drop one.`);
    }
    seen.add(name.toLowerCase());
  }
}

/** Files partitioned in another way would make the whole table unreadable. */
async function requireSameLayout(path: string, partitionBy: Schema): Promise<void> {
  const system = fileSystemFor(path);
  if ((await system.stat(system.resolve(path))) !== "folder") return;
  if (await isDeltaTable(path)) {
    const problem = `${path} is a Delta table, and no reader would see files that its log does not list`;
    throw new AnalysisError("UNSUPPORTED_FEATURE", `${problem}. Lineal only reads Delta, so write to another folder.`);
  }
  const [first] = await listWithFolders(path);
  if (first === undefined) return;
  const existing = partitionNames(first.folders);
  if (existing.length === partitionBy.length && existing.every((name, i) => sameName(name, partitionBy[i]!.name)))
    return;
  const advice =
    existing.length === 0 ? "without partitionBy" : `with partitionBy(${JSON.stringify(existing).slice(1, -1)})`;
  throw new AnalysisError("CONFLICTING_PARTITIONS", `${path} is partitioned in another way. Append to it ${advice}.`);
}
