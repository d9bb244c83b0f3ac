import { keepShape } from "../../core/storage/keep-shape.js";
import type { Vector } from "./batch.js";
import type { DataType } from "./data-type.js";
import { type Layout, layoutOf, STRING } from "./types.js";
import type { Value } from "./value.js";

type Numbers = Uint8Array | Int32Array | Float64Array;

/** Looking strings up stops paying once this many are in the dictionary and most rows have brought a new one. */
const DISTINCT_SAMPLE = 4096;

/** Collects the values of one column. It grows as needed, so `capacity` is only a hint. */
export class VectorBuilder {
  private readonly layout: Layout;
  private size = 0;
  private numbers: Numbers;
  /** Takes the place of `numbers` for nested types, and from the first bigint on. */
  private objects: Value[] | null;
  private valid: Uint8Array | null = null;
  private dictionary: string[] = [];
  private codes: Map<string, number> | null;

  constructor(
    type: DataType,
    private capacity = 1024,
  ) {
    this.layout = layoutOf(type);
    this.numbers = allocate(this.layout, capacity);
    this.objects = this.layout === "objects" ? [] : null;
    this.codes = this.layout === "dictionary" ? new Map() : null;
  }

  get length(): number {
    return this.size;
  }

  /** Adds null or a value of the builder's type, which is not checked. */
  append(value: Value): void {
    if (value === null) return this.appendNull();
    if (this.size === this.capacity) this.grow();
    if (this.objects !== null) this.objects.push(value);
    else if (typeof value === "number") this.numbers[this.size] = value;
    else if (typeof value === "string") this.numbers[this.size] = this.codeOf(value);
    else if (typeof value === "boolean") this.numbers[this.size] = value ? 1 : 0;
    else this.objects = [...this.numbers.subarray(0, this.size), value];
    this.size++;
  }

  appendNull(): void {
    if (this.size === this.capacity) this.grow();
    (this.valid ??= new Uint8Array(this.capacity).fill(1))[this.size++] = 0;
    this.objects?.push(this.layout === "objects" ? null : 0);
  }

  /** Hands over what was appended, and leaves the builder empty and ready for more. */
  finish(): Vector {
    const { size, numbers, layout } = this;
    const vector: Vector = {
      values: this.objects ?? numbers.slice(0, size),
      valid: this.valid?.slice(0, size) ?? null,
      dictionary: layout === "dictionary" ? this.dictionary : null,
    };
    numbers.fill(0, 0, size);
    this.size = 0;
    this.valid = null;
    this.objects = layout === "objects" ? [] : null;
    this.dictionary = [];
    this.codes = layout === "dictionary" ? new Map() : null;
    return vector;
  }

  private codeOf(text: string): number {
    const known = this.codes?.get(text);
    if (known !== undefined) return known;
    const code = this.dictionary.push(text) - 1;
    if (code === DISTINCT_SAMPLE && code > this.size * 0.9) this.codes = null;
    this.codes?.set(text, code);
    return code;
  }

  private grow(): void {
    this.capacity = Math.max(16, this.capacity * 2);
    const numbers = allocate(this.layout, this.capacity);
    numbers.set(this.numbers);
    this.numbers = numbers;
    if (this.valid !== null) {
      const valid = new Uint8Array(this.capacity).fill(1);
      valid.set(this.valid);
      this.valid = valid;
    }
  }
}

/** The typed array of a layout, zeroed. It is empty for `objects`, which has none. */
export function allocate(layout: Layout, length: number): Numbers {
  switch (layout) {
    case "bytes":
      return new Uint8Array(length);
    case "int32":
    case "dictionary":
      return new Int32Array(length);
    case "float64":
    case "integer":
      return new Float64Array(length);
    case "objects":
      return new Uint8Array(0);
  }
}

keepShape(new VectorBuilder(STRING, 0));
