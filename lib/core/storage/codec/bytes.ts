import { isInt32Array } from "node:util/types";
import { SHORTEST_VIEW } from "../detach.js";
import { keepShape } from "../keep-shape.js";

/** A typed array constructor, as far as the codec uses one. */
export interface ViewType<A> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): A;
  readonly BYTES_PER_ELEMENT: number;
}

const INITIAL_BYTES = 16 * 1024;
/** A buffer that one huge record inflated is not kept for the next. */
const RETAINED_BYTES = 8 * 1024 * 1024;
/** Strings are joined into pieces of about this many characters: one copy a piece, and each a cheap young object. */
const PIECE_CHARS = 1 << 16;
// eslint-disable-next-line no-control-regex -- V8 answers this without a scan for a one-byte string.
export const isLatin1 = (text: string): boolean => !/[^\x00-\xff]/.test(text);
/** Positions in this list are stored in frames. */
const NUMBER_TYPES: readonly ViewType<Uint8Array | Int16Array | Int32Array | Float64Array>[] = [
  Uint8Array,
  Int16Array,
  Int32Array,
  Float64Array,
];

let integerRoom = new Int32Array(0);

/** Memory that lasts until the next call. */
function roomFor(integers: number): Int32Array {
  if (integers * 4 > RETAINED_BYTES) return new Int32Array(integers);
  if (integerRoom.length < integers) integerRoom = new Int32Array(integers);
  return integerRoom.subarray(0, integers);
}

const alignUp = (position: number, size: number): number => Math.ceil(position / size) * size;

/** A growing buffer of counts, aligned typed arrays, numbers and strings. Equal input gives equal bytes. */
export class ByteSink {
  private buffer = Buffer.allocUnsafeSlow(INITIAL_BYTES);
  length = 0;
  /** Named bytes that `appendAttachments` writes after everything else. */
  readonly attachments = new Map<string, Uint8Array>();

  /** What has been written. Valid until the next write or `clear`. */
  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  clear(): void {
    this.length = 0;
    if (this.attachments.size > 0) this.attachments.clear();
    if (this.buffer.length > RETAINED_BYTES) this.buffer = Buffer.allocUnsafeSlow(INITIAL_BYTES);
  }

  /** An unsigned 32-bit integer, seven bits a byte. */
  count(value: number): void {
    this.ensure(5);
    for (; value > 0x7f; value >>>= 7) this.buffer[this.length++] = (value & 0x7f) | 0x80;
    this.buffer[this.length++] = value;
  }

  /** Room for `length` elements, which the caller fills before it writes anything else. */
  view<A>(type: ViewType<A>, length: number): A {
    const size = type.BYTES_PER_ELEMENT;
    this.ensure(size * (length + 1));
    while (this.length % size !== 0) this.buffer[this.length++] = 0;
    const view = new type(this.buffer.buffer, this.length, length);
    this.length += size * length;
    return view;
  }

  /** Integers take as few bytes each as the widest of them needs. */
  numbers(values: readonly number[]): void {
    const integers = roomFor(values.length);
    for (let i = 0; i < values.length; i++) {
      const value = values[i]!;
      if ((value | 0) !== value || (value === 0 && 1 / value < 0)) return this.doubles(values);
      integers[i] = value;
    }
    this.integers(integers);
  }

  /** Writes what `numbers` would. The loop is its own, so that each sees one kind of array. */
  typedNumbers(values: Int32Array | Float64Array): void {
    if (isInt32Array(values)) return this.integers(values);
    const integers = roomFor(values.length);
    for (let i = 0; i < values.length; i++) {
      if (Object.is((integers[i] = values[i]! | 0), values[i])) continue;
      this.count(NUMBER_TYPES.indexOf(Float64Array));
      return this.view(Float64Array, values.length).set(values);
    }
    this.integers(integers);
  }

  /** Writes what `numbers` would. */
  integers(values: Int32Array): void {
    let bits = 0;
    let signs = 0;
    for (let i = 0; i < values.length && bits <= 0x7fff; i++) {
      const value = values[i]!;
      bits |= value ^ (value >> 31);
      signs |= value;
    }
    const type = bits > 0x7fff ? 2 : bits > 0xff || signs < 0 ? 1 : 0;
    this.count(type);
    this.view(NUMBER_TYPES[type]!, values.length).set(values);
  }

  private doubles(values: readonly number[]): void {
    this.count(NUMBER_TYPES.indexOf(Float64Array));
    const doubles = this.view(Float64Array, values.length);
    for (let i = 0; i < values.length; i++) doubles[i] = values[i]!;
  }

  /** Latin-1 where that is enough, else UTF-16, which unlike UTF-8 keeps lone surrogates. */
  text(value: string): void {
    const wide = !isLatin1(value);
    const size = wide ? value.length * 2 : value.length;
    this.count(value.length * 2 + Number(wide));
    this.ensure(size);
    this.length += this.buffer.write(value, this.length, size, wide ? "utf16le" : "latin1");
  }

  strings(values: readonly string[]): void {
    const lengths = new Int32Array(values.length);
    for (let i = 0; i < values.length; i++) lengths[i] = values[i]!.length;
    this.integers(lengths);
    for (let start = 0, end = 0; start < values.length; start = end) {
      let chars = lengths[end++]!;
      while (end < values.length && (chars += lengths[end]!) <= PIECE_CHARS) end++;
      this.count(end - start);
      this.text((end - start === values.length ? values : values.slice(start, end)).join(""));
    }
  }

  /** Each attachment's name, length and bytes, and last of all, in four bytes, where the first begins. */
  appendAttachments(): void {
    const start = this.length;
    for (const [name, bytes] of this.attachments) {
      this.text(name);
      this.count(bytes.length);
      this.view(Uint8Array, bytes.length).set(bytes);
    }
    this.ensure(4);
    this.length = this.buffer.writeUInt32LE(start, this.length);
  }

  private ensure(extra: number): void {
    const needed = this.length + extra;
    if (needed <= this.buffer.length) return;
    const grown = Buffer.allocUnsafeSlow(Math.max(needed, Math.min(this.buffer.length * 2, 2 ** 31)));
    this.buffer.copy(grown, 0, 0, this.length);
    this.buffer = grown;
  }
}

/** Reads what a `ByteSink` wrote. The bytes must start at a multiple of 8 in their buffer. */
export class ByteSource {
  private readonly buffer: Buffer;
  private position = 0;

  constructor(bytes: Uint8Array) {
    this.buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  count(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.buffer[this.position++]!;
      value |= (byte & 0x7f) << shift;
      if (!(byte & 0x80)) return value >>> 0;
    }
  }

  /** A window on the source's own bytes: copy what must outlive it. */
  view<A>(type: ViewType<A>, length: number): A {
    const start = alignUp(this.position, type.BYTES_PER_ELEMENT);
    this.position = start + type.BYTES_PER_ELEMENT * length;
    return new type(this.buffer.buffer, this.buffer.byteOffset + start, length);
  }

  /** A window on an attachment that is known to be there. */
  attachment(name: string): Uint8Array {
    const tail = new ByteSource(this.buffer);
    tail.position = this.buffer.readUInt32LE(this.buffer.length - 4);
    while (tail.text() !== name) tail.view(Uint8Array, tail.count());
    return tail.view(Uint8Array, tail.count());
  }

  /** A window, like `view`. */
  numbers(length: number): Uint8Array | Int16Array | Int32Array | Float64Array {
    return this.view(NUMBER_TYPES[this.count()]!, length);
  }

  text(): string {
    const header = this.count();
    const wide = header & 1;
    const start = this.position;
    this.position += (header >>> 1) * (wide + 1);
    return this.buffer.toString(wide ? "utf16le" : "latin1", start, this.position);
  }

  strings(length: number): string[] {
    const lengths = this.numbers(length);
    const values = new Array<string>(length);
    for (let i = 0; i < length;) {
      const end = i + this.count();
      const header = this.count();
      const width = (header & 1) + 1;
      const encoding = width === 2 ? "utf16le" : "latin1";
      const start = this.position;
      this.position += (header >>> 1) * width;
      let piece: string | undefined;
      for (let at = 0; i < end; at += lengths[i++]!) {
        const next = at + lengths[i]!;
        // A longer substring would keep the whole piece alive: see ../detach.ts.
        if (next - at >= SHORTEST_VIEW)
          values[i] = this.buffer.toString(encoding, start + at * width, start + next * width);
        else values[i] = (piece ??= this.buffer.toString(encoding, start, this.position)).substring(at, next);
      }
    }
    return values;
  }
}

keepShape(new ByteSource(new Uint8Array(0)));
