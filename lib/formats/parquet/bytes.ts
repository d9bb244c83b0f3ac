/** The same memory as a `Buffer`. */
export const bufferOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

export const viewOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): DataView =>
  new DataView(buffer, byteOffset, byteLength);

/** The number of bits that hold every value from 0 to `max`. */
export const bitWidth = (max: number): number => 32 - Math.clz32(max);
