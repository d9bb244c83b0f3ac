import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import type { Value } from "../../../columns/value.js";
import { valuesOf } from "../../../columns/vector.js";
import { bufferOf } from "../../binary/bytes.js";
import type { Decoder, Stored } from "../../binary/decoders.js";
import type { ArrowArray } from "../arrays.js";

// Arrow's ways of laying out values, whatever they mean. What lies under a null is undefined, so none of these use it.

/** Copies some rows of an array into a vector. */
export type ArrayReader = (array: ArrowArray, start: number, count: number) => Vector;

export interface ArrowColumn {
  readonly type: DataType;
  readonly read: ArrayReader;
}

const EMPTY = new Uint8Array(0);

function demand(holds: boolean): void {
  if (!holds) throw new Error("its values lie outside their buffer");
}

export function unpackBits(bits: ArrayBufferView = EMPTY, first: number, count: number): Uint8Array {
  const packed = bufferOf(bits);
  demand(count === 0 || first + count <= packed.length * 8);
  const flags = new Uint8Array(count);
  for (let row = 0, bit = first; row < count; row++, bit++) flags[row] = (packed[bit >>> 3]! >> (bit & 7)) & 1;
  return flags;
}

export function validityOf(array: ArrowArray, start: number, count: number): Uint8Array | null {
  demand(start + count <= array.length);
  const valid = array.nullCount === 0 ? null : unpackBits(array.validity, (array.firstBit ?? 0) + start, count);
  return valid?.includes(0) ? valid : null;
}

export const fixedWidth =
  (width: number, decode: Decoder): ArrayReader =>
  (array, start, count) => {
    const valid = validityOf(array, start, count);
    let bytes = bufferOf(array.values ?? EMPTY).subarray(start * width, (start + count) * width);
    demand(bytes.length === count * width);
    if (valid !== null) {
      bytes = Buffer.from(bytes);
      for (let row = 0; row < count; row++) {
        if (valid[row] === 0) for (let at = row * width; at < (row + 1) * width; at++) bytes[at] = 0;
      }
    }
    return { ...decode({ count, bytes, bounds: null }), valid };
  };

/** Where each row's bytes or elements start and end, in turn, counted from `first`. */
interface Spans {
  readonly first: number;
  readonly last: number;
  readonly bounds: Int32Array;
}

function spansOf(array: ArrowArray, start: number, count: number, valid: Uint8Array | null, stride?: number): Spans {
  const { offsets, sizes } = array;
  const edges = new Float64Array(count * 2);
  let [first, last] = [Infinity, 0];
  for (let row = 0, at = start; row < count; row++, at++) {
    if (valid !== null && valid[row] === 0) continue;
    const from = stride === undefined ? Number(offsets![at]) : at * stride;
    const to = stride !== undefined ? from + stride : sizes ? from + Number(sizes[at]) : Number(offsets![at + 1]);
    demand(from >= 0 && to >= from);
    if (to === from) continue;
    edges[2 * row] = from;
    edges[2 * row + 1] = to;
    first = Math.min(first, from);
    last = Math.max(last, to);
  }
  first = Math.min(first, last);
  demand(last - first < 2 ** 31);
  const bounds = new Int32Array(count * 2);
  for (let i = 0; i < bounds.length; i++) bounds[i] = Math.max(0, edges[i]! - first);
  return { first, last, bounds };
}

export const variableWidth =
  (decode: Decoder): ArrayReader =>
  (array, start, count) => {
    const valid = validityOf(array, start, count);
    const { first, last, bounds } = spansOf(array, start, count, valid);
    const bytes = bufferOf(array.values ?? EMPTY).subarray(first, last);
    demand(bytes.length === last - first);
    return { ...decode({ count, bytes, bounds }), valid };
  };

const VIEW_BYTES = 16;
const MAX_INLINE = 12;

/** A view is a length and then either the bytes themselves, or a prefix, a buffer's number and an offset in it. */
export const viewed =
  (decode: Decoder): ArrayReader =>
  (array, start, count) => {
    const valid = validityOf(array, start, count);
    return { ...decode(gatherViews(array, start, count, valid)), valid };
  };

function gatherViews(array: ArrowArray, start: number, count: number, valid: Uint8Array | null): Stored {
  const views = bufferOf(array.values ?? EMPTY).subarray(start * VIEW_BYTES);
  const bounds = new Int32Array(count * 2);
  let size = 0;
  for (let row = 0; row < count; row++) {
    bounds[2 * row] = size;
    bounds[2 * row + 1] = size += valid?.[row] === 0 ? 0 : views.readUInt32LE(row * VIEW_BYTES);
  }
  demand(size < 2 ** 31 && views.length >= count * VIEW_BYTES);
  const bytes = Buffer.allocUnsafe(size);
  for (let row = 0, at = 0; row < count; row++, at += VIEW_BYTES) {
    const to = bounds[2 * row]!;
    const length = bounds[2 * row + 1]! - to;
    const source = length <= MAX_INLINE ? views : (array.data?.[views.readUInt32LE(at + 8)] ?? EMPTY);
    const from = length <= MAX_INLINE ? at + 4 : views.readUInt32LE(at + 12);
    demand(from + length <= source.length);
    for (let byte = 0; byte < length; byte++) bytes[to + byte] = source[from + byte]!;
  }
  return { count, bytes, bounds };
}

/** `stride` is the length of every list, if that is fixed. */
export const lists =
  (element: ArrowColumn, stride?: number): ArrayReader =>
  (array, start, count) => {
    const valid = validityOf(array, start, count);
    const { first, last, bounds } = spansOf(array, start, count, valid, stride);
    const elements = valuesOf(element.read(array.children![0]!, first, last - first), element.type);
    const values = Array.from({ length: count }, (_, row): Value =>
      valid?.[row] === 0 ? null : elements.slice(bounds[2 * row], bounds[2 * row + 1]),
    );
    return { values, valid, dictionary: null };
  };

export const structs =
  (fields: readonly ArrowColumn[]): ArrayReader =>
  (array, start, count) => {
    const valid = validityOf(array, start, count);
    const columns = fields.map(({ type, read }, i) => valuesOf(read(array.children![i]!, start, count), type));
    const values = Array.from({ length: count }, (_, row): Value =>
      valid?.[row] === 0 ? null : columns.map((column) => column[row]!),
    );
    return { values, valid, dictionary: null };
  };
