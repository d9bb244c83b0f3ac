/** The `buffer` package, brought up to the Node that Lineal is written for. */
import { Buffer } from "buffer/";

const view = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.byteLength);

// The package takes only its own buffers here, and Node any Uint8Array.
for (const name of ["copy", "equals"] as const) {
  const strict = Buffer.prototype[name] as (other: Buffer, ...rest: unknown[]) => unknown;
  Object.assign(Buffer.prototype, {
    [name](this: Buffer, other: Uint8Array, ...rest: unknown[]): unknown {
      return strict.call(this, view(other), ...rest);
    },
  });
}

Object.assign(Buffer, {
  copyBytesFrom: (array: Uint8Array, offset = 0, length = Infinity): Buffer =>
    view(array.slice(offset, offset + length)),
});

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

export const buffer = {
  Buffer,
  constants: { MAX_LENGTH: 2 ** 31 - 1, MAX_STRING_LENGTH: 2 ** 29 - 24 },
  isAscii: (bytes: Uint8Array): boolean => bytes.every((byte) => byte < 0x80),
  isUtf8,
};
