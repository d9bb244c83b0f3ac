/** Memory that the threads of one process all read. Only a backend that says that it shares memory ever gets any. */
import { types } from "node:util";
import type { ViewType } from "./codec/bytes.js";
import { frameLength } from "./frames.js";
import { noteSharedMemory } from "./garbage-limit.js";

type Numbers = Uint8Array | Int32Array | Float64Array;

/** Lists and plain objects of typed arrays and small values. */
export type Shareable = Numbers | number | boolean | null | undefined | readonly Shareable[] | ShareableFields;
type ShareableFields = { readonly [name: string]: Shareable };

const padded = ({ byteLength }: Numbers): number => Math.ceil(byteLength / 8) * 8;

/** A copy whose typed arrays all lie in one shared buffer, so that sending it to a thread copies none of them. */
export function inSharedMemory<T extends Shareable>(value: T): { value: T; bytes: number } {
  let bytes = 0;
  withArrays(value, (array) => ((bytes += padded(array)), array));
  const buffer = new SharedArrayBuffer(bytes);
  let start = 0;
  const copy = withArrays(value, (array) => {
    const type = (types.isUint8Array(array) ? Uint8Array : array.constructor) as ViewType<Numbers>; // Never a Buffer.
    const view = new type(buffer, start, array.length);
    view.set(array);
    start += padded(array);
    return view;
  });
  return { value: copy as T, bytes }; // It has the same shape.
}

function withArrays(value: Shareable, change: (array: Numbers) => Numbers): Shareable {
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value)) return change(value);
  if (Array.isArray(value)) return value.map((item: Shareable) => withArrays(item, change));
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, withArrays(field, change)]));
}

/** Puts frames end to end, as a `FrameWriter` does, but in shared memory. */
export class SharedWriter {
  bytes = 0;
  private readonly pieces: Uint8Array[] = [];

  writeBytes(frames: Uint8Array): void {
    this.pieces.push(frames);
    this.bytes += frames.length;
  }

  close(): Uint8Array {
    const memory = new Uint8Array(new SharedArrayBuffer(this.bytes));
    this.pieces.reduce((start, piece) => (memory.set(piece, start), start + piece.length), 0);
    noteSharedMemory(this.bytes);
    return memory;
  }
}

/** Like `readFramesWith`, for what a `SharedWriter` wrote. */
export function* readSharedFrames<T>(
  decode: (frame: Uint8Array) => T,
  memory: Uint8Array,
  start: number,
  end: number,
): Generator<T, void> {
  noteSharedMemory(end - start);
  for (let at = start; at < end;) yield decode(memory.subarray(at, (at += frameLength(memory.subarray(at)))));
}
