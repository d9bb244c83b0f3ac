import { types } from "node:util";

/** Sizes on V8's 64-bit heap, in bytes. */
const SLOT = 8;
const BOXED_NUMBER = 16;
const STRING_HEADER = 20;
const OBJECT_HEADER = 24;
const ARRAY_HEADER = 48;
const VIEW_HEADER = 160;
const TABLE_HEADER = 160;
const TABLE_ENTRY = 40;

/** About how many values one estimate looks at, and how deep. */
const EFFORT = 2048;
const MAX_SAMPLES = 32;
const MAX_DEPTH = 12;
const WORTH_SHARING = 64;

/**
 * Roughly how many bytes of heap a value holds, from a bounded sample of it. The answer depends only on the value,
 * never on which objects are shared, so decisions based on it repeat exactly. With `counted`, long arrays that it
 * holds are taken to be paid for, and others are added to it.
 */
export function estimateSize(value: unknown, counted?: WeakSet<object>): number {
  return Math.ceil(sizeOf(value, EFFORT, 0, counted));
}

function sizeOf(value: unknown, effort: number, depth: number, counted: WeakSet<object> | undefined): number {
  if (typeof value === "number") return (value | 0) === value ? 0 : BOXED_NUMBER;
  if (typeof value === "string") return STRING_HEADER + value.length;
  if (typeof value === "bigint") return OBJECT_HEADER;
  if (typeof value !== "object" || value === null) return 0;
  if (ArrayBuffer.isView(value)) return VIEW_HEADER + value.byteLength;
  if (Array.isArray(value)) {
    if (counted !== undefined && value.length >= WORTH_SHARING) {
      if (counted.has(value)) return 0;
      counted.add(value);
    }
    const elements = average(value, effort, depth, counted);
    // An array of nothing but numbers holds them unboxed.
    const unboxed = typeof value.at(0) === "number" && elements <= BOXED_NUMBER && value.length > 2;
    return ARRAY_HEADER + value.length * (SLOT + (unboxed ? 0 : elements));
  }
  if (value.constructor !== Object) {
    if (types.isMap(value) || types.isSet(value)) {
      const sample = types.isMap(value) ? [...first(value.keys()), ...first(value.values())] : first(value.values());
      const each = average(sample, effort, depth, counted) * (types.isMap(value) ? 2 : 1);
      return TABLE_HEADER + value.size * (TABLE_ENTRY + each);
    }
    if (types.isAnyArrayBuffer(value)) return VIEW_HEADER + value.byteLength;
    if (types.isDate(value)) return 4 * OBJECT_HEADER;
  }
  const fields = Object.values(value);
  return OBJECT_HEADER + fields.length * (SLOT + average(fields, effort, depth, counted));
}

function average(values: readonly unknown[], effort: number, depth: number, counted?: WeakSet<object>): number {
  if (values.length === 0 || depth === MAX_DEPTH || effort < 1 / 16) return 0;
  const samples = Math.min(values.length, MAX_SAMPLES, Math.max(4, Math.floor(effort)));
  const stride = values.length / samples;
  let total = 0;
  for (let i = 0; i < samples; i++) {
    // One from each stretch, at an irregular place, so that a pattern in the data does not fool the sample.
    const index = samples === values.length ? i : Math.floor((i + ((i * 158) & 255) / 256) * stride);
    total += sizeOf(values.at(index), effort / samples, depth + 1, counted);
  }
  return total / samples;
}

function first(values: Iterable<unknown>): unknown[] {
  const taken: unknown[] = [];
  for (const value of values) if (taken.push(value) === MAX_SAMPLES / 2) break;
  return taken;
}

const MAX_SKIPPED = 256;
const SKIPPED_BYTES = 32 * 1024;

/** Sizes a stream of values at a few nanoseconds each: it measures some objects, and takes the rest to be alike. */
export class SizeGauge {
  private typical = 0;
  private measured = 0;
  private skip = 0;

  sizeOf(value: unknown): number {
    if (typeof value === "number") return SLOT;
    if (typeof value === "string") return STRING_HEADER + value.length;
    if (typeof value !== "object" || value === null) return SLOT;
    const conspicuous = Array.isArray(value) ? value.length > MAX_SKIPPED : ArrayBuffer.isView(value);
    if (conspicuous) return estimateSize(value);
    return this.skip-- > 0 ? this.typical : this.measure(value);
  }

  private measure(value: object): number {
    const size = estimateSize(value);
    this.typical += Math.ceil((size - this.typical) / Math.min(++this.measured, 8));
    this.skip = Math.min(this.measured >> 2, MAX_SKIPPED, Math.floor(SKIPPED_BYTES / this.typical));
    return size;
  }
}
