import { DataError } from "../../../../base/errors/lineal-error.js";
import type { ColumnBatch } from "../../../columns/batch.js";
import { unpackInterval } from "../../../columns/calendar-interval.js";
import type { DataType, Schema } from "../../../columns/data-type.js";
import { abs, subtract } from "../../../columns/integer.js";
import type { TimeZone } from "../../../columns/time-zone.js";
import { typeName } from "../../../columns/type-names.js";
import type { Integer, Value } from "../../../columns/value.js";
import { valueAt } from "../../../columns/vector.js";
import { writeUtf8 } from "../../utf8.js";
import { EPOCH_DAYS, EPOCH_MICROS, NUMERIC_NEGATIVE, wireTypeOf } from "../wire-types.js";
import { zoneShift } from "./time-zone.js";

const CHUNK_BYTES = 256 * 1024;
/** Enough for a field of any fixed size, or a numeric of 38 digits. */
const FIELD_BYTES = 40;

/** Writes one field that is not null: its length, then its bytes. There is room for `FIELD_BYTES`. */
type Writer = (out: Output, value: never) => void;

/** The rows of a batch in COPY's binary format, in chunks that the caller may keep. `staged` has the types to write. */
export function copyEncoder(schema: Schema, staged: Schema, zone: TimeZone): (batch: ColumnBatch) => Generator<Buffer> {
  const writers = staged.map(({ name, type }, column): Writer => {
    const [write, shift] = [writerFor(type, name), zoneShift(schema[column]!, type, zone)];
    return shift ? (out, value) => write(out, shift(value) as never) : write;
  });
  const out = new Output();
  return function* ({ length, columns }) {
    for (let row = 0; row < length;) {
      for (; row < length && out.at < CHUNK_BYTES; row++) {
        out.reserve(2);
        out.int16(writers.length);
        for (let column = 0; column < writers.length; column++) {
          writeField(out, writers[column]!, valueAt(columns[column]!, schema[column]!.type, row));
        }
      }
      yield out.take();
    }
  };
}

function writeField(out: Output, write: Writer, value: Value): void {
  out.reserve(FIELD_BYTES);
  if (value === null) out.int32(-1);
  else write(out, value as never); // The writer was chosen for the value's type.
}

function writerFor(type: DataType, column: string): Writer {
  const refuse = (what: string): never => {
    throw new DataError("UNSUPPORTED_VALUE", `The column "${column}" holds ${what}, which PostgreSQL cannot store.`);
  };
  switch (type.kind) {
    case "boolean":
      return (out, value: boolean) => out.int32(1).view.setUint8(out.at++, Number(value));
    case "byte":
    case "short":
      return (out, value: number) => out.int32(2).int16(value);
    case "int":
      return (out, value: number) => out.int32(4).int32(value);
    case "long":
      return (out, value: Integer) => out.int32(8).int64(value);
    case "float":
      return (out, value: number) => out.int32(4).view.setFloat32((out.at += 4) - 4, value);
    case "double":
      return (out, value: number) => out.int32(8).view.setFloat64((out.at += 8) - 8, value);
    case "decimal":
      return (out, value: Integer) => writeNumeric(out, value, type.scale);
    case "date":
      return (out, days: number) =>
        out.int32(4).int32(days >= FIRST_DAY ? days - EPOCH_DAYS : refuse("a date before 4714 BC"));
    case "timestamp":
    case "timestamp_ntz":
      return (out, micros: Integer) =>
        out.int32(8).int64(micros >= FIRST_MICRO ? subtract(micros, EPOCH_MICROS) : refuse("a time before 4714 BC"));
    case "yearMonthInterval":
      return (out, months: number) => out.int32(16).int64(0).int32(0).int32(months);
    case "dayTimeInterval":
      return (out, micros: Integer) => out.int32(16).int64(micros).int32(0).int32(0);
    case "calendarInterval":
      return (out, packed: Integer) => {
        const { months, days, micros } = unpackInterval(packed);
        out.int32(16).int64(micros).int32(days).int32(months);
      };
    case "binary":
      return (out, bytes: Uint8Array) => {
        out.int32(bytes.length).reserve(bytes.length).bytes.set(bytes, out.at);
        out.at += bytes.length;
      };
    case "null":
    case "string":
      return (out, text: string) => {
        if (text.includes("\0")) refuse("text with the character U+0000");
        const length = writeUtf8(out.reserve(4 + 3 * text.length).bytes, out.at + 4, text, column);
        out.int32(length).at += length;
      };
    case "array": {
      const [element, { oid }] = [writerFor(type.element, column), wireTypeOf(type.element)];
      return (out, elements: Value[]) => {
        const start = out.int32(0).at;
        out
          .int32(1)
          .int32(Number(elements.includes(null)))
          .int32(oid)
          .int32(elements.length)
          .int32(1);
        for (const value of elements) writeField(out, element, value);
        out.view.setInt32(start - 4, out.at - start);
      };
    }
    default:
      return refuse(typeName(type));
  }
}

/** The first Julian day. Anything earlier could wrap around into a valid value, or into "-infinity". */
const FIRST_DAY = -2_440_588;
const FIRST_MICRO = FIRST_DAY * 86_400_000_000;

/** Digits go in groups of four that line up with the decimal point. The server strips zeros at either end. */
function writeNumeric(out: Output, unscaled: Integer, scale: number): void {
  const fractionGroups = Math.ceil(scale / 4);
  const digits = String(abs(unscaled)) + "0".repeat(fractionGroups * 4 - scale);
  const groups = Math.ceil(digits.length / 4);
  out
    .int32(8 + 2 * groups)
    .int16(groups)
    .int16(groups - fractionGroups - 1);
  out.int16(unscaled < 0 ? NUMERIC_NEGATIVE : 0).int16(scale);
  for (let end = digits.length - 4 * (groups - 1); end <= digits.length; end += 4) {
    out.int16(Number(digits.slice(Math.max(0, end - 4), end)));
  }
}

/** A growing buffer of big-endian numbers. */
class Output {
  bytes = Buffer.allocUnsafeSlow(2 * CHUNK_BYTES);
  view = new DataView(this.bytes.buffer);
  at = 0;

  reserve(size: number): this {
    if (this.at + size <= this.bytes.length) return this;
    const larger = Buffer.allocUnsafeSlow(2 * (this.at + size));
    this.bytes.copy(larger, 0, 0, this.at);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
    return this;
  }

  int16(value: number): this {
    this.view.setInt16(this.at, value);
    this.at += 2;
    return this;
  }

  int32(value: number): this {
    this.view.setInt32(this.at, value);
    this.at += 4;
    return this;
  }

  int64(value: Integer): this {
    if (typeof value === "number") return this.int32(Math.floor(value / 2 ** 32)).int32(value | 0);
    this.view.setBigInt64(this.at, value);
    this.at += 8;
    return this;
  }

  take(): Buffer {
    const chunk = Buffer.from(this.bytes.subarray(0, this.at));
    this.at = 0;
    return chunk;
  }
}
