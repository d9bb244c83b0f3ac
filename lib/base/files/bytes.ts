import type { FileInfo } from "./contract.js";
import { fileSystemFor } from "./file-system.js";

export interface Meter {
  inputBytes: number;
}

/** The bytes in `[start, end)`, or as many of them as the file has. They fill an `ArrayBuffer` of their own. */
export async function readRange(file: FileInfo, start: number, end: number): Promise<Buffer<ArrayBuffer>> {
  const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(end, file.size) - start));
  await readInto(file, start, bytes);
  return bytes;
}

/** Fills `bytes` from `start` on, and gives their count: fewer only at the end of the file. */
export async function readInto(file: FileInfo, start: number, bytes: Uint8Array): Promise<number> {
  const reader = await fileSystemFor(file.path).open(file);
  try {
    return await reader.read(bytes, start);
  } finally {
    reader.close();
  }
}

/** The stored bytes from `start` on, in chunks that the caller may keep. Stop early to close the file. */
export async function* readChunks(file: FileInfo, start: number, chunkBytes = 0): AsyncGenerator<Buffer> {
  const system = fileSystemFor(file.path);
  const reader = await system.open(file);
  try {
    let position = start;
    do {
      const chunk = Buffer.allocUnsafe(Math.min(Math.max(system.readBytes, chunkBytes), file.size - position));
      position += await reader.read(chunk, position);
      yield chunk;
    } while (position < file.size);
  } finally {
    reader.close();
  }
}
