import { doublesOf } from "../storage/codec/column-reader.js";
import { detachStrings } from "../storage/detach.js";
import { keysEqual } from "./keys.js";

let staged = new Float64Array(0);

/**
 * A growing list that keeps its values in a typed array for as long as all are numbers. An Array would do that only
 * until V8 had seen other values at the same line of code, and then box every double, for the collector to chase.
 */
export class ValueList<T> {
  length = 0;
  private numbers = new Float64Array(8);
  private others: T[] | undefined;

  get(index: number): T {
    return this.others === undefined ? (this.numbers[index] as T) : this.others[index]!;
  }

  set(index: number, value: T): void {
    if (this.others === undefined && typeof value === "number") this.numbers[index] = value;
    else (this.others ?? this.widen())[index] = value;
  }

  push(value: T): void {
    if (this.others === undefined && typeof value === "number") {
      if (this.length === this.numbers.length) this.grow();
      this.numbers[this.length] = value;
    } else (this.others ?? this.widen()).push(value);
    this.length++;
  }

  /** Reads a value, and its header if it is on the heap, only to bring them into the processor's cache. */
  touch(index: number): number {
    return this.others === undefined
      ? Number(this.numbers[index] === 0)
      : Number(typeof this.others[index] === "string");
  }

  /** Whether a value is the same key as the one at `index`. */
  equalsAt(index: number, value: unknown): boolean {
    if (this.others !== undefined) return keysEqual(this.others[index], value);
    const stored = this.numbers[index]!;
    return typeof value === "number" && (stored === value || (stored !== stored && value !== value));
  }

  /** The values at `position * stride + offset`, for each position. */
  gather(positions: Int32Array, stride = 1, offset = 0): T[] {
    const { others } = this;
    if (others === undefined) return gatherNumbers(this.numbers, positions, stride, offset) as T[];
    const gathered = new Array<T>(positions.length);
    for (let i = 0; i < positions.length; i++) gathered[i] = others[positions[i]! * stride + offset]!;
    return gathered;
  }

  /** See storage/detach.ts. */
  detachStrings(): void {
    if (this.others) detachStrings(this.others);
  }

  /** Empties the list, and keeps its typed array for the next values. */
  clear(): void {
    this.length = 0;
    this.others = undefined;
  }

  private grow(): void {
    const grown = new Float64Array(this.length * 2);
    grown.set(this.numbers);
    this.numbers = grown;
  }

  private widen(): T[] {
    // Starting from a non-number gives every such array one representation in V8.
    const others: unknown[] = [undefined];
    others.pop();
    for (let i = 0; i < this.length; i++) others.push(this.numbers[i]);
    this.numbers = new Float64Array(8);
    return (this.others = others as T[]);
  }
}

function gatherNumbers(numbers: Float64Array, positions: Int32Array, stride: number, offset: number): number[] {
  if (staged.length < positions.length) staged = new Float64Array(positions.length);
  // A loop with no branch, so that the processor waits for many cache misses at once.
  for (let i = 0; i < positions.length; i++) staged[i] = numbers[positions[i]! * stride + offset]!;
  const integers = new Array<number>(positions.length);
  for (let i = 0; i < positions.length; i++) {
    const value = staged[i]!;
    if (!Object.is(value | 0, value)) return doublesOf(staged.subarray(0, positions.length));
    integers[i] = value | 0;
  }
  return integers;
}
