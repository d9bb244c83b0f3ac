import { isAscii } from "node:buffer";
import { DataError } from "../../../base/errors/lineal-error.js";
import type { Vector } from "../../columns/batch.js";
import { MICROS_PER_DAY } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { add, fromBigInt, multiply } from "../../columns/integer.js";
import { BINARY, DOUBLE, LONG, STRING } from "../../columns/types.js";
import type { Integer, Value } from "../../columns/value.js";
import { VectorBuilder } from "../../columns/vector-builder.js";
import { type Conversion, toDoubles, toJoinedStrings } from "../kernels/values.js";
import { copyTo, doublesIn, intsIn, newRoom, type Room } from "./bytes.js";
import { counted, nanosecondsLost, type TimeOptions, type TimeUnit } from "./times.js";

/** Values of a physical type with their encoding undone. There are no nulls among them. */
export interface Stored {
  readonly count: number;
  /** Values of one size lie side by side, little-endian; a boolean takes one byte. */
  readonly bytes: Buffer;
  /** For values of any length, where each value starts and ends in `bytes`, in turn. */
  readonly bounds: Int32Array | null;
}

/** Turns stored values into a vector that shares no memory with them. Its numbers may lie in `room`. */
export type Decoder = (stored: Stored, room?: Room) => Vector;

const dense = (values: Vector["values"]): Vector => ({ values, valid: null, dictionary: null });

/** A typed array needs its own alignment, which a place in a page does not have. */
const aligned = ({ bytes }: Stored): ArrayBuffer => new Uint8Array(bytes).buffer;

/** Fewer values than this are not worth loading the kernels for. */
const FEWEST_FOR_KERNEL = 16;

/** Decodes integers with a kernel, or with `exactly` where that gives up. `detail` is the kernel's last argument. */
const quickly =
  (kernel: Conversion, exactly: Decoder, detail?: (stored: Stored) => number): Decoder =>
  (stored, room = newRoom) => {
    const { count, bytes, bounds } = stored;
    const doubles = count >= FEWEST_FOR_KERNEL && bounds === null && toDoubles(kernel, bytes, count, detail?.(stored));
    return doubles ? dense(doublesIn(copyTo(room, doubles))) : exactly(stored);
  };

export const booleans: Decoder = ({ bytes }) => dense(new Uint8Array(bytes));
export const ints: Decoder = ({ bytes }, room = newRoom) => dense(intsIn(copyTo(room, bytes)));
export const intsAsLongs = quickly("fromInts", (stored) => dense(new Float64Array(new Int32Array(aligned(stored)))));
export const unsignedInts: Decoder = (stored) => dense(new Float64Array(new Uint32Array(aligned(stored))));
export const floats: Decoder = (stored) => dense(new Float64Array(new Float32Array(aligned(stored))));
export const doubles: Decoder = ({ bytes }, room = newRoom) => dense(doublesIn(copyTo(room, bytes)));

/** From this many strings on, they are kept as one text. */
const FEWEST_JOINED = 256;

export const strings: Decoder = ({ count, bytes, bounds }) => {
  const values = new Int32Array(count);
  for (let i = 0; i < count; i++) values[i] = i;
  const joined = count >= FEWEST_JOINED && bounds !== null && toJoinedStrings(bytes, bounds);
  if (joined) return { values, valid: null, dictionary: joined };
  // Cutting up one long string is several times faster than decoding each value.
  const ascii = bytes.length < 2 ** 28 && isAscii(bytes) ? bytes.toString("latin1") : undefined;
  const dictionary = new Array<string>(count);
  const size = bytes.length / count;
  for (let i = 0; i < count; i++) {
    const start = bounds === null ? i * size : bounds[2 * i]!;
    const end = bounds === null ? start + size : bounds[2 * i + 1]!;
    dictionary[i] = ascii === undefined ? bytes.toString("utf8", start, end) : ascii.slice(start, end);
  }
  return { values, valid: null, dictionary };
};

/** The general decoder, one value at a time. `like` is any type with the layout of the values. */
export const oneByOne =
  (like: DataType, read: (bytes: Buffer, start: number, end: number) => Value): Decoder =>
  ({ count, bytes, bounds }) => {
    const builder = new VectorBuilder(like, count);
    const size = bytes.length / count;
    for (let i = 0; i < count; i++) {
      builder.append(
        bounds === null ? read(bytes, i * size, (i + 1) * size) : read(bytes, bounds[2 * i]!, bounds[2 * i + 1]!),
      );
    }
    return builder.finish();
  };

export const longs = quickly(
  "fromLongs",
  oneByOne(LONG, (bytes, at) => fromBigInt(bytes.readBigInt64LE(at))),
);

export const unsignedLongs = oneByOne(LONG, (bytes, at) => fromBigInt(bytes.readBigUInt64LE(at)));

export const intMillis = oneByOne(LONG, (bytes, at) => bytes.readInt32LE(at) * 1000);

export const binaries = oneByOne(BINARY, (bytes, start, end) => new Uint8Array(bytes.subarray(start, end)));

export const uuidText = (bytes: Buffer, start: number, end: number): string =>
  bytes.toString("hex", start, end).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");

export const uuids = oneByOne(STRING, uuidText);

export const halfFloats = oneByOne(DOUBLE, (bytes, at) => {
  const bits = bytes.readUInt16LE(at);
  const [sign, exponent, fraction] = [bits >>> 15 ? -1 : 1, (bits >>> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
});

/** Reads two's complement of any length, most significant byte first, as decimals are stored. */
export function readBigEndian(bytes: Buffer, start: number, end: number): Integer {
  let value = start < end ? bytes.readInt8(start) : 0;
  for (let at = start + 1; at < end; at++) value = value * 256 + bytes[at]!;
  if (Math.abs(value) < 2 ** 52) return value;
  return fromBigInt(BigInt.asIntN((end - start) * 8, BigInt(`0x${bytes.toString("hex", start, end)}`)));
}

export const bigEndians = quickly(
  "fromBigEndians",
  oneByOne(LONG, readBigEndian),
  ({ bytes, count }) => bytes.length / count,
);

/** Splits 2^32 into 4,294,967 thousands and 296, so that the division needs no bigint. */
function microsFromNanos(bytes: Buffer, at: number, truncate: boolean): Integer {
  const high = bytes.readInt32LE(at + 4);
  const rest = high * 296 + bytes.readUInt32LE(at);
  if (!truncate && rest % 1000 !== 0) throw nanosecondsLost();
  return add(multiply(high, 4_294_967), Math.floor(rest / 1000));
}

const nanos = (truncate: boolean): Decoder =>
  quickly(
    "fromNanos",
    oneByOne(LONG, (bytes, at) => microsFromNanos(bytes, at, truncate)),
    () => Number(truncate),
  );

/** A column of 64-bit counts of a unit of time, which has the type `like` unless the options keep its nanoseconds. */
export function times(like: DataType, unit: TimeUnit, options: TimeOptions): { type: DataType; decode: Decoder } {
  const { type, convert } = counted(like, unit, options);
  if (unit === "micro" || type.kind === "long") return { type, decode: longs };
  if (unit === "nano") return { type, decode: nanos(options.nanoseconds === "truncate") };
  const count = (bytes: Buffer, at: number) =>
    add(multiply(bytes.readInt32LE(at + 4), 2 ** 32), bytes.readUInt32LE(at));
  return { type, decode: oneByOne(LONG, (bytes, at) => convert(count(bytes, at))) };
}

const JULIAN_DAY_OF_1970 = 2_440_588;

/** INT96 is nanoseconds of the day, then a Julian day. Spark lets far years wrap around at 64 bits, both ways. */
const exactInt96 = (truncate: boolean): Decoder =>
  oneByOne(LONG, (bytes, at) => {
    const day = multiply(bytes.readInt32LE(at + 8) - JULIAN_DAY_OF_1970, MICROS_PER_DAY);
    const micros = add(day, microsFromNanos(bytes, at, truncate));
    return typeof micros === "number" ? micros : fromBigInt(BigInt.asIntN(64, micros));
  });

export const int96 = (truncate: boolean): Decoder => quickly("fromInt96", exactInt96(truncate), () => Number(truncate));

export const int96AsNanos = oneByOne(LONG, (bytes, at) => {
  const value = BigInt(bytes.readInt32LE(at + 8) - JULIAN_DAY_OF_1970) * 86_400_000_000_000n + bytes.readBigInt64LE(at);
  if (BigInt.asIntN(64, value) === value) return fromBigInt(value);
  throw new DataError(
    "ARITHMETIC_OVERFLOW",
    `a time is too far from 1970 for a long. Set "nanoseconds" to "truncate".`,
  );
});
