import type { Meter } from "../../../base/files/bytes.js";
import { readContents } from "../../../base/files/compression/contents.js";
import { asUtf8 } from "../../../base/files/encoding.js";
import { fileSystemFor } from "../../../base/files/file-system.js";
import type { TextSource } from "./text-source.js";

export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const TAB = 9;

/** Room after the data for a sentinel, and for reading whole words near the end. */
const PADDING = 8;

interface Supply {
  /** Fills `into`, unless the text ends first. */
  read(into: Buffer, position: number): Promise<number>;
  close(): unknown;
}

/** A view that slides over a source's bytes. `bytes[length]` is always a line feed, so scanning loops need no bound. */
export class ByteWindow {
  bytes: Buffer;
  length = 0;
  /** Whether the text ends where the window does. */
  atEnd = false;

  private constructor(
    private readonly supply: Supply,
    /** The position of `bytes[0]` in the source. */
    public offset: number,
    capacity: number,
  ) {
    this.bytes = Buffer.allocUnsafeSlow(capacity + PADDING);
  }

  /** A filled window, which the caller must close. The meter counts only what a streamed source reads. */
  static async open(source: TextSource, from: number, capacity: number, meter?: Meter): Promise<ByteWindow> {
    const { file, streamed } = source;
    const window = streamed
      ? new ByteWindow(streamSupply(source, meter ?? { inputBytes: 0 }), 0, capacity)
      : new ByteWindow(await fileSystemFor(file.path).open(file), from, Math.min(capacity, file.size - from + 1));
    try {
      do await window.advance(Math.min(from - window.offset, window.length));
      while (window.offset < from && window.length > 0);
      return window;
    } catch (error) {
      await window.close();
      throw error;
    }
  }

  /** Forgets the bytes before `keep` and reads on. It grows if that frees too little. */
  async advance(keep: number): Promise<void> {
    const old = this.bytes;
    const kept = this.length - keep;
    if (kept > (old.length - PADDING) / 2) this.bytes = Buffer.allocUnsafeSlow(old.length * 2);
    old.copy(this.bytes, 0, keep, this.length);
    this.offset += keep;
    const room = this.bytes.subarray(kept, -PADDING);
    const count = await this.supply.read(room, this.offset + kept);
    this.length = kept + count;
    this.atEnd = count < room.length;
    this.bytes[this.length] = LF;
  }

  async close(): Promise<void> {
    await this.supply.close();
  }
}

function streamSupply({ file, encoding }: TextSource, meter: Meter): Supply {
  const chunks = asUtf8(file.path, readContents(file, meter), encoding);
  let rest: Buffer = Buffer.alloc(0);
  return {
    async read(into) {
      let filled = 0;
      for (;;) {
        const count = rest.copy(into, filled);
        rest = rest.subarray(count);
        filled += count;
        const next = filled < into.length ? await chunks.next() : undefined;
        if (next === undefined || next.done) return filled;
        rest = next.value;
      }
    },
    close: () => chunks.return(undefined),
  };
}

/** How much to read at a time for a range of this many bytes. */
export function windowBytes(source: TextSource, rangeBytes: number): number {
  const most = Math.max(2 ** 20, fileSystemFor(source.file.path).readBytes);
  return Math.min(most, (source.streamed ? source.file.size * 8 : rangeBytes) + 4096);
}

/** "line 12 of /data/a.csv". It reads the file up to that offset, so it is only for messages. */
export async function describePosition(source: TextSource, offset: number): Promise<string> {
  const window = await ByteWindow.open(source, 0, Math.min(offset + 2, 2 ** 20));
  try {
    let line = 1;
    for (;;) {
      const { bytes, length, atEnd } = window;
      // The last byte waits for the next round, since a CR needs the byte after it.
      const end = Math.min(offset - window.offset, atEnd ? length : length - 1);
      for (let at = 0; at < end; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
      if (atEnd || window.offset + end === offset) return `line ${line} of ${source.file.path}`;
      await window.advance(end);
    }
  } finally {
    await window.close();
  }
}
