import type { Vector } from "../../../columns/batch.js";
import { type Dictionary, entryAt } from "../../../columns/dictionary.js";
import type { Integer } from "../../../columns/value.js";
import { codesOf } from "../../../columns/vector.js";
import { writeUtf8 } from "../../utf8.js";
import { bufferOf, viewOf } from "../../binary/bytes.js";
import type { LeafColumn } from "./layout.js";

/** Values, none of them null, in the PLAIN encoding. The result may share memory with the vector. */
export function encodePlain(vector: Vector, { element, path }: LeafColumn): Uint8Array {
  // The physical type was chosen for the column's type, and so says what the vector holds.
  const numbers = vector.values as ArrayLike<number>;
  switch (element.type) {
    case "BOOLEAN":
      return packBits(numbers);
    case "INT32":
      return bufferOf(new Int32Array(numbers));
    case "FLOAT":
      return bufferOf(new Float32Array(numbers));
    case "DOUBLE":
      return bufferOf(new Float64Array(numbers));
    case "INT64":
      return encodeLongs(numbers);
    case "FIXED_LEN_BYTE_ARRAY":
      return encodeBigEndian(numbers, element.type_length!);
    default:
      if (vector.dictionary === null) return encodeBinaries(vector.values as Uint8Array[]);
      return encodeStrings(codesOf(vector), vector.dictionary, path[0]!);
  }
}

function packBits(values: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(values.length / 8));
  for (let i = 0; i < values.length; i++) bytes[i >>> 3]! |= values[i]! << (i & 7);
  return bytes;
}

function encodeLongs(values: ArrayLike<Integer>): Uint8Array {
  const bytes = new Uint8Array(values.length * 8);
  const view = viewOf(bytes);
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (typeof value === "bigint") view.setBigInt64(i * 8, value, true);
    else {
      view.setInt32(i * 8, value | 0, true);
      view.setInt32(i * 8 + 4, Math.floor(value / 2 ** 32), true);
    }
  }
  return bytes;
}

function encodeBigEndian(values: ArrayLike<Integer>, size: number): Uint8Array {
  const bytes = Buffer.allocUnsafe(values.length * size);
  for (let i = 0; i < values.length; i++) {
    const digits = BigInt.asUintN(size * 8, BigInt(values[i]!)).toString(16);
    bytes.write(digits.padStart(size * 2, "0"), i * size, "hex");
  }
  return bytes;
}

function encodeBinaries(values: readonly Uint8Array[]): Uint8Array {
  const bytes = Buffer.allocUnsafe(values.reduce((sum, value) => sum + 4 + value.length, 0));
  let at = 0;
  for (const value of values) {
    bytes.set(value, bytes.writeUInt32LE(value.length, at));
    at += 4 + value.length;
  }
  return bytes;
}

function encodeStrings(codes: Int32Array, dictionary: Dictionary, column: string): Uint8Array {
  const texts = Array.from(codes, (code) => entryAt(dictionary, code));
  const bytes = Buffer.allocUnsafe(texts.reduce((sum, text) => sum + 4 + 3 * text.length, 0));
  let at = 0;
  for (const text of texts) {
    const length = writeUtf8(bytes, at + 4, text, column);
    at = bytes.writeUInt32LE(length, at) + length;
  }
  return bytes.subarray(0, at);
}
