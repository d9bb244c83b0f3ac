import { MICROS_PER_DAY } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { holds } from "../../columns/marks.js";
import * as types from "../../columns/types.js";

/** A PostgreSQL type whose binary form Lineal reads and writes. */
export interface WireType {
  readonly sql: string;
  readonly oid: number;
  readonly arrayOid: number;
  readonly type: DataType;
}

const wire = (sql: string, oid: number, arrayOid: number, type: DataType): WireType => ({ sql, oid, arrayOid, type });

export const TEXT = wire("text", 25, 1009, types.STRING);
const SMALLINT = wire("smallint", 21, 1005, types.SHORT);
/** Spark's choice for a numeric that declares no precision. */
export const NUMERIC = wire("numeric", 1700, 1231, types.decimalType(38, 18));
/** Only written. It is read as text, since one value may mix months and days. */
const INTERVAL = wire("interval", 1186, 1187, types.STRING);

export const READABLE_TYPES: readonly WireType[] = [
  wire("boolean", 16, 1000, types.BOOLEAN),
  SMALLINT,
  wire("integer", 23, 1007, types.INT),
  wire("bigint", 20, 1016, types.LONG),
  wire("real", 700, 1021, types.FLOAT),
  wire("double precision", 701, 1022, types.DOUBLE),
  NUMERIC,
  TEXT,
  wire("character varying", 1043, 1015, types.STRING),
  wire("character", 1042, 1014, types.STRING),
  wire("bytea", 17, 1001, types.BINARY),
  wire("date", 1082, 1182, types.DATE),
  wire("timestamp with time zone", 1184, 1185, types.TIMESTAMP),
  wire("timestamp without time zone", 1114, 1115, types.TIMESTAMP_NTZ),
];

/** The type in which values that are not nested travel. */
export function wireTypeOf(type: DataType): WireType {
  if (type.kind === "byte") return SMALLINT;
  if (types.isInterval(type) || type.kind === "calendarInterval") return INTERVAL;
  return READABLE_TYPES.find((each) => each.type.kind === type.kind) ?? TEXT;
}

/** The column type that Lineal creates for a type. Undefined for variants, maps, structs and arrays of nested types. */
export function sqlTypeOf(type: DataType): string | undefined {
  if (holds(type, ({ kind }) => kind === "variant")) return undefined;
  if (type.kind === "array") return types.isNested(type.element) ? undefined : `${sqlTypeOf(type.element)}[]`;
  if (types.isNested(type)) return undefined;
  return type.kind === "decimal" ? `numeric(${type.precision},${type.scale})` : wireTypeOf(type).sql;
}

// PostgreSQL counts from 2000, and Lineal from 1970.
export const EPOCH_DAYS = 10_957;
export const EPOCH_MICROS = EPOCH_DAYS * MICROS_PER_DAY;

/** A binary COPY starts with a signature, flags and the length of an extension, and ends with a field count of -1. */
export const COPY_HEADER = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
export const COPY_TRAILER = Buffer.from([0xff, 0xff]);

/** The sign word of a numeric. Any other value but 0 stands for NaN or an infinity. */
export const NUMERIC_NEGATIVE = 0x4000;
