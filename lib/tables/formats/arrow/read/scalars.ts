import { DataError } from "../../../../base/errors/lineal-error.js";
import type { Vector } from "../../../columns/batch.js";
import { MICROS_PER_DAY } from "../../../columns/calendar.js";
import type { DataType } from "../../../columns/data-type.js";
import { formatDecimal, rescale } from "../../../columns/decimal.js";
import { add, fromBigInt, multiply } from "../../../columns/integer.js";
import * as types from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import * as decoders from "../../binary/decoders.js";
import { TIME_UNITS } from "../../binary/flechette.js";
import { calendarIntervals, type TimeOptions } from "../../binary/times.js";
import { type ArrowColumn, fixedWidth } from "./layouts.js";

// Arrow's types of a fixed width.

export const fixed = (type: DataType, width: number, decode: decoders.Decoder): ArrowColumn => ({
  type,
  read: fixedWidth(width, decode),
});

const each = (type: DataType, width: number, read: (bytes: Buffer, at: number) => Value): ArrowColumn =>
  fixed(type, width, decoders.oneByOne(type, read));

const widened =
  (Narrow: new (buffer: ArrayBuffer) => ArrayLike<number>): decoders.Decoder =>
  ({ bytes }): Vector => ({
    values: new Int32Array(new Narrow(new Uint8Array(bytes).buffer)),
    valid: null,
    dictionary: null,
  });

/** An unsigned integer gets the next wider type. */
export function integers(bits: 8 | 16 | 32 | 64, signed: boolean): ArrowColumn {
  switch (bits) {
    case 8:
      return signed ? fixed(types.BYTE, 1, widened(Int8Array)) : fixed(types.SHORT, 1, widened(Uint8Array));
    case 16:
      return signed ? fixed(types.SHORT, 2, widened(Int16Array)) : fixed(types.INT, 2, widened(Uint16Array));
    case 32:
      return signed ? fixed(types.INT, 4, decoders.ints) : fixed(types.LONG, 4, decoders.unsignedInts);
    case 64:
      return signed ? fixed(types.LONG, 8, decoders.longs) : fixed(types.decimalType(20, 0), 8, decoders.unsignedLongs);
  }
}

export function floats(precision: number): ArrowColumn {
  if (precision === 0) return fixed(types.FLOAT, 2, decoders.halfFloats);
  return precision === 1 ? fixed(types.FLOAT, 4, decoders.floats) : fixed(types.DOUBLE, 8, decoders.doubles);
}

function readSigned(bytes: Buffer, at: number, width: number): Integer {
  let value: Integer = bytes.readInt32LE(at + width - 4);
  for (let word = at + width - 8; word >= at; word -= 4)
    value = add(multiply(value, 2 ** 32), bytes.readUInt32LE(word));
  return value;
}

const MAX_DECIMAL_DIGITS = 76;

/** A decimal of more than 38 digits becomes text, which keeps them all. */
export function decimals(precision: number, stored: number, bits: number): ArrowColumn {
  if (Math.abs(stored) > MAX_DECIMAL_DIGITS) throw new Error(`a decimal has the scale ${stored}`);
  const scale = Math.max(0, stored);
  const digits = Math.max(precision + scale - stored, scale);
  const read = (bytes: Buffer, at: number): Integer => rescale(readSigned(bytes, at, bits / 8), stored, scale);
  if (digits <= types.MAX_PRECISION) return each(types.decimalType(digits, scale), bits / 8, read);
  return each(types.STRING, bits / 8, (bytes, at) => formatDecimal(read(bytes, at), scale));
}

export const datesInMillis = (): ArrowColumn =>
  each(types.DATE, 8, (bytes, at) => {
    const days = Number(readSigned(bytes, at, 8)) / (MICROS_PER_DAY / 1000);
    if (days === (days | 0)) return days;
    throw new DataError("INVALID_DATE", "one of its dates has a time of day, or is out of range. Store timestamps.");
  });

export function times(like: DataType, unit: 0 | 1 | 2 | 3, bits: number, options: TimeOptions): ArrowColumn {
  if (bits === 32) return each(like, 4, (bytes, at) => bytes.readInt32LE(at) * (unit === 0 ? 1_000_000 : 1000));
  const { type, decode } = decoders.times(like, TIME_UNITS[unit], options);
  return fixed(type, 8, decode);
}

/** The units are months; days and milliseconds; and months, days and nanoseconds. */
export function intervals(unit: 0 | 1 | 2, options: TimeOptions): ArrowColumn {
  if (unit === 0) return fixed(types.yearMonthInterval(), 4, decoders.ints);
  const { type, convert } = calendarIntervals(unit === 1 ? {} : options);
  return unit === 1
    ? each(type, 8, (bytes, at) => convert(0, bytes.readInt32LE(at), bytes.readInt32LE(at + 4) * 1_000_000))
    : each(type, 16, (bytes, at) =>
        convert(bytes.readInt32LE(at), bytes.readInt32LE(at + 4), fromBigInt(bytes.readBigInt64LE(at + 8))),
      );
}
