import type { ConvertedType, LogicalType, SchemaElement } from "hyparquet";
import type { DataType } from "../../../columns/data-type.js";
import { formatDecimal } from "../../../columns/decimal.js";
import * as types from "../../../columns/types.js";
import { constantVector } from "../../../columns/vector.js";
import * as decoders from "../../binary/decoders.js";
import { packedIntervals, TIME_OF_DAY, type TimeOptions, type TimeUnit } from "../../binary/times.js";
import type { Hint } from "./hints.js";

export interface TypeOptions extends TimeOptions {
  /** Whether byte arrays with no annotation are text, as Impala and old Hive wrote it. */
  readonly binaryAsString: boolean;
}

export interface LeafType {
  readonly type: DataType;
  readonly decode: decoders.Decoder;
  /** How its statistics are ordered. Old writers got only `signed` right. */
  readonly order: "signed" | "logical" | "none";
}

const UNITS = { MILLIS: "milli", MICROS: "micro", NANOS: "nano" } as const;

const integer = (bitWidth: number, isSigned: boolean): LogicalType => ({ type: "INTEGER", bitWidth, isSigned });

/** What the annotations of older files mean. */
const CONVERTED: Partial<Record<ConvertedType, LogicalType>> = {
  UTF8: { type: "STRING" },
  ENUM: { type: "STRING" },
  JSON: { type: "STRING" },
  DATE: { type: "DATE" },
  INTERVAL: { type: "INTERVAL" },
  TIME_MILLIS: { type: "TIME", unit: "MILLIS", isAdjustedToUTC: true },
  TIME_MICROS: { type: "TIME", unit: "MICROS", isAdjustedToUTC: true },
  TIMESTAMP_MILLIS: { type: "TIMESTAMP", unit: "MILLIS", isAdjustedToUTC: true },
  TIMESTAMP_MICROS: { type: "TIMESTAMP", unit: "MICROS", isAdjustedToUTC: true },
  INT_8: integer(8, true),
  INT_16: integer(16, true),
  UINT_8: integer(8, false),
  UINT_16: integer(16, false),
  UINT_32: integer(32, false),
  UINT_64: integer(64, false),
};

const leaf = (type: DataType, decode: decoders.Decoder, order: LeafType["order"] = "signed"): LeafType => ({
  type,
  decode,
  order,
});

/** The column type of a Parquet leaf, and how to get its values. `wanted` is the type that the table gives it. */
export function leafType(element: SchemaElement, options: TypeOptions, hint: Hint = {}, wanted?: DataType): LeafType {
  const declared = hint.type;
  const logical = logicalTypeOf(element);
  if (logical?.type === "NULL") return leaf(types.NULL, ({ count }) => constantVector(types.NULL, null, count), "none");
  if (logical?.type === "DECIMAL") return decimalLeaf(element, logical.precision, logical.scale ?? 0);
  switch (element.type) {
    case "BOOLEAN":
      return leaf(types.BOOLEAN, decoders.booleans);
    case "FLOAT":
      return leaf(types.FLOAT, decoders.floats);
    case "DOUBLE":
      return leaf(types.DOUBLE, decoders.doubles);
    case "INT32":
      return declared?.kind === "yearMonthInterval" ? leaf(declared, decoders.ints) : int32Leaf(logical);
    case "INT64":
      // A schema may ask for the integers of an Arrow duration as they are stored.
      if (declared?.kind !== "dayTimeInterval" || (hint.unit && wanted && types.isNumeric(wanted)))
        return int64Leaf(logical, options);
      return timeLeaf(declared, hint.unit ?? "micro", options);
    case "INT96":
      if (options.nanoseconds === "long") return leaf(types.LONG, decoders.int96AsNanos, "none");
      return leaf(types.TIMESTAMP, decoders.int96(options.nanoseconds === "truncate"), "none");
    default:
      if (logical?.type !== "INTERVAL" || wanted?.kind === "binary") return bytesLeaf(logical, options);
      return intervalLeaf(element, options, wanted);
  }
}

function logicalTypeOf({ logical_type, converted_type, precision = 0, scale = 0 }: SchemaElement) {
  if (logical_type?.type !== undefined) return logical_type;
  if (converted_type === "DECIMAL") return { type: "DECIMAL", precision, scale } as const;
  return converted_type && CONVERTED[converted_type];
}

function decimalLeaf({ type }: SchemaElement, precision: number, scale: number): LeafType {
  if (precision > types.MAX_PRECISION) {
    const asText = (bytes: Buffer, start: number, end: number) =>
      formatDecimal(decoders.readBigEndian(bytes, start, end), scale);
    return leaf(types.STRING, decoders.oneByOne(types.STRING, asText), "none");
  }
  const decimal = types.decimalType(precision, scale);
  if (type === "INT32") return leaf(decimal, decoders.intsAsLongs);
  return type === "INT64" ? leaf(decimal, decoders.longs) : leaf(decimal, decoders.bigEndians, "logical");
}

function int32Leaf(logical: LogicalType | undefined): LeafType {
  if (logical?.type === "DATE") return leaf(types.DATE, decoders.ints);
  if (logical?.type === "TIME") return leaf(TIME_OF_DAY, decoders.intMillis);
  if (logical?.type !== "INTEGER") return leaf(types.INT, decoders.ints);
  const bits = logical.bitWidth + (logical.isSigned ? 0 : 1);
  if (bits > 32) return leaf(types.LONG, decoders.unsignedInts, "logical");
  return leaf(bits <= 8 ? types.BYTE : bits <= 16 ? types.SHORT : types.INT, decoders.ints);
}

function int64Leaf(logical: LogicalType | undefined, options: TypeOptions): LeafType {
  if (logical?.type === "INTEGER" && !logical.isSigned)
    return leaf(types.decimalType(20, 0), decoders.unsignedLongs, "logical");
  if (logical?.type !== "TIME" && logical?.type !== "TIMESTAMP") return leaf(types.LONG, decoders.longs);
  const type = logical.type === "TIME" ? TIME_OF_DAY : logical.isAdjustedToUTC ? types.TIMESTAMP : types.TIMESTAMP_NTZ;
  return timeLeaf(type, UNITS[logical.unit], options);
}

function timeLeaf(like: DataType, unit: TimeUnit, options: TypeOptions): LeafType {
  const { type, decode } = decoders.times(like, unit, options);
  return leaf(type, decode);
}

function intervalLeaf({ type_length }: SchemaElement, options: TypeOptions, wanted?: DataType): LeafType {
  if (type_length !== 12) throw new Error("an interval is not twelve bytes long");
  const implied = wanted?.kind === "yearMonthInterval" ? "yearMonth" : wanted?.kind === "string" ? "text" : undefined;
  const { type, read } = packedIntervals({ ...options, intervals: implied ?? options.intervals });
  return leaf(type, decoders.oneByOne(type, read), "none");
}

function bytesLeaf(logical: LogicalType | undefined, { binaryAsString }: TypeOptions): LeafType {
  switch (logical?.type) {
    case "STRING":
    case "ENUM":
    case "JSON":
      return leaf(types.STRING, decoders.strings, "logical");
    case "UUID":
      return leaf(types.STRING, decoders.uuids, "logical");
    case "FLOAT16":
      return leaf(types.FLOAT, decoders.halfFloats, "logical");
    case undefined:
      return binaryAsString
        ? leaf(types.STRING, decoders.strings, "logical")
        : leaf(types.BINARY, decoders.binaries, "logical");
    default:
      return leaf(types.BINARY, decoders.binaries, "none");
  }
}
