import { DataError } from "../errors/lineal-error.js";
import { onDemand } from "../on-demand.js";
import type { FileInfo } from "./contract.js";
import { systemCode } from "./failures.js";
import { fileSystemFor } from "./file-system.js";
import { isGzip } from "./splits.js";

const zlib = onDemand<typeof import("node:zlib")>(module, "node:zlib");
const streams = onDemand<typeof import("node:stream")>(module, "node:stream");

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

/** A whole file, decompressed if it is gzip. The meter counts stored bytes. */
export async function* readContents(file: FileInfo, meter: Meter): AsyncGenerator<Buffer> {
  async function* stored(): AsyncGenerator<Buffer> {
    for await (const chunk of readChunks(file, 0)) {
      meter.inputBytes += chunk.length;
      yield chunk;
    }
  }
  if (!isGzip(file) || file.size === 0) return yield* stored();
  try {
    // An error in the pipeline surfaces through the iteration, which leaves the callback nothing to do.
    yield* streams().pipeline(stored(), zlib().createGunzip({ chunkSize: 64 * 1024 }), () => undefined);
  } catch (cause) {
    if (!systemCode(cause)?.startsWith("Z_")) throw cause;
    const message = `${file.path} is not a whole gzip file (${(cause as Error).message}). Copy or download it again.`;
    throw new DataError("CORRUPT_GZIP", message, { cause });
  }
}
