import type { Codec } from "./schema/codec.js";

/** What `flatMapGroupsWithState` needs to know besides its function. */
export interface StateOptions<S, U> {
  /** Describes what is kept for each key. A checkpoint refuses a query whose state has other types. */
  readonly state: Codec<S>;
  /** Describes the rows that the function gives. */
  readonly output: Codec<U>;
  /** Lets the function ask to be called again: when the watermark passes a time, or when the clock does. */
  readonly timeout?: "eventTime" | "processingTime" | undefined;
}

/** What is kept for one key from batch to batch. It can be used only until the function has given its last row. */
export interface GroupState<S> {
  /** Whether the key has a state. */
  readonly exists: boolean;
  /** Whether this call is for a timeout, and so has no rows. */
  readonly hasTimedOut: boolean;
  /** The state. It throws if there is none. */
  get(): S;
  /** The state, if there is one. */
  getOption(): S | undefined;
  /** Replaces the state. A change to what `get` gave is not kept without this. */
  update(state: S): void;
  /** Forgets the state. */
  remove(): void;
  /**
   * Asks for a call once the watermark has passed this time, which may be in milliseconds since 1970. It needs the timeout
   * `"eventTime"`. Each call of the function clears the key's timeout, so set it again each time.
   */
  setTimeoutTimestamp(time: Date | number): void;
  /** The same for the timeout `"processingTime"`, after a time such as `"10 seconds"` or a number of milliseconds. */
  setTimeoutDuration(duration: string | number): void;
  /** The watermark in milliseconds since 1970, or `undefined` while there is none. */
  getCurrentWatermarkMs(): number | undefined;
  /** When the batch began. It is the same if the batch is run again. */
  getCurrentProcessingTimeMs(): number;
}

/** Is given a key's columns and its new rows, and gives any number of rows. It runs on the executors. */
export type StateFunction<K, T, S, U> = (key: K, rows: T[], state: GroupState<S>) => Iterable<U> | Promise<Iterable<U>>;
