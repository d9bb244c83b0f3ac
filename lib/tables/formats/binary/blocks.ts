import { expandsTooFar, expansionLimit } from "../../../base/files/compression/guards.js";
import { expandZstd } from "../../../base/files/compression/zstd.js";
import type { FileInfo } from "../../../base/files/contract.js";

/** Runs a decoder of streams over one block of a file, which may grow no larger than the whole file may. */
export async function expandBlock(
  file: FileInfo,
  block: Buffer,
  decoder: (chunks: AsyncGenerator<Buffer>) => AsyncIterable<Buffer>,
): Promise<Buffer> {
  async function* once(): AsyncGenerator<Buffer> {
    yield block;
  }
  const parts: Buffer[] = [];
  let room = expansionLimit(file);
  for await (const part of decoder(once())) {
    if ((room -= part.length) < 0) throw expandsTooFar(file);
    parts.push(part);
  }
  return Buffer.concat(parts);
}

export const expandZstdBlock = (file: FileInfo, block: Buffer): Promise<Buffer> => expandBlock(file, block, expandZstd);
