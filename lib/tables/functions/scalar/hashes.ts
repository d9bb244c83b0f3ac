import { onDemand } from "../../../base/on-demand.js";
import { unpackInterval } from "../../columns/calendar-interval.js";
import type { DataType } from "../../columns/data-type.js";
import { fromBigInt } from "../../columns/integer.js";
import { INT, layoutOf, LONG, STRING } from "../../columns/types.js";
import type { Integer, Value } from "../../columns/value.js";
import { isHashable } from "../../expressions/coercion.js";
import { define, form, type FunctionDefinition, maybe, staged } from "./definition.js";
import { bufferOf } from "./encodings.js";
import { murmur3 } from "./murmur3.js";
import { anything, binary, int, type List, orNull, rest, where } from "./parameters.js";
import { xxhash64 } from "./xxhash64.js";

const crypto = onDemand<typeof import("node:crypto")>(module, "node:crypto");
const zlib = onDemand<typeof import("node:zlib")>(module, "node:zlib");

const digest = (algorithm: string, bytes: Uint8Array): string =>
  crypto().createHash(algorithm).update(bytes).digest("hex");

const [word, doubleWord] = [Buffer.alloc(4), Buffer.alloc(8)];

/** The bytes that Spark hashes for an atomic value. They are only good until the next call. */
function bytesOf(value: boolean | Integer | string | Uint8Array, type: DataType): Buffer {
  if (typeof value === "string") return Buffer.from(value);
  if (typeof value === "object") return bufferOf(value);
  if (type.kind === "decimal" && type.precision > 18) return twosComplement(BigInt(value));
  const layout = layoutOf(type);
  const target = layout === "integer" || type.kind === "double" ? doubleWord : word;
  if (layout === "integer") target.writeBigInt64LE(BigInt(value));
  else if (type.kind === "double") target.writeDoubleLE(Number(value) + 0);
  else if (type.kind === "float") target.writeFloatLE(Number(value) + 0);
  else target.writeInt32LE(Number(value));
  return target;
}

/** As few big-endian bytes as hold the number and its sign. */
function twosComplement(value: bigint): Buffer {
  let count = 1;
  while (BigInt.asIntN(8 * count, value) !== value) count++;
  return Buffer.from(
    BigInt.asUintN(8 * count, value)
      .toString(16)
      .padStart(2 * count, "0"),
    "hex",
  );
}

/** Each atomic value's hash is the seed of the next. Nulls are passed over. */
function chained<H>(
  hash: (bytes: Buffer, seed: H) => H,
): (seed: H, values: List, typeAt: (i: number) => DataType) => H {
  const one = (seed: H, value: Value, type: DataType): H => {
    if (value === null) return seed;
    // The type says whether the value is a list.
    if (type.kind === "array") return all(seed, value as List, () => type.element);
    if (type.kind === "struct") return all(seed, value as List, (i) => type.fields[i]!.type);
    if (type.kind === "calendarInterval") {
      const { months, days, micros } = unpackInterval(value as Integer);
      return all(seed, [micros, days, months], (i) => (i === 0 ? LONG : INT));
    }
    return hash(bytesOf(value as Exclude<Value, List | null>, type), seed);
  };
  const all = (seed: H, values: List, typeAt: (i: number) => DataType): H =>
    values.reduce((state: H, value, i) => one(state, value, typeAt(i)), seed);
  return all;
}

const hashable = orNull(where(anything, isHashable));
const [murmurAll, xxhashAll] = [chained(murmur3), chained(xxhash64)];
const SHA2 = new Map([0, 224, 256, 384, 512].map((bits) => [bits, `sha${bits || 256}`]));

export const hashes: FunctionDefinition[] = [
  define(
    "md5",
    "The MD5 digest in hex.",
    form([binary], STRING, (bytes) => digest("md5", bytes)),
  ),
  define(
    "sha1 sha",
    "The SHA-1 digest in hex.",
    form([binary], STRING, (bytes) => digest("sha1", bytes)),
  ),
  define(
    "sha2",
    "The SHA-2 digest of 224, 256, 384 or 512 bits in hex. 0 means 256, and any other size gives null.",
    form([binary, int], maybe(STRING), (bytes, bits) => (SHA2.has(bits) ? digest(SHA2.get(bits)!, bytes) : null)),
  ),
  define(
    "crc32",
    "The CRC-32 checksum.",
    form([binary], LONG, (bytes) => zlib().crc32(bytes)),
  ),
  define(
    "hash",
    "Spark's 32-bit Murmur3 hash of the values.",
    staged(
      [hashable, rest(hashable)],
      INT,
      ({ types }) =>
        (first, more) =>
          murmurAll(42, [first, ...more], (i) => types[i]!),
    ),
  ),
  define(
    "xxhash64",
    "Spark's 64-bit xxHash of the values.",
    staged(
      [hashable, rest(hashable)],
      LONG,
      ({ types }) =>
        (first, more) =>
          fromBigInt(
            BigInt.asIntN(
              64,
              xxhashAll(42n, [first, ...more], (i) => types[i]!),
            ),
          ),
    ),
  ),
];
