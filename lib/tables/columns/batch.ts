import type { Dictionary } from "./dictionary.js";
import type { Value } from "./value.js";

/**
 * One column of a batch. Vectors are plain data that nobody mutates, so batches share them freely, and the record
 * codec and the cache need to know nothing about them.
 *
 * | type                                      | `values`                                                         |
 * | ----------------------------------------- | ---------------------------------------------------------------- |
 * | null, boolean                             | `Uint8Array` of 0 and 1                                          |
 * | byte, short, int, date, yearMonthInterval | `Int32Array`                                                     |
 * | float, double                             | `Float64Array`                                                   |
 * | long, decimal, timestamps, dayTimeInterval | `Float64Array`, or an array when some value is a `bigint`       |
 * | string                                    | `Int32Array` of positions in `dictionary`                        |
 * | binary, array, map, struct                | an array                                                         |
 */
export interface Vector {
  readonly values: Uint8Array | Int32Array | Float64Array | readonly Value[];
  /** One byte a row, 0 for null; `null` when no row is. What `values` holds at a null row means nothing. */
  readonly valid: Uint8Array | null;
  /** Strings only. Entries may repeat or be unused, and several batches may share one dictionary, which
   * may gain entries at its end while they are being produced. */
  readonly dictionary: Dictionary | null;
}

/** A run of rows, by column. A DataFrame's RDD holds one of these as each record. */
export interface ColumnBatch {
  readonly length: number;
  readonly columns: readonly Vector[];
}

/** The number of rows that producers aim for. Consumers accept any length. */
export const BATCH_ROWS = 16_384;
