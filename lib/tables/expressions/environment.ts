import type { Integer } from "../columns/value.js";

/** What an expression may depend on besides its row. A query fixes it, so a recomputed partition gets the same rows. */
export interface Environment {
  readonly timeZone: string;
  /** When the query started, in microseconds since 1970. */
  readonly now: Integer;
  readonly partitionId: number;
  /** The memory budget in bytes, which limits the size of a value and changes none. */
  readonly memory?: number;
}
