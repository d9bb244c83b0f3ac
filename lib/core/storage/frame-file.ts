/*
 * A frame file is frames, end to end. No descriptor stays open between calls, so a reader or a writer that is
 * abandoned leaks nothing, and any number of them can be in progress at once.
 */
import { closeSync, openSync, readSync, statSync, writevSync } from "node:fs";
import { IOError, LimitError, LinealError, SerializationError } from "../../base/errors/lineal-error.js";
import { decodeFrame, encodeFrames, frameLength, HEADER_BYTES } from "./frames.js";
import { checkGarbage } from "./garbage-limit.js";

const WRITE_BYTES = 512 * 1024;
const READ_BYTES = 128 * 1024;

/** Writes a new file of frames, replacing any at that path. The file exists once `close` has returned. */
export class FrameWriter {
  /** The file's length, counting what is still buffered. */
  bytes = 0;
  private records = 0;
  private flushed = 0;
  private pending: Uint8Array[] = [];

  constructor(readonly path: string) {}

  write(records: readonly unknown[]): void {
    for (const frame of encodeFrames(records)) this.writeBytes(frame);
    this.records += records.length;
  }

  /** Appends frames that are already encoded. The caller must leave the bytes unchanged. */
  writeBytes(frames: Uint8Array): void {
    this.pending.push(frames);
    this.bytes += frames.length;
    if (this.bytes - this.flushed >= WRITE_BYTES) this.flush();
  }

  /** Makes all that was written readable. More may be written afterwards. */
  close(): { bytes: number; records: number } {
    this.flush();
    return { bytes: this.bytes, records: this.records };
  }

  private flush(): void {
    checkGarbage();
    try {
      // "r+" fails if the file has vanished, where appending would start it again without its first part.
      const file = openSync(this.path, this.flushed === 0 ? "w" : "r+", 0o600);
      try {
        while (this.flushed < this.bytes) {
          const written = writevSync(file, this.pending, this.flushed);
          this.flushed += written;
          if (this.flushed < this.bytes) this.pending = [Buffer.concat(this.pending).subarray(written)];
        }
        this.pending = [];
      } finally {
        closeSync(file);
      }
    } catch (cause) {
      throw writeFailure(this.path, cause as NodeJS.ErrnoException);
    }
  }
}

function writeFailure(path: string, cause: NodeJS.ErrnoException): LinealError {
  if (cause.code === "ENOSPC" || cause.code === "EDQUOT" || cause.code === "EFBIG") {
    const advice = "Free some space, or set local.dir to a folder on a larger disk.";
    return new LimitError("DISK_FULL", `The disk is full (${cause.code}): cannot write ${path}. ${advice}`, { cause });
  }
  return new IOError("WRITE_FAILED", `Cannot write ${path}: ${cause.message}`, { cause });
}

/**
 * The records between two frame boundaries of a file, a frame at a time. Give `end` whenever it is known: without
 * it, a file cut short exactly between two frames looks whole.
 */
export function readFrames(path: string, start = 0, end?: number): Generator<unknown[], void> {
  return readFramesWith(decodeFrame, path, start, end);
}

/** Like `readFrames`, with a decoder of one's choice, which must not keep the bytes that it is given. */
export function* readFramesWith<T>(
  decode: (frame: Uint8Array) => T,
  path: string,
  start: number,
  end?: number,
): Generator<T, void> {
  const stop = end ?? reading(path, () => statSync(path).size);
  let buffer: Uint8Array = new Uint8Array(0);
  let window = buffer;
  const load = (at: number, wanted: number): Uint8Array => {
    const length = Math.min(wanted, stop - at);
    if (buffer.length < length) buffer = Buffer.allocUnsafe(Math.min(length + (length >> 2), stop - at));
    return readInto(buffer.subarray(0, length), path, at);
  };
  for (let at = start; at < stop;) {
    if (window.length < HEADER_BYTES) window = load(at, READ_BYTES);
    const length = frameLength(window);
    if (length < HEADER_BYTES || at + length > stop) throw damaged(path, `the frame at byte ${at} has a wrong length`);
    if (window.length < length) window = load(at, Math.max(READ_BYTES, length + HEADER_BYTES));
    const frame = window.subarray(0, length);
    window = window.subarray(length);
    at += length;
    checkGarbage();
    yield decodeFrom(path, frame, decode);
  }
}

function decodeFrom<T>(path: string, frame: Uint8Array, decode: (frame: Uint8Array) => T): T {
  try {
    return decode(frame);
  } catch (error) {
    if (!isCorruption(error)) throw error;
    throw new SerializationError("CORRUPT_BLOCK", `${error.message} It is in ${path}.`);
  }
}

/** Exactly `length` bytes of a file that Lineal wrote. */
export function readBytes(path: string, start: number, length: number): Uint8Array {
  return readInto(Buffer.allocUnsafe(length), path, start);
}

function readInto(bytes: Uint8Array, path: string, start: number): Uint8Array {
  const { length } = bytes;
  const file = reading(path, () => openSync(path, "r"));
  try {
    for (let filled = 0; filled < length;) {
      const count = reading(path, () => readSync(file, bytes, filled, length - filled, start + filled));
      if (count === 0) throw damaged(path, "it is shorter than it was written");
      filled += count;
    }
  } finally {
    closeSync(file);
  }
  return bytes;
}

/** Whether an error says that stored records are lost or damaged, so that computing them again is the cure. */
export function isCorruption(error: unknown): error is SerializationError {
  return error instanceof SerializationError && error.code === "CORRUPT_BLOCK";
}

function reading<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    // Running out of descriptors says nothing about the file.
    if (code === "EMFILE" || code === "ENFILE")
      throw new IOError("READ_FAILED", `Cannot read ${path}: ${message}`, { cause });
    throw damaged(path, code === "ENOENT" ? "it is missing" : message, { cause });
  }
}

function damaged(path: string, reason: string, options?: ErrorOptions): SerializationError {
  return new SerializationError("CORRUPT_BLOCK", `Cannot read the stored records in ${path}: ${reason}.`, options);
}
