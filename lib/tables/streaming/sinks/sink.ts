import type { Schema } from "../../columns/data-type.js";
import type { Query, QueryHost } from "../../dataframe/query.js";
import type { StreamRequest } from "../../dataframe/streaming-query.js";

/** What the user asked for, less the engine's own options (`checkpointLocation`, `queryName`). `format` is in lower case. */
export interface SinkRequest extends Omit<StreamRequest, "trigger"> {
  /** That of every batch's rows. */
  readonly schema: Schema;
  /** Stored in the checkpoint, so it is the same after a restart. Without a checkpoint, each start has a new one. */
  readonly queryId: string;
  /** The absolute path of the checkpoint folder. */
  readonly checkpointPath: string;
  /** The id of the first batch that this run will write. */
  readonly firstBatchId: number;
}

export interface MicroBatch {
  /** They count from 0 with no gaps. */
  readonly id: number;
  /** An ordinary query, which may have no rows. It can be run any number of times until `write` ends. */
  readonly rows: Query;
  /** Aborts when the query stops. */
  readonly signal: AbortSignal;
}

/**
 * A batch's input is noted in the checkpoint before `write`, and its success afterwards. So after a crash the first
 * batch may be one that was written already, in part or in whole, with the same id and the same rows. A sink is exactly
 * once if it commits the query's id and the batch's id together with the rows, and skips a batch that it has.
 */
export interface StreamSink {
  /** One line for progress. It holds no secrets. */
  readonly description: string;
  /** The engine awaits each call before it makes the next. */
  write(batch: MicroBatch): Promise<void>;
  /** Called once, however the query ends. */
  close?(): Promise<void>;
}

/** It refuses the modes and the options that it does not support, and so makes `start` fail. */
export type OpenSink = (host: QueryHost, request: SinkRequest) => Promise<StreamSink>;
