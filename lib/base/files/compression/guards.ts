import { DataError, LimitError, LinealError } from "../../errors/lineal-error.js";
import type { FileInfo } from "../contract.js";

/** Text rarely shrinks to less than a fiftieth. A file made to fill a disk shrinks to a thousandth, or far less. */
const DEFAULT_MAX_EXPANSION = 200;
/** By default, a file may reach this size however small it is. */
const ALWAYS_ALLOWED = 256 * 2 ** 20;

/** The most bytes that a file may be decompressed to. */
export const expansionLimit = ({ size, maxExpansion }: FileInfo): number =>
  maxExpansion === undefined ? Math.max(ALWAYS_ALLOWED, size * DEFAULT_MAX_EXPANSION) : size * maxExpansion;

export function expandsTooFar({ path, maxExpansion = DEFAULT_MAX_EXPANSION }: FileInfo): LimitError {
  return new LimitError(
    "EXPANSION_LIMIT",
    `${path} expands to more than ${maxExpansion} times its size. If you trust it, decompress it first, or raise ` +
      `the option "maxExpansion" of session.read.`,
  );
}

/** Passes on what a decoder gives up to a limit, and names the file and its `kind` when the decoder fails. */
export async function* guarded(
  file: FileInfo,
  kind: string,
  chunks: AsyncIterable<Buffer>,
  limit = expansionLimit(file),
): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const chunk of chunks) {
      if ((size += chunk.length) > limit) throw expandsTooFar(file);
      yield chunk;
    }
  } catch (cause) {
    if (cause instanceof LinealError) throw cause;
    const message = `Cannot read ${file.path} as a ${kind} file: ${(cause as Error).message}`.replace(/\.$/, "");
    throw new DataError(`CORRUPT_${kind.toUpperCase()}`, `${message}. Copy or download it again.`, { cause });
  }
}
