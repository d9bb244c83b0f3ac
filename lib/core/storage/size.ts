import { types } from "node:util";
import { keepShape } from "./keep-shape.js";

/** Sizes on V8's 64-bit heap, in bytes. */
export const SLOT = 8;
const BOXED_NUMBER = 16;
export const STRING_HEADER = 20;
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
/** A sample that goes this deep and finds this much may be going round a graph. */
const SUSPECT_DEPTH = 7;
const SUSPECT_BYTES = 4 << 20;
const MAX_GRAPH_OBJECTS = 500_000;

/**
 * Roughly how many bytes of heap a value holds, from a bounded sample of it. Short of a tangled graph, the answer does
 * not depend on which objects are shared, so decisions based on it repeat exactly. With `counted`, long arrays that it
 * holds are taken to be paid for, and others are added to it.
 */
export function estimateSize(value: unknown, counted?: WeakSet<object>): number {
  if (typeof value !== "object" || value === null) return sizeOfPrimitive(value);
  const sample = new Sample(counted);
  const size = Math.ceil(sample.sizeOf(value, EFFORT));
  return sample.wentDeep && size > SUSPECT_BYTES ? Math.min(size, sizeOfGraph(value)) : size;
}

/** A sample takes a graph for a tree, vastly larger. This counts each object once, or gives up with Infinity. */
function sizeOfGraph(root: object): number {
  const objects = new Set([root]);
  let size = 0;
  for (const object of objects) {
    if (ArrayBuffer.isView(object) || types.isAnyArrayBuffer(object)) {
      size += VIEW_HEADER + object.byteLength;
      continue;
    }
    const parts: Iterable<unknown> =
      Array.isArray(object) || types.isMap(object) || types.isSet(object) ? object : Object.values(object);
    size += ARRAY_HEADER;
    for (const part of parts) {
      size += SLOT + sizeOfPrimitive(part);
      if (typeof part === "object" && part !== null && objects.add(part).size > MAX_GRAPH_OBJECTS) return Infinity;
    }
  }
  return size;
}

function sizeOfPrimitive(value: unknown): number {
  if (typeof value === "number") return (value | 0) === value ? 0 : BOXED_NUMBER;
  if (typeof value === "string") return STRING_HEADER + value.length;
  return typeof value === "bigint" ? OBJECT_HEADER : 0;
}

class Sample {
  wentDeep = false;
  /** The objects that hold the one being measured. One that is met again adds nothing, or a cycle would multiply. */
  private readonly path: object[] = [];

  constructor(private readonly counted: WeakSet<object> | undefined) {}

  sizeOf(value: unknown, effort: number): number {
    if (typeof value !== "object" || value === null) return sizeOfPrimitive(value);
    if (ArrayBuffer.isView(value)) return VIEW_HEADER + value.byteLength;
    if (this.path.includes(value)) return 0;
    if (this.path.push(value) > SUSPECT_DEPTH) this.wentDeep = true;
    const size = Array.isArray(value) ? this.sizeOfArray(value, effort) : this.sizeOfObject(value, effort);
    this.path.pop();
    return size;
  }

  private sizeOfArray(array: readonly unknown[], effort: number): number {
    if (this.counted !== undefined && array.length >= WORTH_SHARING) {
      if (this.counted.has(array)) return 0;
      this.counted.add(array);
    }
    const each = this.average(array, effort);
    // An array of nothing but numbers holds them unboxed.
    const unboxed = typeof array.at(0) === "number" && each <= BOXED_NUMBER;
    return ARRAY_HEADER + array.length * (SLOT + (unboxed ? 0 : each));
  }

  private sizeOfObject(object: object, effort: number): number {
    if (object.constructor !== Object) {
      if (types.isSet(object)) return TABLE_HEADER + object.size * (TABLE_ENTRY + this.average(first(object), effort));
      if (types.isMap(object)) {
        const each = this.average(first(object.keys()), effort / 2) + this.average(first(object.values()), effort / 2);
        return TABLE_HEADER + object.size * (TABLE_ENTRY + each);
      }
      if (types.isAnyArrayBuffer(object)) return VIEW_HEADER + object.byteLength;
      if (types.isDate(object)) return 4 * OBJECT_HEADER;
    }
    const fields = Object.values(object);
    // An object's fields are not alike, so it takes more of them to speak for the rest.
    return OBJECT_HEADER + fields.length * (SLOT + this.average(fields, effort, MAX_SAMPLES));
  }

  private average(values: readonly unknown[], effort: number, atLeast = 4): number {
    if (values.length === 0 || this.path.length > MAX_DEPTH || effort < 1 / 16) return 0;
    const samples = Math.min(values.length, MAX_SAMPLES, Math.max(atLeast, Math.floor(effort)));
    const stride = values.length / samples;
    let total = 0;
    for (let i = 0; i < samples; i++) {
      // One from each stretch, at an irregular place, so that a pattern in the data does not fool the sample.
      const index = samples === values.length ? i : Math.floor((i + ((i * 158) & 255) / 256) * stride);
      total += this.sizeOf(values.at(index), effort / samples);
    }
    return total / samples;
  }
}

function first(values: Iterable<unknown>): unknown[] {
  const taken: unknown[] = [];
  for (const value of values) if (taken.push(value) === MAX_SAMPLES / 2) break;
  return taken;
}

keepShape(new Sample(undefined));
