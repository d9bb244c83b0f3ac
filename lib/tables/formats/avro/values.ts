import type { DataType } from "../../columns/data-type.js";
import { parseType } from "../../columns/ddl.js";
import { formatDecimal } from "../../columns/decimal.js";
import * as types from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { readBigEndian, uuidText } from "../binary/decoders.js";
import { counted, packedIntervals, TIME_OF_DAY, type TimeOptions, type TimeUnit } from "../binary/times.js";
import type { Cursor } from "./cursor.js";
import { type AvroType, CONNECT_TYPE_KEY, SPARK_TYPE_KEY } from "./schema.js";

export interface AvroColumn {
  readonly type: DataType;
  readonly read: (cursor: Cursor) => Value;
}

const TIMES = new Map<unknown, readonly [DataType, TimeUnit]>([
  ["time-micros", [TIME_OF_DAY, "micro"]],
  ...(["milli", "micro", "nano"] as const).flatMap((unit) => [
    [`timestamp-${unit}s`, [types.TIMESTAMP, unit]] as const,
    [`local-timestamp-${unit}s`, [types.TIMESTAMP_NTZ, unit]] as const,
  ]),
]);

const int = (cursor: Cursor): number => cursor.int();
const long = (cursor: Cursor) => cursor.long();

/** The column type of an Avro type, and how to read a value. Without options, logical types count for nothing. */
export function columnOf(avro: AvroType, options?: TimeOptions): AvroColumn {
  const logical = options && logicalColumn(avro, options);
  if (logical) return logical;
  switch (avro.kind) {
    case "null":
      return { type: types.NULL, read: () => null };
    case "boolean":
      return { type: types.BOOLEAN, read: (cursor) => cursor.bytes[cursor.skip(1)] !== 0 };
    case "int":
      return { type: types.INT, read: int };
    case "long":
      return { type: types.LONG, read: long };
    case "float":
      return { type: types.FLOAT, read: (cursor) => cursor.bytes.readFloatLE(cursor.skip(4)) };
    case "double":
      return { type: types.DOUBLE, read: (cursor) => cursor.bytes.readDoubleLE(cursor.skip(8)) };
    case "string":
      return { type: types.STRING, read: (cursor) => cursor.string() };
    case "bytes":
      return { type: types.BINARY, read: (cursor) => new Uint8Array(cursor.take()) };
    case "fixed":
      return { type: types.BINARY, read: (cursor) => new Uint8Array(cursor.take(avro.size)) };
    case "enum":
      return { type: types.STRING, read: (cursor) => avro.symbols[choice(cursor, avro.symbols.length)]! };
    case "array": {
      const { type, read } = columnOf(avro.item, options);
      return { type: types.arrayType(type), read: (cursor) => cursor.items(read) };
    }
    case "map": {
      const { type, read } = columnOf(avro.item, options);
      const entry = (cursor: Cursor): Value => [cursor.string(), read(cursor)];
      return { type: types.mapType(types.STRING, type), read: (cursor) => cursor.items(entry) };
    }
    case "record": {
      const columns = avro.fields.map(({ type }) => columnOf(type, options));
      const type = types.structType(columns.map((column, i) => types.field(avro.fields[i]!.name, column.type)));
      return { type, read: (cursor) => columns.map(({ read }) => read(cursor)) };
    }
    case "union":
      return union(avro.branches.map((branch) => columnOf(branch, options)));
  }
}

function choice(cursor: Cursor, count: number): number {
  const index = cursor.int();
  if (index < 0 || index >= count) throw new Error("a value is none of those that its type allows");
  return index;
}

/** As in Spark, several types that no one type holds become a struct, in which one of `member0`, … is not null. */
function union(branches: readonly AvroColumn[]): AvroColumn {
  const members = branches.filter(({ type }) => type.kind !== "null");
  const kinds = members.map(({ type }) => type.kind).sort();
  const wider = { "int,long": types.LONG, "double,float": types.DOUBLE }[kinds.join()];
  if (members.length < 2 || wider) {
    const type = wider ?? members[0]?.type ?? types.NULL;
    return { type, read: (cursor) => branches[choice(cursor, branches.length)]!.read(cursor) };
  }
  return {
    type: types.structType(members.map(({ type }, i) => types.field(`member${i}`, type))),
    read(cursor) {
      const branch = branches[choice(cursor, branches.length)]!;
      return members.includes(branch)
        ? members.map((member) => (member === branch ? member.read(cursor) : null))
        : null;
    },
  };
}

/** As the specification asks, a logical type that is unknown or does not fit is passed over. */
function logicalColumn(avro: AvroType, options: TimeOptions): AvroColumn | undefined {
  const { logicalType, [SPARK_TYPE_KEY]: spark, [CONNECT_TYPE_KEY]: connect } = avro.attributes;
  const interval = typeof spark === "string" && spark.startsWith("interval ") ? parseType(spark) : undefined;
  if (avro.kind === "int") {
    if (logicalType === "date") return { type: types.DATE, read: int };
    if (logicalType === "time-millis") return { type: TIME_OF_DAY, read: (cursor) => cursor.int() * 1000 };
    if (connect === "int8" || connect === "int16") return small(connect === "int8" ? types.BYTE : types.SHORT);
    return interval?.kind === "yearMonthInterval" ? { type: interval, read: int } : undefined;
  }
  if (avro.kind === "long") {
    const time = TIMES.get(logicalType);
    if (time === undefined) return interval?.kind === "dayTimeInterval" ? { type: interval, read: long } : undefined;
    const { type, convert } = counted(...time, options);
    return { type, read: (cursor) => convert(cursor.long()) };
  }
  if (avro.kind === "array") {
    const entries = logicalType === "map" ? columnOf(avro.item, options) : undefined;
    if (entries?.type.kind !== "struct" || entries.type.fields.length !== 2) return undefined;
    const [key, value] = entries.type.fields;
    return { type: types.mapType(key!.type, value!.type), read: (cursor) => cursor.items(entries.read) };
  }
  const size = avro.kind === "fixed" ? avro.size : undefined;
  if (logicalType === "uuid" && size === 16)
    return { type: types.STRING, read: (cursor) => uuidText(cursor.take(16), 0, 16) };
  if (logicalType === "duration" && size === 12) {
    const { type, read } = packedIntervals(options);
    return { type, read: (cursor) => read(cursor.bytes, cursor.skip(12)) };
  }
  return logicalType === "decimal" && (avro.kind === "bytes" || avro.kind === "fixed")
    ? decimal(avro, size)
    : undefined;
}

const small = (type: DataType): AvroColumn => ({
  type,
  read(cursor) {
    const value = cursor.int();
    if (!types.fitsIntegral(value, type)) throw new Error(`${value} is not a ${type.kind}`);
    return value;
  },
});

/** One of more than 38 digits becomes text, which keeps them all. */
function decimal({ attributes }: AvroType, size: number | undefined): AvroColumn | undefined {
  const [precision, scale] = [Number(attributes["precision"]), Number(attributes["scale"] ?? 0)];
  if (![precision, scale].every(Number.isInteger) || precision < 1 || scale < 0 || scale > precision) return undefined;
  const read = (cursor: Cursor) => readBigEndian(cursor.bytes, cursor.skip(size ?? cursor.int()), cursor.position);
  if (precision <= types.MAX_PRECISION) return { type: types.decimalType(precision, scale), read };
  return { type: types.STRING, read: (cursor) => formatDecimal(read(cursor), scale) };
}
