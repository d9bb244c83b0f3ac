import { DataError } from "../../../base/errors/lineal-error.js";
import { MICROS_PER_DAY } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { formatDecimal } from "../../columns/decimal.js";
import { add, fitsLong, floorDivide, floorModulo, multiply } from "../../columns/integer.js";
import { dayTimeInterval, fitsIntegral, LONG, STRING, yearMonthInterval } from "../../columns/types.js";
import type { Integer, Value } from "../../columns/value.js";
import { oneOf } from "../options.js";

// Parquet, Arrow and Avro can all hold times that no column type can. Two options say what becomes of them.

export const TIME_OPTIONS = {
  nanoseconds: oneOf("exact", "truncate", "long"),
  intervals: oneOf("dayTime", "yearMonth", "text"),
};

export interface TimeOptions {
  /** What becomes of times in nanoseconds, which are finer than a timestamp. The default is "exact". */
  readonly nanoseconds?: "exact" | "truncate" | "long" | undefined;
  /** What becomes of intervals that count months and days apart. The default is "dayTime". */
  readonly intervals?: "dayTime" | "yearMonth" | "text" | undefined;
}

export type TimeUnit = "second" | "milli" | "micro" | "nano";

export const TIME_OF_DAY = dayTimeInterval("hour", "second");

export const nanosecondsLost = (): DataError =>
  new DataError(
    "NANOSECONDS_LOST",
    `it has times finer than a microsecond. Set the option "nanoseconds" to "truncate" or, to keep them, to "long".`,
  );

function withinLong(micros: Integer): Integer {
  if (fitsLong(micros)) return micros;
  throw new DataError("ARITHMETIC_OVERFLOW", "it has a time of more than 292,000 years, which no column can hold.");
}

/** The type of a column that counts `unit`s, and what each count becomes in it. */
export function counted(
  type: DataType,
  unit: TimeUnit,
  { nanoseconds }: TimeOptions,
): { type: DataType; convert: (count: Integer) => Integer } {
  if (unit !== "nano") {
    const micros = { second: 1_000_000, milli: 1000, micro: 1 }[unit];
    return { type, convert: (count) => withinLong(multiply(count, micros)) };
  }
  if (nanoseconds === "long") return { type: LONG, convert: (count) => count };
  const convert = (count: Integer): Integer => {
    if (nanoseconds !== "truncate" && floorModulo(count, 1000) !== 0) throw nanosecondsLost();
    return floorDivide(count, 1000);
  };
  return { type, convert };
}

/** The same for intervals of months, days and nanoseconds. A month has no fixed length, so no one type holds both. */
export function calendarIntervals({ intervals = "dayTime", nanoseconds }: TimeOptions): {
  type: DataType;
  convert: (months: number, days: number, nanos: Integer) => Value;
} {
  const text = (months: number, days: number, nanos: Integer): string =>
    `${months} months ${days} days ${formatDecimal(nanos, 9).replace(/\.?0+$/, "")} seconds`;
  const unfit = (value: string): DataError =>
    new DataError(
      "UNSUPPORTED_INTERVAL",
      `it has the interval ${value}, and a column holds either months or days. Set the option "intervals" to ` +
        `"dayTime", to "yearMonth" or, for a mix, to "text".`,
    );
  if (intervals === "text") return { type: STRING, convert: text };
  if (intervals === "yearMonth") {
    const type = yearMonthInterval();
    const convert = (months: number, days: number, nanos: Integer): Value => {
      if (days !== 0 || nanos !== 0 || !fitsIntegral(months, type)) throw unfit(text(months, days, nanos));
      return months;
    };
    return { type, convert };
  }
  const time = counted(dayTimeInterval(), "nano", { nanoseconds: nanoseconds === "long" ? "exact" : nanoseconds });
  const convert = (months: number, days: number, nanos: Integer): Value => {
    if (months !== 0) throw unfit(text(months, days, nanos));
    return withinLong(add(multiply(days, MICROS_PER_DAY), time.convert(nanos)));
  };
  return { type: time.type, convert };
}

/** Parquet and Avro store such an interval alike: unsigned months, days and milliseconds, in twelve bytes. */
export function packedIntervals(options: TimeOptions): { type: DataType; read: (bytes: Buffer, at: number) => Value } {
  const { type, convert } = calendarIntervals(options);
  const read = (bytes: Buffer, at: number): Value =>
    convert(bytes.readUInt32LE(at), bytes.readUInt32LE(at + 4), bytes.readUInt32LE(at + 8) * 1_000_000);
  return { type, read };
}
