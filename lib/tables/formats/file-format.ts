import type { OutputCompression } from "../../base/files/compression/output.js";
import type { FileInfo, OutputFile } from "../../base/files/contract.js";
import type { FileSplit } from "../../base/files/splits.js";
import type { Shipped } from "../../core/closure/shipped.js";
import type { Task } from "../../core/lineage/task.js";
import type { Context } from "../../core/rdd/context.js";
import type { ColumnBatch } from "../columns/batch.js";
import type { Schema } from "../columns/data-type.js";
import type { Options } from "./options.js";
import type { RowTests, ScanRequest, SourceStatistics } from "./table-source.js";

/**
 * A way of storing rows in files. A format knows one file at a time: listing, packing splits into tasks, partition
 * folders, limits, save modes and the commit are done for it. Both methods run on the driver.
 */
export interface FileFormat {
  open(request: OpenRequest): Promise<OpenedFiles>;
  /** Checks the options and the column types before anything is written. */
  prepareWrite(request: WriteRequest): PreparedWrite;
}

export interface OpenRequest {
  readonly context: Context;
  /** Empty only if there is a schema. */
  readonly files: readonly FileInfo[];
  /** Those that are the format's own. It must `decode` them, which refuses the unknown ones. */
  readonly options: Options;
  /** What the user gave, without the partition columns. */
  readonly schema: Schema | undefined;
  readonly timeZone: string;
  /** The files cut into splits and packed into tasks, for a job that infers the schema. */
  readonly partitions: readonly (readonly FileSplit[])[];
}

export interface OpenedFiles {
  /** If a schema was given, the same fields in the same order. */
  readonly schema: Schema;
  /** About how many bytes of memory a stored byte becomes. */
  readonly expansion: number;
  readonly statistics?: () => SourceStatistics;
  /** Whether its reader applies tests, and heeds `kept`. */
  readonly selects?: boolean;
  reader(request: FileRequest): Shipped<SplitReader>;
}

/** Its columns and filters refer to the files' `schema`. Its limit is only a hint. */
export interface FileRequest extends Omit<ScanRequest, "selection"> {
  /** The positions among `columns` to give, if not all. */
  readonly kept?: readonly number[] | undefined;
}

/** Reads the rows that a split owns, and adds to `task.meter`. A file may be cut at any byte. */
export type SplitReader = (split: FileSplit, task: Task, tests?: RowTests) => AsyncIterable<ColumnBatch>;

export interface WriteRequest {
  /** Where warnings go. */
  readonly context?: Context;
  /** Without the partition columns. */
  readonly schema: Schema;
  readonly options: Options;
  readonly timeZone: string;
}

export interface PreparedWrite {
  /** With its dot, and without that of the compression. */
  readonly extension: string;
  /** How to compress each file as a whole. */
  readonly compression?: OutputCompression | "none" | "uncompressed" | undefined;
  readonly writer: Shipped<WriterFactory>;
}

/** Called once a file. A task that writes partition folders has up to 64 files open at a time. */
export type WriterFactory = (file: Pick<OutputFile, "write">, task: Task) => BatchWriter;

export interface BatchWriter {
  /** The batch is never empty. */
  write(batch: ColumnBatch): Promise<void>;
  /** Writes what is left. A file may have had no rows. It is not called after a failure. */
  finish(): Promise<void>;
}
