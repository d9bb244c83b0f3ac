import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { entryAt } from "../../../columns/dictionary.js";
import type { Value } from "../../../columns/value.js";
import { codesOf, vectorOf } from "../../../columns/vector.js";

/** Parquet's customary limit. Beyond it a dictionary costs readers more than it saves. */
const MAX_BYTES = 1024 * 1024;

/** The dictionary of a column chunk. Once it declines a page, the rest of the chunk must be written plain. */
export class Dictionary {
  private readonly codes = new Map<Value, number>();
  private readonly entries: Value[] = [];
  private bytes = 0;
  private values = 0;

  get size(): number {
    return this.entries.length;
  }

  /** The codes of a page's values, or undefined if they are better written plain. */
  encode(vector: Vector): Int32Array | undefined {
    const before = this.entries.length;
    const codes = vector.dictionary === null ? this.encodeNumbers(vector.values) : this.encodeStrings(vector);
    this.values += vector.values.length;
    if (codes !== undefined && this.bytes <= MAX_BYTES && this.entries.length <= this.values * 0.95) return codes;
    this.entries.length = before;
    this.codes.clear();
    return undefined;
  }

  toVector(type: DataType): Vector {
    return vectorOf(type, this.entries);
  }

  private encodeNumbers(values: Vector["values"]): Int32Array | undefined {
    const codes = new Int32Array(values.length);
    for (let i = 0; i < codes.length; i++) {
      if (Object.is(values[i], -0)) return undefined; // A Map takes it for 0.
      codes[i] = this.codeOf(values[i]!, 8);
    }
    return codes;
  }

  private encodeStrings(vector: Vector): Int32Array {
    const dictionary = vector.dictionary!;
    const known = new Int32Array(dictionary.length).fill(-1);
    return codesOf(vector).map((code) => {
      if (known[code]! >= 0) return known[code]!;
      const text = entryAt(dictionary, code);
      return (known[code] = this.codeOf(text, 4 + text.length));
    });
  }

  private codeOf(value: Value, bytes: number): number {
    let code = this.codes.get(value);
    if (code === undefined) {
      this.codes.set(value, (code = this.entries.push(value) - 1));
      this.bytes += bytes;
    }
    return code;
  }
}
