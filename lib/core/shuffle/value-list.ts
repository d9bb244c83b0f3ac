import { detachStrings } from "../storage/detach.js";
import { keysEqual } from "./keys.js";

/**
 * A growing list that keeps its values in a typed array for as long as all are numbers, and in four bytes each while
 * all are integers. An Array would do that only until V8 had seen other values at the same line of code, and then box
 * every double, for the collector to chase.
 */
export class ValueList<T> {
  length = 0;
  private numbers: Int32Array | Float64Array = new Int32Array(8);
  private hasDoubles = false;
  private others: T[] | undefined;

  get(index: number): T {
    return this.others === undefined ? (this.numbers[index] as T) : this.others[index]!;
  }

  set(index: number, value: T): void {
    if (this.others === undefined && typeof value === "number") this.store(index, value);
    else (this.others ?? this.widen())[index] = value;
  }

  push(value: T): void {
    if (this.others === undefined && typeof value === "number") {
      if (this.length === this.numbers.length) this.grow();
      this.store(this.length, value);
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
    const { numbers, others } = this;
    if (others === undefined) {
      return (
        numbers instanceof Int32Array
          ? gatherIntegers(numbers, positions, stride, offset)
          : gatherDoubles(numbers, positions, stride, offset)
      ) as T[];
    }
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

  private store(index: number, value: number): void {
    if (!this.hasDoubles && !Object.is(value | 0, value)) this.allowDoubles();
    this.numbers[index] = value;
  }

  private allowDoubles(): void {
    this.numbers = new Float64Array(this.numbers);
    this.hasDoubles = true;
  }

  private grow(): void {
    const grown = this.hasDoubles ? new Float64Array(this.length * 2) : new Int32Array(this.length * 2);
    grown.set(this.numbers);
    this.numbers = grown;
  }

  private widen(): T[] {
    // Starting from a non-number gives every such array one representation in V8.
    const others: unknown[] = [undefined];
    others.pop();
    for (let i = 0; i < this.length; i++) others.push(this.numbers[i]);
    this.numbers = this.numbers.slice(0, 8);
    return (this.others = others as T[]);
  }
}

function gatherIntegers(numbers: Int32Array, positions: Int32Array, stride: number, offset: number): number[] {
  const integers = new Array<number>(positions.length);
  for (let i = 0; i < positions.length; i++) integers[i] = numbers[positions[i]! * stride + offset]!;
  return integers;
}

/** A loop apart from that for integers, which V8 would otherwise learn to store as doubles too. */
function gatherDoubles(numbers: Float64Array, positions: Int32Array, stride: number, offset: number): number[] {
  const doubles = new Array<number>(positions.length);
  for (let i = 0; i < positions.length; i++) doubles[i] = numbers[positions[i]! * stride + offset]!;
  return doubles;
}
