/** The same memory as a `Buffer`. */
export const bufferOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

export const viewOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): DataView =>
  new DataView(buffer, byteOffset, byteLength);

/** The number of bits that hold every value from 0 to `max`. */
export const bitWidth = (max: number): number => 32 - Math.clz32(max);

/** Gives this many bytes, which are those of the last call where it can. That spares the collector most of its work. */
export type Room = (size: number) => Buffer;

export function freshRoom(): Room {
  let held = Buffer.alloc(0);
  return (size) => {
    if (held.length < size) held = Buffer.allocUnsafeSlow(size + (size >> 3));
    return held.subarray(0, size);
  };
}

/** New memory each time. It is not cleared, which saves a pass where all of it is about to be written. */
export const newRoom: Room = (size) => Buffer.allocUnsafeSlow(size);

/** A copy, at the start of the room's `ArrayBuffer`. */
export function copyTo(room: Room, bytes: Uint8Array): Buffer {
  const copy = room(bytes.length);
  copy.set(bytes);
  return copy;
}

export const intsIn = (bytes: Uint8Array): Int32Array =>
  new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);

export const doublesIn = (bytes: Uint8Array): Float64Array =>
  new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8);
