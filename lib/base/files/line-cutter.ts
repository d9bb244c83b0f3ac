import { LimitError } from "../errors/lineal-error.js";

export const MAX_LINE_BYTES = 128 * 1024 * 1024;

const LF = 10;
const CR = 13;
const NOTHING = Buffer.alloc(0);

/** The position after the first line end at or after `from`, or the length if there is none. */
export function nextLineStart(bytes: Uint8Array, from: number): number {
  for (let at = from; at < bytes.length; at++) {
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) return at + 1;
  }
  return bytes.length;
}

/**
 * Turns arbitrary chunks into blocks of whole lines, and keeps the lines that begin in `[start, end)`. It does no
 * reading of its own, so blocking and asynchronous readers share it. Feed it from `position` on until it is `done`.
 */
export class LineCutter {
  /** Where in the file the next chunk must begin. */
  position: number;
  done = false;
  private pending: Buffer[] = [];
  private pendingBytes = 0;
  private seeking: boolean;

  /** `origin` is where the first line begins: after the byte-order mark. */
  constructor(
    private readonly path: string,
    start: number,
    private readonly end: number,
    origin: number,
  ) {
    // The byte before the split tells whether a line begins right at its start.
    this.seeking = start > origin;
    this.position = this.seeking ? start - 1 : origin;
  }

  /** The lines that this chunk completes, with their line ends. The chunk's memory may be reused afterwards. */
  push(chunk: Buffer): Buffer {
    const feed = chunk.lastIndexOf(LF) + 1;
    // A CR at the very end may be the first half of a CRLF.
    const cut = feed + chunk.subarray(feed, -1).lastIndexOf(CR) + 1;
    const block = cut === 0 ? NOTHING : this.complete(chunk.subarray(0, cut));
    this.pending.push(Buffer.from(chunk.subarray(cut)));
    this.pendingBytes += chunk.length - cut;
    this.position += chunk.length;
    if (this.pendingBytes > MAX_LINE_BYTES) {
      throw new LimitError(
        "LINE_TOO_LONG",
        `The line near byte ${this.position - this.pendingBytes} of ${this.path} is longer than the limit of ` +
          `${MAX_LINE_BYTES / 2 ** 20} MB. Check that this is a text file with line breaks.`,
      );
    }
    return block;
  }

  /** The last line, if the file ended without a line end. */
  finish(): Buffer {
    return this.done ? NOTHING : this.complete(NOTHING);
  }

  private complete(tail: Buffer): Buffer {
    const offset = this.position - this.pendingBytes;
    const block = Buffer.concat([...this.pending, tail]);
    this.pending = [];
    this.pendingBytes = 0;
    const from = this.seeking ? nextLineStart(block, 0) : 0;
    this.seeking = false;
    this.done = offset + block.length >= this.end;
    if (!this.done) return block.subarray(from);
    return this.end <= offset ? NOTHING : block.subarray(from, nextLineStart(block, this.end - 1 - offset));
  }
}
