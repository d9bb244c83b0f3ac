import { SerializationError } from "../../base/errors/lineal-error.js";
import { isCorruption, readFramesWith } from "../storage/frame-file.js";
import { decodeFrame } from "../storage/frames.js";
import { readSharedFrames } from "../storage/shared-memory.js";

/** What one map task wrote: a file of frames, bucket after bucket. */
export interface MapOutput {
  readonly path: string;
  /** Set for a small one that stayed in shared memory. No file was written, and `path` only names it. */
  readonly memory?: Uint8Array | undefined;
  /** The buckets that are listed, in order. Where there are many and most are empty, those are left out. */
  readonly buckets?: Int32Array | undefined;
  /** The `i`th listed bucket lies between `offsets[i]` and `offsets[i + 1]`. */
  readonly offsets: Float64Array;
  /** How many records each listed bucket has. */
  readonly records: Float64Array;
  /** How long the file would be without compression. */
  readonly rawBytes: number;
  /** Equal for attempts that wrote equal records, whatever they spilled or read from a cache. */
  readonly digest: string;
}

/** The number of the `i`th bucket that an output lists. */
export const bucketAt = ({ buckets }: MapOutput, i: number): number => (buckets ? buckets[i]! : i);

/** How many of the buckets that an output lists come before this one. */
export function placeOf({ buckets }: MapOutput, bucket: number): number {
  if (!buckets) return bucket;
  let [low, high] = [0, buckets.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (buckets[middle]! < bucket) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One or more consecutive buckets of a map output. */
export interface Segment extends Pick<MapOutput, "path" | "memory"> {
  readonly start: number;
  readonly end: number;
}

/** A map output is missing or damaged, so the task that wrote `path` must run again. */
export class CorruptSegment extends SerializationError {
  constructor(
    readonly path: string,
    cause: Error,
  ) {
    super("CORRUPT_BLOCK", cause.message, { cause });
  }
}

/** The records of the segments, in the order given. */
export function readSegments(segments: readonly Segment[]): Iterable<unknown[]> {
  return readSegmentsWith(decodeFrame, segments);
}

/** Like `readSegments`, with a decoder of one's choice. */
export function* readSegmentsWith<T>(
  decode: (frame: Uint8Array) => T,
  segments: readonly Segment[],
): Generator<T, void> {
  for (const { path, memory, start, end } of segments) {
    try {
      yield* memory ? readSharedFrames(decode, memory, start, end) : readFramesWith(decode, path, start, end);
    } catch (error) {
      throw isCorruption(error) ? new CorruptSegment(path, error) : error;
    }
  }
}
