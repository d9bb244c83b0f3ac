import { zip } from "../storage/codec/column-reader.js";
import { Kind, kindOf } from "../storage/codec/kinds.js";
import { detached } from "../storage/detach.js";
import { ValueList } from "./value-list.js";

const MAX_WIDTH = 4;

/**
 * A growing list of keys. While all are tuples of one length, of numbers and strings, it keeps only their elements,
 * side by side: a fifth of the memory, nothing for the collector to copy, and one cache miss where there were three.
 * The casts here go between such a tuple and `K`.
 */
export class KeyList<K> {
  length = 0;
  /** The length of the tuples, or 0 if `parts` holds whole keys. */
  width = 0;
  private parts = new ValueList<unknown>();

  /** With `detach`, strings are copied out of any larger ones, for a list that keeps few of the keys it meets. */
  constructor(private readonly detach = false) {}

  push(key: K): void {
    if (this.length === 0) this.width = flatWidth(key);
    else if (this.width > 0 && flatWidth(key) !== this.width) this.unflatten();
    if (this.width === 0) this.keep(key);
    else for (let field = 0; field < this.width; field++) this.keep((key as unknown[]).at(field));
    this.length++;
  }

  get(index: number): K {
    if (this.width === 0) return this.parts.get(index) as K;
    if (this.width === 2) return [this.part(index, 0), this.part(index, 1)] as K;
    const tuple: unknown[] = [];
    for (let field = 0; field < this.width; field++) tuple.push(this.part(index, field));
    return tuple as K;
  }

  /** An element of a tuple; or with a `width` of 0 and a `field` of 0, the key itself. */
  part(index: number, field: number): unknown {
    return this.parts.get(this.width === 0 ? index : index * this.width + field);
  }

  touch(index: number): number {
    return this.parts.touch(index * (this.width || 1));
  }

  equalsAt(index: number, key: K): boolean {
    const { parts, width } = this;
    if (width === 0) return parts.equalsAt(index, key);
    if (!Array.isArray(key) || key.length !== width) return false;
    for (let field = 0; field < width; field++) if (!parts.equalsAt(index * width + field, key.at(field))) return false;
    return true;
  }

  /** The keys at these positions. */
  gather(positions: Int32Array): K[] {
    const { parts, width } = this;
    if (width === 0) return parts.gather(positions) as K[];
    const columns = Array.from({ length: width }, (_, field) => parts.gather(positions, width, field));
    return zip(columns, positions.length) as K[];
  }

  clear(): void {
    this.length = 0;
    this.parts.clear();
  }

  private keep(part: unknown): void {
    this.parts.push(this.detach ? detached(part) : part);
  }

  private unflatten(): void {
    const whole = new ValueList<unknown>();
    for (let i = 0; i < this.length; i++) whole.push(this.get(i));
    this.parts = whole;
    this.width = 0;
  }
}

function flatWidth(key: unknown): number {
  if (!Array.isArray(key) || key.length > MAX_WIDTH || kindOf(key) !== Kind.array) return 0;
  for (let i = 0; i < key.length; i++) {
    const part: unknown = key.at(i);
    if (typeof part !== "number" && typeof part !== "string") return 0;
  }
  return key.length;
}
