import type { Vector } from "../../columns/batch.js";
import type { DataType } from "../../columns/data-type.js";
import { keyTextFor } from "../../columns/key-text.js";
import { layoutOf } from "../../columns/types.js";
import type { Integer, Value } from "../../columns/value.js";
import { allocate } from "../../columns/vector-builder.js";
import { codesOf, valueAt, vectorOf } from "../../columns/vector.js";
import { NULL_ID, StringTable } from "./string-table.js";

/** Two 32-bit words for each row, equal exactly where the values are. `high` is null when it is all zeros. */
export interface Words {
  readonly low: Int32Array;
  readonly high: Int32Array | null;
}

// What `high` says about `low`. Any other value makes the two the bits of a double.
const SMALL = 0;
const NULL = 1;
const INTERNED = 2;
/** Applied to a double's upper half, so that the tags above stand where only unusual NaNs would. */
const DOUBLE_MASK = 0x7ffffff0;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Turns the values of one key column into words and back. Most keys are small integers, or become them. */
export class KeyCodec {
  private readonly texts = new StringTable();
  /** The bigints or nested values, by the id of their text. */
  private readonly interned: Value[] = [];
  private readonly textOf: (value: Value) => string;
  private scratch = new Int32Array(0);

  constructor(private readonly type: DataType) {
    this.textOf = keyTextFor(type);
  }

  get bytes(): number {
    return this.texts.bytes * (this.interned.length > 0 ? 3 : 1);
  }

  /** For a column of strings, how many distinct ones have been added. */
  get strings(): number | undefined {
    return this.type.kind === "string" ? this.texts.strings.length : undefined;
  }

  /** The words last until the next call. Unless `add` is set, a value not met before gets words that no key has. */
  encode(vector: Vector, add: boolean): Words {
    const { values, valid } = vector;
    const layout = layoutOf(this.type);
    if (layout === "int32" && valid === null) return { low: codesOf(vector), high: null };
    if (this.scratch.length < values.length) this.scratch = new Int32Array(values.length);
    const low = this.scratch.subarray(0, values.length);
    if (layout === "dictionary") return { low: this.texts.encode(vector, low, add), high: null };
    let high: Int32Array | null = null;
    if (!ArrayBuffer.isView(values)) high = this.encodeBoxed(vector, low, add);
    else if (layout === "int32" || layout === "bytes") low.set(values);
    else high = encodeDoubles(values, low);
    if (valid === null) return { low, high };
    high ??= new Int32Array(low.length);
    for (let row = 0; row < low.length; row++) {
      if (valid[row] !== 0) continue;
      low[row] = 0;
      high[row] = NULL;
    }
    return { low, high };
  }

  /** Nothing may be added afterwards, since the result shares the table's strings. */
  decode({ low, high }: Words): Vector {
    const layout = layoutOf(this.type);
    if (layout === "dictionary") return stringsOf(low, this.texts.strings);
    if (layout === "objects" || this.interned.length > 0) {
      return vectorOf(
        this.type,
        Array.from(low, (word, row) => this.valueOf(word, high?.[row] ?? SMALL)),
      );
    }
    const values = allocate(layout, low.length);
    values.set(low);
    let valid: Uint8Array | null = null;
    for (let row = 0; high !== null && row < low.length; row++) {
      if (high[row] === NULL) (valid ??= new Uint8Array(low.length).fill(1))[row] = 0;
      else if (high[row] !== SMALL) values[row] = doubleOf(low[row]!, high[row]!);
    }
    return { values, valid, dictionary: null };
  }

  private valueOf(low: number, high: number): Value {
    return high === SMALL ? low : high === NULL ? null : high === INTERNED ? this.interned[low]! : doubleOf(low, high);
  }

  private encodeBoxed(vector: Vector, low: Int32Array, add: boolean): Int32Array {
    const isInteger = layoutOf(this.type) === "integer";
    const numbers = isInteger ? Float64Array.from(vector.values as readonly Integer[], Number) : null; // By the layout.
    const high = (numbers && encodeDoubles(numbers, low)) ?? new Int32Array(low.length);
    for (let row = 0; row < low.length; row++) {
      const value = valueAt(vector, this.type, row);
      if (value === null || typeof value === "number") continue;
      low[row] = this.texts.idOf(this.textOf(value), add);
      high[row] = INTERNED;
      if (low[row] === this.interned.length) this.interned.push(withPlainZeros(value));
    }
    return high;
  }
}

function stringsOf(ids: Int32Array, dictionary: readonly string[]): Vector {
  if (!ids.includes(NULL_ID)) return { values: ids, valid: null, dictionary };
  const [values, valid] = [new Int32Array(ids.length), new Uint8Array(ids.length)];
  for (let row = 0; row < ids.length; row++) {
    if (ids[row] === NULL_ID) continue;
    values[row] = ids[row]!;
    valid[row] = 1;
  }
  return { values, valid, dictionary };
}

/** A key that equals several values stands for them with 0 and never -0, at any depth. */
function withPlainZeros(value: Value): Value {
  if (!Array.isArray(value)) return Object.is(value, -0) ? 0 : value;
  return value.map(withPlainZeros);
}

function encodeDoubles(values: ArrayLike<number>, low: Int32Array): Int32Array | null {
  let high: Int32Array | null = null;
  for (let row = 0; row < low.length; row++) {
    const value = values[row]!;
    low[row] = value | 0;
    if ((value | 0) === value) continue;
    double[0] = value;
    const isNaN = value !== value;
    low[row] = isNaN ? 0 : halves[0]!;
    (high ??= new Int32Array(low.length))[row] = (isNaN ? 0x7ff80000 : halves[1]!) ^ DOUBLE_MASK;
  }
  return high;
}

function doubleOf(low: number, high: number): number {
  halves[0] = low;
  halves[1] = high ^ DOUBLE_MASK;
  return double[0]!;
}
