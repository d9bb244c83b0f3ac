import { DataError } from "../../../base/errors/lineal-error.js";
import { expandBzip2 } from "../../../base/files/compression/bzip2.js";
import { expandsTooFar, expansionLimit } from "../../../base/files/compression/guards.js";
import { zlib } from "../../../base/files/compression/output.js";
import type { FileInfo } from "../../../base/files/contract.js";
import { systemCode } from "../../../base/files/failures.js";
import { expandBlock, expandZstdBlock } from "../binary/blocks.js";
import { expandSnappy } from "../kernels/codecs.js";
import { snappyWriter } from "../parquet/libraries.js";

type Expand = (file: FileInfo, block: Buffer) => Buffer | Promise<Buffer>;

const EXPANDERS = new Map<string, Expand>([
  ["null", (_, block) => block],
  ["deflate", inflate],
  ["snappy", unsnappy],
  ["zstandard", expandZstdBlock],
  ["bzip2", (file, block) => expandBlock(file, block, expandBzip2)],
]);

export function expanderFor(codec: string): Expand {
  const expand = EXPANDERS.get(codec);
  if (expand) return expand;
  const advice = `Write it again with one of: ${[...EXPANDERS.keys()].join(", ")}`;
  throw new DataError("UNSUPPORTED_AVRO", `the codec "${codec}" is not supported. ${advice}.`);
}

function inflate(file: FileInfo, block: Buffer): Buffer {
  try {
    return zlib().inflateRawSync(block, { maxOutputLength: Math.min(2 ** 31, expansionLimit(file)) });
  } catch (error) {
    throw systemCode(error) === "ERR_BUFFER_TOO_LARGE" ? expandsTooFar(file) : error;
  }
}

/** Snappy begins with the length of its output, and Avro adds the output's checksum at the end. */
function unsnappy(file: FileInfo, block: Buffer): Buffer {
  let size = 0;
  for (let at = 0, more = true; more && at < 5; more = block[at++]! >= 128) size += (block[at]! & 127) * 128 ** at;
  if (size > expansionLimit(file)) throw expandsTooFar(file);
  const bytes = Buffer.from(expandSnappy(block.subarray(0, -4), size));
  if (zlib().crc32(bytes) !== block.readUInt32BE(block.length - 4)) throw new Error("a block's checksum is wrong");
  return bytes;
}

export type WritableCodec = "null" | "deflate" | "snappy" | "zstandard";

export async function compress(codec: WritableCodec, bytes: Buffer): Promise<Uint8Array> {
  if (codec === "null") return bytes;
  if (codec !== "snappy") return codec === "deflate" ? zlib().deflateRawSync(bytes) : zlib().zstdCompressSync!(bytes);
  await snappyWriter.prepare();
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32BE(zlib().crc32(bytes));
  return Buffer.concat([snappyWriter().snappyCompress(bytes), checksum]);
}
