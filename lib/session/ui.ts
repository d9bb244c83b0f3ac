/** What a session knows of the web UI, which is a layer above it and is loaded only when it is asked for. */
import type { Context } from "../core/rdd/context.js";
import type { StreamingQueries } from "../tables/dataframe/streaming-query.js";
import type { History } from "./history.js";

export interface UiOptions {
  /** 4040 by default. If it is taken, the next free one is used. With 0, the system chooses. */
  readonly port?: number | undefined;
  /** Lets the page destroy cached partitions, shuffle files and executors, and run a job again. */
  readonly teaching?: boolean | undefined;
}

export interface Ui {
  readonly url: string;
  /** Writes the pages, as they are now, to one HTML file that needs no server. */
  saveHtml(path: string): Promise<void>;
  /** Stops serving the pages. */
  close(): Promise<void>;
}

/** @internal */
export type OpenUi = (context: Context, history: History, streams: StreamingQueries, options: UiOptions) => Promise<Ui>;
