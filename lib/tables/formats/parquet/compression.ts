import type { CompressionCodec } from "hyparquet";
import { canWriteZstd, zlib } from "../../../base/files/compression/output.js";
import { expandHadoopLz4, expandLz4, expandSnappy, expandZstd } from "../kernels/codecs.js";
import { snappyWriter } from "./libraries.js";

export const checksum = (bytes: Uint8Array): number => zlib().crc32(bytes) | 0;

/** The result may lie in the kernels' memory. */
export function decompress(codec: CompressionCodec, input: Buffer, size: number): Buffer {
  if (size === 0) return Buffer.alloc(0);
  if (!(size > 0)) throw new Error("a page has no valid size");
  const output = expand(codec, input, size);
  if (output.length !== size) throw new Error(`a page holds ${output.length} bytes and not ${size}`);
  return output;
}

function expand(codec: CompressionCodec, input: Buffer, size: number): Buffer {
  const limits = { chunkSize: Math.max(64, size), maxOutputLength: size };
  switch (codec) {
    case "UNCOMPRESSED":
      return input;
    case "SNAPPY":
      return expandSnappy(input, size);
    case "GZIP":
      return zlib().gunzipSync(input, limits);
    case "BROTLI":
      return zlib().brotliDecompressSync(input, limits);
    case "ZSTD":
      // Where Node has its own, that is twice as quick, but it takes longer to start.
      return (size > 2 ** 16 && zlib().zstdDecompressSync?.(input, limits)) || expandZstd(input, size);
    case "LZ4":
      return expandHadoopLz4(input, size);
    case "LZ4_RAW":
      return expandLz4(input, size);
    default:
      throw new Error(`the codec ${codec} is not supported`);
  }
}

export type WritableCodec = "UNCOMPRESSED" | "SNAPPY" | "GZIP" | "BROTLI" | "ZSTD";

export const canCompress = (codec: WritableCodec): boolean => codec !== "ZSTD" || canWriteZstd();

/** The result never shares memory with the input. */
export function compress(codec: WritableCodec, input: Uint8Array): Uint8Array {
  switch (codec) {
    case "UNCOMPRESSED":
      return Buffer.from(input);
    case "SNAPPY":
      return snappyWriter().snappyCompress(input);
    case "GZIP":
      return zlib().gzipSync(input);
    case "BROTLI": // The default quality, 11, is about fifty times slower.
      return zlib().brotliCompressSync(input, { params: { [zlib().constants.BROTLI_PARAM_QUALITY]: 4 } });
    case "ZSTD":
      return zlib().zstdCompressSync!(input);
  }
}
