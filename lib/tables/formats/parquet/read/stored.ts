import type { Encoding, ParquetType, SchemaElement } from "hyparquet";
import { bufferOf, intsIn, viewOf } from "../../binary/bytes.js";
import type { Stored } from "../../binary/decoders.js";
import { decodeDeltas } from "./delta.js";
import { HybridDecoder } from "./hybrid.js";

/** Gives the next `count` values of a page. */
export type StoredSource = (count: number) => Stored;

const SIZES: Partial<Record<ParquetType, number>> = { INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12 };

/** The bytes of one value, or 0 if that varies or is less than one. */
export const storedSize = ({ type, type_length }: SchemaElement): number =>
  SIZES[type!] ?? (type === "FIXED_LEN_BYTE_ARRAY" ? (type_length ?? 0) : 0);

/** Reads a page that holds its values itself, at most `most` of them. */
export function storedSource(bytes: Buffer, encoding: Encoding, element: SchemaElement, most: number): StoredSource {
  const size = storedSize(element);
  switch (encoding) {
    case "PLAIN":
      if (element.type === "BOOLEAN") return booleans(HybridDecoder.packed(bytes, 1));
      return element.type === "BYTE_ARRAY" ? lengthPrefixed(bytes) : sideBySide(bytes, size);
    case "RLE":
      return booleans(new HybridDecoder(bytes.subarray(4), 1));
    case "BYTE_STREAM_SPLIT":
      return sideBySide(joinStreams(bytes, size), size);
    case "DELTA_BINARY_PACKED":
      return sideBySide(decodeDeltas(bytes, size === 8 ? 8 : 4, most).values, size);
    case "DELTA_LENGTH_BYTE_ARRAY": {
      const { values, end } = decodeDeltas(bytes, 4, most);
      return withLengths(bytes.subarray(end), intsIn(values));
    }
    case "DELTA_BYTE_ARRAY": {
      const { joined, lengths } = restorePrefixes(bytes, most);
      return element.type === "BYTE_ARRAY" ? withLengths(joined, lengths) : sideBySide(joined, size);
    }
    default:
      throw new Error(`the encoding ${encoding} is not supported`);
  }
}

const booleans =
  (decoder: HybridDecoder): StoredSource =>
  (count) => ({ count, bytes: bufferOf(new Uint8Array(decoder.read(count))), bounds: null });

function sideBySide(bytes: Buffer, size: number): StoredSource {
  let position = 0;
  return (count) => {
    if (position + count * size > bytes.length) throw new Error("a page ends early");
    return { count, bytes: bytes.subarray(position, (position += count * size)), bounds: null };
  };
}

function lengthPrefixed(bytes: Buffer): StoredSource {
  const view = viewOf(bytes);
  return variableSized(bytes, 4, (position) => view.getInt32(position, true));
}

function withLengths(bytes: Buffer, lengths: Int32Array): StoredSource {
  let next = 0;
  return variableSized(bytes, 0, () => lengths[next++] ?? -1);
}

function variableSized(bytes: Buffer, prefix: number, lengthAt: (position: number) => number): StoredSource {
  let position = 0;
  return (count) => {
    const bounds = new Int32Array(count * 2);
    const first = position;
    for (let i = 0; i < count; i++) {
      const length = lengthAt(position);
      bounds[2 * i] = position + prefix - first;
      position += prefix + length;
      bounds[2 * i + 1] = position - first;
      if (length < 0 || position > bytes.length) throw new Error("a page ends early");
    }
    return { count, bytes: bytes.subarray(first, position), bounds };
  };
}

/** BYTE_STREAM_SPLIT stores every value's first byte, then every second byte, and so on. */
function joinStreams(bytes: Buffer, size: number): Buffer {
  const count = Math.floor(bytes.length / size);
  const joined = Buffer.allocUnsafe(count * size);
  for (let byte = 0; byte < size; byte++) {
    for (let i = 0; i < count; i++) joined[i * size + byte] = bytes[byte * count + i]!;
  }
  return joined;
}

/** DELTA_BYTE_ARRAY stores how much each value shares with the one before, and then the rest of it. */
function restorePrefixes(bytes: Buffer, most: number): { joined: Buffer; lengths: Int32Array } {
  const { values, end } = decodeDeltas(bytes, 4, most);
  const suffixes = decodeDeltas(bytes.subarray(end), 4, most);
  const [shared, own] = [intsIn(values), intsIn(suffixes.values)];
  const lengths = shared.map((length, i) => length + own[i]!);
  const joined = Buffer.alloc(lengths.reduce((sum, length) => sum + length, 0));
  let [from, to, previous] = [end + suffixes.end, 0, 0];
  for (let i = 0; i < lengths.length; i++) {
    const [start, stop] = [to, to + lengths[i]!];
    for (let byte = 0; byte < shared[i]!; byte++) joined[to++] = joined[previous + byte]!;
    while (to < stop) joined[to++] = bytes[from++]!;
    previous = start;
  }
  if (from > bytes.length) throw new Error("a page ends early");
  return { joined, lengths };
}
