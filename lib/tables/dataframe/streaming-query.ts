import type { SourceOptions } from "./source-options.js";

/** A place in a source, as the checkpoint stores it: any JSON value but `null`. */
export type Offset =
  string | number | boolean | readonly (Offset | null)[] | { readonly [name: string]: Offset | null };

/** Which rows a batch writes: those that are final, those that have changed, or the whole result. */
export type OutputMode = "append" | "update" | "complete";

/** When batches run: at an interval such as `"5 seconds"` or a number of milliseconds, or until the input that exists now is used up. */
export type Trigger = { readonly processingTime: string | number } | { readonly availableNow: true };

/** What one source gave to a batch. */
export interface SourceProgress {
  readonly description: string;
  /** `null` at the start of the stream. */
  readonly startOffset: Offset | null;
  /** `null` until the source has had any input. */
  readonly endOffset: Offset | null;
  readonly numInputRows: number;
}

/** What one step that keeps state did in a batch. */
export interface StateProgress {
  readonly operatorName: string;
  /** The rows of state after the batch. */
  readonly numRowsTotal: number;
  readonly numRowsUpdated: number;
  readonly numRowsRemoved: number;
  /** The rows that came too late. A row that falls in several windows counts for each. */
  readonly numRowsDroppedByWatermark: number;
  /** The size of the state's files. */
  readonly storedBytes: number;
}

/** What one batch did. */
export interface StreamingQueryProgress {
  readonly id: string;
  readonly runId: string;
  readonly name: string | null;
  readonly batchId: number;
  /** When the batch began. */
  readonly timestamp: Date;
  /** In milliseconds. */
  readonly batchDuration: number;
  readonly numInputRows: number;
  readonly processedRowsPerSecond: number;
  /** The rows that were dropped for coming too late, in all steps together. */
  readonly numLateRows: number;
  /** The watermark that the batch used, and the latest event time in its input, if it has them. */
  readonly eventTime: { readonly watermark: Date | null; readonly max: Date | null };
  readonly sources: readonly SourceProgress[];
  readonly stateOperators: readonly StateProgress[];
  readonly sink: { readonly description: string };
}

/** A query that has been started. It keeps the process alive until it ends. */
export interface StreamingQuery {
  /** It is kept in the checkpoint, so it is the same after a restart. */
  readonly id: string;
  /** A new one for each start. */
  readonly runId: string;
  /** What `queryName` gave it. */
  readonly name: string | null;
  /** Whether it is still running. */
  readonly isActive: boolean;
  /** The error that ended it, if one did. */
  readonly exception: Error | undefined;
  /** What the latest batch did. */
  readonly lastProgress: StreamingQueryProgress | undefined;
  /** What the last 100 batches did, oldest first. */
  readonly recentProgress: readonly StreamingQueryProgress[];
  /** Ends the query, and cancels the batch that is running. A restart from the checkpoint runs that batch again. */
  stop(): Promise<void>;
  /** Resolves to true when the query ends, or to false after `timeout` milliseconds. It rejects if the query fails. */
  awaitTermination(timeout?: number): Promise<boolean>;
  /** Waits until the sources have nothing new, and all results are written. It rejects if the query fails. */
  processAllAvailable(): Promise<void>;
}

/** What `session.streams` gives. */
export interface StreamingQueries {
  /** The queries that are running. */
  readonly active: readonly StreamingQuery[];
  /** The running query that has this id. */
  get(id: string): StreamingQuery | undefined;
  /** Calls `listener` after each batch of each query, until the function that this returns is called. */
  onProgress(listener: (progress: StreamingQueryProgress) => void): () => void;
}

/** What a writer has been told. */
export interface StreamRequest {
  readonly format: string;
  readonly path?: string | undefined;
  readonly options: SourceOptions;
  readonly outputMode: OutputMode;
  readonly trigger?: Trigger | undefined;
  readonly partitionBy: readonly string[];
  readonly upsertBy: readonly string[];
  /** With the format `foreachbatch`. It takes a DataFrame. */
  readonly eachBatch?:
    ((rows: never, batchId: number, options: { readonly signal: AbortSignal }) => unknown) | undefined;
}
