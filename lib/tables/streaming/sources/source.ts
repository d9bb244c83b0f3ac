import type { Schema } from "../../columns/data-type.js";
import type { SourceRequest } from "../../dataframe/open-source.js";
import type { Query, QueryHost } from "../../dataframe/query.js";
import type { Offset } from "../../dataframe/streaming-query.js";
import type { Store } from "../checkpoint/store.js";

export type { Offset };

/** What `readStream` opens. It holds nothing open, and any number of queries may read it, each with a reader of its own. */
export interface StreamSource<O extends Offset = Offset> {
  /** One line for plans and progress. It holds no secrets. */
  readonly description: string;
  /** What its offsets refer to, such as a format and a folder. A checkpoint refuses a source with another identity. */
  readonly identity: string;
  readonly schema: Schema;
  /** Whether a codec gave the compiler the type of its rows. */
  readonly isTyped: boolean;
  open(run: SourceRun<O>): Promise<SourceReader<O>>;
}

export interface SourceRun<O extends Offset = Offset> {
  /** This source's own part of the checkpoint, for what is too large for an offset or must be settled before the first. */
  readonly store: Store;
  /** The absolute path of the checkpoint folder. */
  readonly checkpointPath: string;
  /** The end of the last batch that was planned, if any was. What `store` says of later offsets was never used. */
  readonly planned: O | undefined;
  /** The reader must offer only what exists when it opens, however many batches that takes. */
  readonly availableNow: boolean;
  /** Aborts when the query stops. */
  readonly signal: AbortSignal;
}

/** The engine awaits each call before it makes the next. `undefined` stands for the start of the stream. */
export interface SourceReader<O extends Offset = Offset> {
  /** Where the batch that begins at `from` ends, within the limit for a batch, or `undefined` if nothing is new. */
  next(from: O | undefined): Promise<O | undefined>;
  /**
   * The rows between two offsets, with the columns of the source's schema. After a restart it may be asked for a range
   * that an earlier process planned, and must give the same rows.
   */
  read(from: O | undefined, to: O): Promise<Query>;
  /** Whether no row will ever follow this offset. When that holds for all sources, the watermark passes every time. */
  isExhausted?(at: O | undefined): boolean;
  /** Names what the last `read` gave, for the error of a row that a later step cannot compute. */
  describeInput?(): string;
  /** Nothing up to this offset will be read again. A crash may skip the call. */
  commit?(to: O): Promise<void>;
  close?(): Promise<void>;
}

/** The request's `format` is in lower case. */
export type OpenSource = (host: QueryHost, request: SourceRequest) => Promise<StreamSource>;
