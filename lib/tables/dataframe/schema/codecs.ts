import { types } from "node:util";
import * as t from "io-ts";
import type { DataType } from "../../columns/data-type.js";
import { parseType } from "../../columns/ddl.js";
import { fromJavaScript, Mismatch } from "../../columns/from-javascript.js";
import { ANY_LONG } from "../../columns/marks.js";
import { UTC } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import * as columns from "../../columns/types.js";
import type { Decimal } from "../types/row.js";
import type { IoTsCodec } from "./codec.js";

const validator =
  <A>(is: t.Is<A>): t.Validate<unknown, A> =>
  (input, context) =>
    is(input) ? t.success(input) : t.failure(input, context);

/** A codec that stands for exactly one column type. */
export class ColumnCodec<A> extends t.Type<A> {
  readonly _tag = "ColumnCodec";

  constructor(
    readonly columnType: DataType,
    accepts: (input: unknown) => boolean = fits(columnType),
  ) {
    const is = (input: unknown): input is A => accepts(input);
    super(typeName(columnType), is, validator(is), t.identity);
  }
}

export class MapCodec<K, V> extends t.Type<Map<K, V>> {
  readonly _tag = "MapCodec";

  constructor(
    readonly domain: IoTsCodec<K>,
    readonly codomain: IoTsCodec<V>,
  ) {
    const is = (input: unknown): input is Map<K, V> =>
      types.isMap(input) && [...input].every(([key, value]) => domain.is(key) && codomain.is(value));
    super(`Map<${domain.name}, ${codomain.name}>`, is, validator(is), t.identity);
  }
}

function fits(type: DataType): (input: unknown) => boolean {
  const convert = fromJavaScript(type, UTC, false);
  return (input) => !(convert(input) instanceof Mismatch);
}

export const byte = new ColumnCodec<number>(columns.BYTE);
export const short = new ColumnCodec<number>(columns.SHORT);
export const int = new ColumnCodec<number>(columns.INT);
export const long = new ColumnCodec<number | bigint>(ANY_LONG);
export const float = new ColumnCodec<number>(columns.FLOAT);
export const double = new ColumnCodec<number>(columns.DOUBLE);
export const binary = new ColumnCodec<Uint8Array>(columns.BINARY);
// Whether a Date is at midnight depends on the session's time zone, which a codec cannot know.
export const date = new ColumnCodec<Date>(columns.DATE, fits(columns.TIMESTAMP));
export const timestamp = new ColumnCodec<Date>(columns.TIMESTAMP);
export const timestampNtz = new ColumnCodec<Date>(columns.TIMESTAMP_NTZ);

export function decimal(precision: number, scale: number): ColumnCodec<Decimal> {
  const type = columns.decimalType(precision, scale);
  const fitting = fits(type);
  return new ColumnCodec(type, (input) => typeof input === "string" && fitting(input));
}

export const interval = (units: string): ColumnCodec<string> => new ColumnCodec(parseType(`interval ${units}`));

export const map = <K, V>(key: IoTsCodec<K>, value: IoTsCodec<V>): MapCodec<K, V> => new MapCodec(key, value);

export const nullable = <C extends t.Mixed>(codec: C): t.UnionC<[C, t.NullC]> => t.union([codec, t.null]);
