import type * as t from "io-ts";
import { onDemand } from "../../../base/on-demand.js";
import type { Decimal } from "../types/row.js";
import type { IoTsCodec } from "./codec.js";

/** io-ts codecs for the column types that io-ts has none for. */
export interface Codecs {
  /** Whole numbers of 8 bits. */
  readonly byte: t.Type<number>;
  /** Whole numbers of 16 bits. */
  readonly short: t.Type<number>;
  /** Whole numbers of 32 bits. */
  readonly int: t.Type<number>;
  /** Whole numbers of 64 bits: a `number` where that is exact, and a `bigint` beyond. */
  readonly long: t.Type<number | bigint>;
  readonly float: t.Type<number>;
  readonly double: t.Type<number>;
  readonly binary: t.Type<Uint8Array>;
  /** A day, as its midnight in the session's time zone. */
  readonly date: t.Type<Date>;
  /** An instant. */
  readonly timestamp: t.Type<Date>;
  /** A wall-clock time with no zone. */
  readonly timestampNtz: t.Type<Date>;
  /** An exact number of `precision` digits, `scale` of them after the point. */
  decimal(precision: number, scale: number): t.Type<Decimal>;
  /** A length of time, as text. `units` are those of SQL, such as `"day to second"` or `"year to month"`. */
  interval(units: string): t.Type<string>;
  /** A `Map` with keys and values of these types. */
  map<K, V>(key: IoTsCodec<K>, value: IoTsCodec<V>): t.Type<Map<K, V>>;
  /** Short for `t.union([codec, t.null])`. */
  nullable<C extends t.Mixed>(codec: C): t.UnionC<[C, t.NullC]>;
}

const loaded: () => Codecs = onDemand<typeof import("./codecs.js")>(module, "./codecs.js");

const NAMES = [
  ...(["byte", "short", "int", "long", "float", "double", "binary"] as const),
  ...(["date", "timestamp", "timestampNtz", "decimal", "interval", "map", "nullable"] as const),
];

/**
 * io-ts codecs for the column types that io-ts has none for, such as dates and decimals.
 *
 * @example
 * const Sale = t.type({ day: codecs.date, price: codecs.decimal(10, 2), note: codecs.nullable(t.string) });
 * session.createDataFrame([], Sale).dtypes; // [["day", "date"], ["price", "decimal(10,2)"], ["note", "string"]]
 */
export const codecs = Object.defineProperties(
  {},
  // Getters, so that a script that never reads one does not load io-ts.
  Object.fromEntries(NAMES.map((name) => [name, { enumerable: true, get: () => loaded()[name] }])),
) as Codecs;
