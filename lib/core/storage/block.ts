import { rmSync } from "node:fs";
import { detachStrings } from "./detach.js";
import { FrameWriter, isCorruption, readFrames } from "./frame-file.js";
import { decodeFrame, encodeFrames } from "./frames.js";
import { estimateSize } from "./size.js";

/** The records of one partition in memory, as objects or as frames. */
export interface MemoryBlock {
  readonly bytes: number;
  /** What a user's function could change, or undefined if readers get copies. */
  readonly exposed: unknown[][] | undefined;
  append(batch: unknown[]): void;
  read(): Iterable<unknown[]>;
  /** Like `read`, but lets go of each batch as it is read. */
  drain(): Iterable<unknown[]>;
  writeTo(file: FrameWriter): void;
}

export class ObjectBlock implements MemoryBlock {
  bytes = 0;
  readonly exposed: unknown[][] = [];
  private readonly detached = new WeakSet<object>();
  private readonly counted = new WeakSet<object>();

  append(batch: unknown[]): void {
    if (batch.length === 0) return;
    detachStrings(batch, this.detached);
    this.exposed.push(batch);
    this.bytes += estimateSize(batch, this.counted);
  }

  read(): Iterable<unknown[]> {
    return this.exposed;
  }

  drain(): Iterable<unknown[]> {
    return drain(this.exposed);
  }

  writeTo(file: FrameWriter): void {
    for (const batch of this.exposed) file.write(batch);
  }
}

export class EncodedBlock implements MemoryBlock {
  bytes = 0;
  readonly exposed = undefined;
  private readonly frames: Uint8Array[] = [];

  append(batch: unknown[]): void {
    for (const frame of encodeFrames(batch)) {
      this.frames.push(frame);
      this.bytes += frame.length;
    }
  }

  read(): Iterable<unknown[]> {
    const { frames } = this;
    return {
      *[Symbol.iterator]() {
        for (const frame of frames) yield decodeFrame(frame);
      },
    };
  }

  *drain(): Iterable<unknown[]> {
    for (const frame of drain(this.frames)) yield decodeFrame(frame);
  }

  writeTo(file: FrameWriter): void {
    for (const frame of this.frames) file.writeBytes(frame);
  }
}

function* drain<T>(items: T[]): Generator<T, void> {
  for (items.reverse(); items.length > 0;) yield items.pop()!;
}

/** The records of one partition in a file, which outlives the block for as long as someone is reading it. */
export class DiskBlock {
  readonly file: FrameWriter;
  private readers = 0;
  private discarded = false;

  constructor(path: string) {
    this.file = new FrameWriter(path);
  }

  get bytes(): number {
    return this.file.bytes;
  }

  append(batch: unknown[]): void {
    this.file.write(batch);
  }

  /** One pass over the records. A reader that never starts keeps the file until its folder is removed. */
  read(onCorrupt: () => void): Iterable<unknown[]> {
    this.readers++;
    return this.pass(onCorrupt);
  }

  discard(): void {
    this.discarded = true;
    if (this.readers === 0) rmSync(this.file.path, { force: true });
  }

  private *pass(onCorrupt: () => void): Generator<unknown[], void> {
    try {
      yield* readFrames(this.file.path, 0, this.bytes);
    } catch (error) {
      if (isCorruption(error)) onCorrupt();
      throw error;
    } finally {
      this.readers--;
      if (this.discarded) this.discard();
    }
  }
}
