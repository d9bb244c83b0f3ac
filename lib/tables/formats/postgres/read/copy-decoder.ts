import { DataError } from "../../../../base/errors/lineal-error.js";
import { BATCH_ROWS, type ColumnBatch } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { fitsPrecision, rescale } from "../../../columns/decimal.js";
import { add, fitsLong, multiply, negate } from "../../../columns/integer.js";
import { typeName } from "../../../columns/type-names.js";
import type { DecimalType } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import { VectorBuilder } from "../../../columns/vector-builder.js";
import { COPY_HEADER, EPOCH_DAYS, EPOCH_MICROS, NUMERIC_NEGATIVE } from "../wire-types.js";
import type { SourceColumn } from "./columns.js";

type Column = Pick<SourceColumn, "name" | "type">;
type Reader = (bytes: Buffer, at: number, length: number) => Value;

const MAX_BATCH_BYTES = 16 * 1024 * 1024;

/** Turns the output of a binary COPY, cut anywhere, into batches. */
export class CopyDecoder {
  private readonly readers: Reader[];
  private readonly builders: VectorBuilder[];
  private rows = 0;
  private bytesInBatch = 0;
  private skip = COPY_HEADER.length;
  /** The beginning of a row, and the least that it needs, so that a huge value is joined only once. */
  private pending: Buffer[] = [];
  private missing = COPY_HEADER.length;

  /** `onRounded` is told, once for each column, that a number had more decimals than the column's type. */
  constructor(columns: readonly Column[], onRounded: (column: string) => void) {
    this.readers = columns.map(({ name, type }) => {
      let told = false;
      return readerFor(type, name, () => {
        if (!told) onRounded(name);
        told = true;
      });
    });
    this.builders = columns.map(({ type }) => new VectorBuilder(type));
  }

  /** Gives the batches that this chunk completes. */
  push(chunk: Buffer): ColumnBatch[] {
    this.pending.push(chunk);
    if ((this.missing -= chunk.length) > 0) return [];
    const bytes = this.pending.length === 1 ? chunk : Buffer.concat(this.pending);
    const batches: ColumnBatch[] = [];
    let at = this.skip;
    this.skip = 0;
    for (let end = this.rowEnd(bytes, at); ; end = this.rowEnd(bytes, at)) {
      this.missing = end - bytes.length;
      if (end > bytes.length) break;
      this.readRow(bytes, at + 2);
      this.bytesInBatch += end - at;
      at = end;
      if (++this.rows === BATCH_ROWS || this.bytesInBatch >= MAX_BATCH_BYTES) batches.push(...this.finish());
    }
    this.pending = at < bytes.length ? [bytes.subarray(at)] : [];
    return batches;
  }

  /** Gives the rows that are left. */
  finish(): ColumnBatch[] {
    const length = this.rows;
    this.rows = this.bytesInBatch = 0;
    return length === 0 ? [] : [{ length, columns: this.builders.map((builder) => builder.finish()) }];
  }

  /** Where the row ends, or a position beyond the bytes that it certainly reaches. The trailer never ends. */
  private rowEnd(bytes: Buffer, start: number): number {
    let at = start + 2;
    if (at > bytes.length) return at;
    if (bytes.readInt16BE(start) < 0) return Infinity;
    for (let column = 0; column < this.readers.length; column++) {
      if (at + 4 > bytes.length) return at + 4;
      at += 4 + Math.max(0, bytes.readInt32BE(at));
    }
    return at;
  }

  private readRow(bytes: Buffer, start: number): void {
    for (let column = 0, at = start; column < this.readers.length; column++) {
      const length = bytes.readInt32BE(at);
      this.builders[column]!.append(length < 0 ? null : this.readers[column]!(bytes, at + 4, length));
      at += 4 + Math.max(0, length);
    }
  }
}

const readLong = (bytes: Buffer, at: number): Integer =>
  add(multiply(bytes.readInt32BE(at), 2 ** 32), bytes.readUInt32BE(at + 4));

function readerFor(type: DataType, column: string, onRounded: () => void): Reader {
  const refuse = (what: string): never => {
    const advice = `Convert it in a query, or set the option "customSchema" to "${column} string"`;
    const message = `The column "${column}" holds ${what}, which ${typeName(type)} cannot. ${advice}.`;
    throw new DataError("UNSUPPORTED_VALUE", message);
  };
  switch (type.kind) {
    case "boolean":
      return (bytes, at) => bytes[at] !== 0;
    case "short":
      return (bytes, at) => bytes.readInt16BE(at);
    case "int":
      return (bytes, at) => bytes.readInt32BE(at);
    case "long":
      return readLong;
    case "float":
      return (bytes, at) => bytes.readFloatBE(at);
    case "double":
      return (bytes, at) => bytes.readDoubleBE(at);
    case "decimal":
      return (bytes, at) =>
        readNumeric(bytes, at, type, onRounded) ?? refuse("NaN, an infinity or a number with more digits");
    case "binary":
      return (bytes, at, length) => new Uint8Array(bytes.subarray(at, at + length));
    case "date":
      return (bytes, at) => {
        const days = bytes.readInt32BE(at);
        return Math.abs(days) < 2 ** 31 - 1 ? days + EPOCH_DAYS : refuse("an infinite date");
      };
    case "timestamp":
    case "timestamp_ntz":
      return (bytes, at) => {
        const micros = add(readLong(bytes, at), EPOCH_MICROS);
        return bytes.readInt32BE(at) > -(2 ** 31) && fitsLong(micros)
          ? micros
          : refuse("an infinite or very distant time");
      };
    case "array": {
      const element = readerFor(type.element, column, onRounded);
      return (bytes, at) => readArray(bytes, at, element) ?? refuse("an array of several dimensions");
    }
    default:
      return (bytes, at, length) => bytes.toString("utf8", at, at + length);
  }
}

/** A numeric is a count of base-10,000 digits, the exponent of the first, a sign and a scale, and then the digits. */
function readNumeric(
  bytes: Buffer,
  at: number,
  { precision, scale }: DecimalType,
  onRounded: () => void,
): Integer | undefined {
  const [count, weight, sign] = [bytes.readUInt16BE(at), bytes.readInt16BE(at + 2), bytes.readUInt16BE(at + 4)];
  if (sign !== 0 && sign !== NUMERIC_NEGATIVE) return undefined;
  let digits: Integer = 0;
  for (let i = 0; i < count; i++) digits = add(multiply(digits, 10_000), bytes.readUInt16BE(at + 8 + 2 * i));
  const storedScale = 4 * (count - 1 - weight);
  const unscaled = rescale(digits, storedScale, scale);
  if (!fitsPrecision(unscaled, precision)) return undefined;
  if (storedScale > scale && rescale(unscaled, scale, storedScale) !== digits) onRounded();
  return sign === 0 ? unscaled : negate(unscaled);
}

/** An array is its number of dimensions, flags and element type, a length and first index for each, and the elements. */
function readArray(bytes: Buffer, start: number, element: Reader): Value[] | undefined {
  const dimensions = bytes.readInt32BE(start);
  if (dimensions !== 1) return dimensions === 0 ? [] : undefined;
  let at = start + 20;
  return Array.from({ length: bytes.readInt32BE(start + 12) }, () => {
    const length = bytes.readInt32BE(at);
    at += 4 + Math.max(0, length);
    return length < 0 ? null : element(bytes, at - length, length);
  });
}
