/** Turns stored values into the arrays of a vector. Each gives undefined for values that it cannot handle. */
import { isAscii, isUtf8 } from "node:buffer";
import type { JoinedStrings } from "../../columns/dictionary.js";
import { lay } from "./instance.js";

/** The bytes that each reads for a value, where that is fixed. */
const SIZES = { fromInts: 4, fromLongs: 8, fromNanos: 8, fromInt96: 12, fromBigEndians: undefined };

export type Conversion = keyof typeof SIZES;

/** The bytes of `count` doubles, in the kernels' memory. */
export function toDoubles(kernel: Conversion, bytes: Buffer, count: number, detail = 0): Buffer | undefined {
  const size = SIZES[kernel] ?? detail;
  if (size < 1 || bytes.length < size * count) return undefined;
  const [instance, from, to] = lay(bytes, 8 * count);
  return instance.run[kernel](from, count, to, detail) ? instance.bytesAt(to, 8 * count) : undefined;
}

const MOST_JOINED_BYTES = 2 ** 23;

/** Decodes UTF-8 strings, each given by a start and an end in `bytes`, all at once. */
export function toJoinedStrings(bytes: Buffer, bounds: Int32Array): JoinedStrings | undefined {
  const length = bounds.length / 2;
  let size = 0;
  for (let i = 0; i < bounds.length; i += 2) {
    if (bounds[i]! > bounds[i + 1]! || bounds[i + 1]! > bytes.length) return undefined;
    size += bounds[i + 1]! - bounds[i]!;
  }
  if (Math.max(size, bytes.length) > MOST_JOINED_BYTES) return undefined;
  const [instance, from, spans, to, starts] = lay(bytes, bounds, size, 4 * (length + 1));
  instance.run.joinStrings(from, spans, length, to, starts);
  const joined = instance.bytesAt(to, size);
  const isPlain = isAscii(joined);
  if (!isPlain && !(isUtf8(joined) && instance.run.countUtf16(to, starts, length))) return undefined;
  return {
    length,
    text: joined.toString(isPlain ? "latin1" : "utf8"),
    bounds: instance.intsAt(starts, length + 1).slice(),
  };
}

/** The entries of `size` bytes at the given positions, which must lie in the table. The result is in the kernels' memory. */
export function gatherEntries(table: ArrayBufferView, size: number, positions: Int32Array): Buffer {
  const count = positions.length;
  const [instance, from, at, to] = lay(table, positions, size * count);
  if (size === 4 || size === 8) instance.run[size === 4 ? "gather32" : "gather64"](from, at, count, to);
  else instance.run.gatherBytes(from, at, count, to, size);
  return instance.bytesAt(to, size * count);
}
