import type { Meter } from "../../../base/files/bytes.js";
import { MAX_LINE_BYTES } from "../../../base/files/line-cutter.js";
import type { FileSplit } from "../../../base/files/splits.js";
import { BATCH_ROWS } from "../../columns/batch.js";
import { recordTooLarge } from "./bad-rows.js";
import { ByteWindow, CR, LF, windowBytes } from "./byte-window.js";
import type { TextSource } from "./text-source.js";

/** A run of records: the bytes of each lie from its start up to its end. Valid until the next run is asked for. */
export interface Frames {
  readonly bytes: Buffer;
  /** The position of `bytes[0]` in the source. */
  readonly offset: number;
  readonly starts: number[];
  readonly ends: number[];
}

/** Finds where records begin and end. */
export interface Framer {
  /** Whether records are lines, so that a split can find its first. Otherwise a file's first split reads it all. */
  readonly byLine: boolean;
  /** Adds whole records that begin before `stopAt`, up to a batch of them, and gives the position to go on from. */
  frame(window: ByteWindow, from: number, stopAt: number, frames: Frames): number;
}

export const lineFramer: Framer = {
  byLine: true,
  frame({ bytes, length, atEnd }, from, stopAt, { starts, ends }) {
    const text = bytes.subarray(0, length + 1);
    let at = from;
    // Each is searched for again only once it has been passed, so a file without one costs a single search.
    let [nextFeed, nextReturn] = [-1, -1];
    while (at < stopAt && starts.length < BATCH_ROWS) {
      if (nextFeed < at) nextFeed = text.indexOf(LF, at);
      if (nextReturn < at) nextReturn = text.indexOf(CR, at) >>> 0;
      const end = Math.min(nextFeed, nextReturn);
      const last = end + 1 === nextFeed && end === nextReturn ? nextFeed : end;
      if (last === length && !atEnd) break;
      starts.push(at);
      ends.push(end);
      at = Math.min(last + 1, length);
    }
    return at;
  },
};

/** The records that a split owns. */
export async function* readFrames(
  source: TextSource,
  split: FileSplit,
  framer: Framer,
  meter: Meter,
  maxRecordBytes = MAX_LINE_BYTES,
): AsyncGenerator<Frames> {
  const splittable = framer.byLine && !source.streamed;
  if (!splittable && split.start > 0) return;
  const end = splittable ? split.end : Infinity;
  // From the byte before the split, the first line found is the end of one that an earlier split owns.
  let skipFirst = split.start > source.origin;
  const first = skipFirst ? split.start - 1 : source.origin;
  const window = await ByteWindow.open(source, first, windowBytes(source, Math.max(0, end - first)), meter);
  let metered = split.start;
  try {
    for (let at = 0; ;) {
      const { bytes, offset, length, atEnd } = window;
      const frames: Frames = { bytes, offset, starts: [], ends: [] };
      const { starts, ends } = frames;
      at = framer.frame(window, at, Math.min(length, end - offset), frames);
      const full = starts.length >= BATCH_ROWS;
      const long = starts.find((start, index) => ends[index]! - start > maxRecordBytes);
      if (long !== undefined || (!full && offset + at < end && length - at > maxRecordBytes + 1)) {
        throw await recordTooLarge(
          source,
          offset + (long ?? at),
          maxRecordBytes,
          "Perhaps the file is of another format.",
        );
      }
      if (skipFirst && starts.length > 0) {
        starts.shift();
        ends.shift();
        skipFirst = false;
      }
      if (!source.streamed) {
        const reached = Math.max(metered, Math.min(end, offset + at));
        meter.inputBytes += reached - metered;
        metered = reached;
      }
      if (starts.length > 0) yield frames;
      if (offset + at >= end || (atEnd && !full)) return;
      if (full) continue;
      await window.advance(at);
      at = 0;
    }
  } finally {
    await window.close();
  }
}
