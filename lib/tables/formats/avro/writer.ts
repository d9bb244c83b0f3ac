import { randomBytes } from "node:crypto";
import { remote } from "../../../core/closure/remote.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import type { Integer, Value } from "../../columns/value.js";
import { valueAt } from "../../columns/vector.js";
import { ByteSink } from "../binary/byte-sink.js";
import type { WriterFactory } from "../file-format.js";
import { compress, type WritableCodec } from "./codecs.js";
import { MAGIC, MARKER_BYTES } from "./container.js";

const BLOCK_BYTES = 2 ** 16;

type Encoder = (sink: ByteSink, value: Value) => void;

export const writeAvro = remote(
  module,
  (schema: Schema, json: string, codec: WritableCodec): WriterFactory =>
    (file) => {
      const encoders = schema.map(({ name, type }) => nullable(type, name));
      const marker = randomBytes(MARKER_BYTES);
      const [records, output] = [new ByteSink(), new ByteSink()];
      output.append(MAGIC);
      writeLong(output, 2);
      for (const text of ["avro.schema", json, "avro.codec", codec]) writeBytes(output, Buffer.from(text));
      writeLong(output, 0);
      output.append(marker);

      let count = 0;
      async function flush(): Promise<void> {
        if (count > 0) {
          writeLong(output, count);
          writeBytes(output, await compress(codec, records.take()));
          output.append(marker);
        }
        count = 0;
        await file.write(output.take());
      }
      return {
        async write({ length, columns }) {
          for (let row = 0; row < length; row++) {
            for (let i = 0; i < encoders.length; i++) encoders[i]!(records, valueAt(columns[i]!, schema[i]!.type, row));
            count++;
            if (records.length >= BLOCK_BYTES) await flush();
          }
        },
        finish: flush,
      };
    },
);

function writeLong(sink: ByteSink, value: Integer): void {
  const bytes = sink.reserve(10);
  if (typeof value === "number" && Math.abs(value) < 2 ** 52) {
    let rest = value < 0 ? -2 * value - 1 : 2 * value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[sink.length++] = (rest % 128) + 128;
    bytes[sink.length++] = rest;
    return;
  }
  let rest = (BigInt(value) << 1n) ^ (BigInt(value) >> 63n);
  for (; rest >= 128n; rest >>= 7n) bytes[sink.length++] = Number(rest & 127n) + 128;
  bytes[sink.length++] = Number(rest);
}

function writeBytes(sink: ByteSink, bytes: Uint8Array): void {
  writeLong(sink, bytes.length);
  sink.append(bytes);
}

/** Two's complement, most significant byte first, in as few bytes as hold it. */
function bigEndian(value: Integer): Buffer {
  const whole = BigInt(value);
  const size = ((whole < 0n ? ~whole : whole).toString(2).length >> 3) + 1;
  return Buffer.from(
    BigInt.asUintN(size * 8, whole)
      .toString(16)
      .padStart(size * 2, "0"),
    "hex",
  );
}

function nullable(type: DataType, column: string): Encoder {
  const encode = encoderFor(type, column);
  return (sink, value) => {
    writeLong(sink, value === null ? 0 : 1);
    if (value !== null) encode(sink, value);
  };
}

const list =
  (encode: Encoder): Encoder =>
  (sink, value) => {
    const items = value as readonly Value[];
    if (items.length > 0) writeLong(sink, items.length);
    for (const item of items) encode(sink, item);
    writeLong(sink, 0);
  };

const sequence =
  (encoders: readonly Encoder[]): Encoder =>
  (sink, value) =>
    encoders.forEach((encode, i) => encode(sink, (value as readonly Value[])[i]!));

/** Writes a value as `writtenSchema` describes it. The type says what each cast says. */
function encoderFor(type: DataType, column: string): Encoder {
  switch (type.kind) {
    case "null":
      return () => undefined;
    case "boolean":
      return (sink, value) => void (sink.reserve(1)[sink.length++] = Number(value));
    case "float":
      return (sink, value) => void (sink.length = sink.reserve(4).writeFloatLE(value as number, sink.length));
    case "double":
      return (sink, value) => void (sink.length = sink.reserve(8).writeDoubleLE(value as number, sink.length));
    case "string":
      return (sink, value) => {
        writeLong(sink, Buffer.byteLength(value as string));
        sink.text(value as string, column);
      };
    case "binary":
      return (sink, value) => writeBytes(sink, value as Uint8Array);
    case "decimal":
      return (sink, value) => writeBytes(sink, bigEndian(value as Integer));
    case "array":
      return list(nullable(type.element, column));
    case "map":
      return list(sequence([encoderFor(type.key, column), nullable(type.value, column)]));
    case "struct":
      return sequence(type.fields.map((field) => nullable(field.type, column)));
    default:
      return (sink, value) => writeLong(sink, value as Integer);
  }
}
