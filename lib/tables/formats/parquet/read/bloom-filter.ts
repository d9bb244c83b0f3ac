/** The split-block Bloom filters that a file may have for its column chunks. A damaged header is passed over. */
import type { ColumnMetaData } from "hyparquet";
import { readRange } from "../../../../base/files/bytes.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import type { Integer, Value } from "../../../columns/value.js";
import { bufferOf } from "../../binary/bytes.js";
import * as decoders from "../../binary/decoders.js";
import { xxHash64 } from "../../kernels/codecs.js";
import { readStructure } from "./page-index.js";
import type { Leaf } from "./shape.js";

/** Thrift's `BloomFilterHeader`: the size, and three unions whose first members are blocks, XXH64 and no compression. */
type StoredHeader = { readonly field_1?: number } & Partial<Record<`field_${2 | 3 | 4}`, { field_1?: object }>>;

const LONGEST_HEADER = 64;
/** A value sets one bit in each of a block's eight words. These factors choose the bits. */
const BLOCK_BYTES = 32;
const SALTS = [0x47b6137b, 0x44974d91, 0x8824ad5b, 0xa2b7289d, 0x705495c7, 0x2df1424b, 0x9efc4947, 0x5c6bfb31];

/** False only if the chunk holds none of the values. */
export async function bloomMayHold(
  file: FileInfo,
  chunk: ColumnMetaData,
  leaf: Leaf,
  values: readonly Value[],
): Promise<boolean> {
  if (chunk.bloom_filter_offset === undefined || values.length === 0) return true;
  const stored = values.map((value) => storedForm(value, leaf));
  if (!stored.every((bytes) => bytes !== undefined)) return true;
  const header = await readStructure<StoredHeader>(file, chunk.bloom_filter_offset, LONGEST_HEADER);
  const { field_1: size, field_2: algorithm, field_3: hash, field_4: compression } = header?.value ?? {};
  if (!header || typeof size !== "number" || !(algorithm?.field_1 && hash?.field_1 && compression?.field_1))
    return true;
  const start = Number(chunk.bloom_filter_offset) + header.size;
  const isSound = size > 0 && size % BLOCK_BYTES === 0 && start + size <= file.size;
  if (!isSound || (chunk.bloom_filter_length ?? header.size + size) !== header.size + size) return true;

  const probes = stored.map(xxHash64).map(([key, high]) => ({
    key,
    at: Number((BigInt(high) * BigInt(size / BLOCK_BYTES)) >> 32n) * BLOCK_BYTES,
  }));
  const first = probes.reduce((least, { at }) => Math.min(least, at), size);
  const last = probes.reduce((greatest, { at }) => Math.max(greatest, at), 0);
  const blocks = await readRange(file, start + first, start + last + BLOCK_BYTES);
  return probes.some(({ key, at }) =>
    SALTS.every((salt, word) => (blocks.readInt32LE(at - first + 4 * word) >>> (Math.imul(key, salt) >>> 27)) & 1),
  );
}

/** The bytes that a writer hashes for a value. Undefined if several stored values could be read as that one. */
function storedForm(value: Value, { element, decode, type }: Leaf): Uint8Array | undefined {
  // The decoder says what kind of value it is.
  switch (decode) {
    case decoders.ints:
    case decoders.intsAsLongs:
      // Writers disagree on how many bytes of a narrower integer count.
      return type.kind === "byte" || type.kind === "short" ? undefined : bufferOf(Int32Array.of(Number(value)));
    case decoders.longs:
      return bufferOf(BigInt64Array.of(BigInt(value as Integer)));
    case decoders.doubles:
    case decoders.floats:
      if (value === 0 || Number.isNaN(value)) return undefined;
      return bufferOf((decode === decoders.floats ? Float32Array : Float64Array).of(value as number));
    case decoders.strings:
      return element.type === "BYTE_ARRAY" && !(value as string).includes("\ufffd")
        ? Buffer.from(value as string)
        : undefined;
    case decoders.binaries:
      return element.type === "BYTE_ARRAY" ? (value as Uint8Array) : undefined;
    default:
      return undefined;
  }
}
