import type { FileInfo } from "../contract.js";

export type Compression = "gzip" | "zstd" | "bzip2" | "zip";

/* eslint-disable no-control-regex -- These are bytes, seen as Latin-1. */
const SIGNATURES: readonly (readonly [Compression, RegExp])[] = [
  ["gzip", /^\x1f\x8b\x08/],
  // pzstd begins with a frame that decoders skip.
  ["zstd", /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/],
  // After the block size comes a first block, or the end of an empty stream.
  ["bzip2", /^BZh[1-9](1AY&SY|\x17\x72\x45\x38\x50\x90)/],
  ["zip", /^PK(\x03\x04|\x05\x06)/],
];
/* eslint-enable no-control-regex */

/** How a file is compressed, by its first ten bytes. One named .gz that fits no signature is damaged gzip, not text. */
export function compressionOf({ path }: FileInfo, head: Buffer): Compression | undefined {
  const start = head.toString("latin1", 0, 10);
  const found = SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
  return found ?? (head.length > 0 && /\.gz(ip)?$/i.test(path) ? "gzip" : undefined);
}
