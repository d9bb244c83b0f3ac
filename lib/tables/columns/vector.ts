import type { Vector } from "./batch.js";
import type { DataType } from "./data-type.js";
import { entryAt } from "./dictionary.js";
import { layoutOf } from "./types.js";
import type { Value } from "./value.js";
import { allocate, VectorBuilder } from "./vector-builder.js";

/** One cell. Convenient, but a hot loop should read the arrays itself. */
export function valueAt(vector: Vector, type: DataType, row: number): Value {
  if (vector.valid !== null && vector.valid[row] === 0) return null;
  const stored = vector.values[row]!;
  if (vector.dictionary !== null) return entryAt(vector.dictionary, stored as number); // With a dictionary, values are codes.
  return type.kind === "boolean" ? stored === 1 : stored;
}

export function valuesOf(vector: Vector, type: DataType): Value[] {
  const values = new Array<Value>(vector.values.length);
  for (let row = 0; row < values.length; row++) values[row] = valueAt(vector, type, row);
  return values;
}

export function vectorOf(type: DataType, values: readonly Value[]): Vector {
  const builder = new VectorBuilder(type, values.length);
  for (const value of values) builder.append(value);
  return builder.finish();
}

export function constantVector(type: DataType, value: Value, length: number): Vector {
  const layout = layoutOf(type);
  const valid = value === null ? new Uint8Array(length) : null;
  if (layout === "objects" || typeof value === "bigint") {
    return { values: new Array<Value>(length).fill(value), valid, dictionary: null };
  }
  const values = allocate(layout, length);
  if (layout === "dictionary") return { values, valid, dictionary: [typeof value === "string" ? value : ""] };
  return { values: values.fill(Number(value)), valid, dictionary: null };
}

/** Rows `start` up to `end`, copied, so that the result does not keep the whole alive. The dictionary is shared. */
export const sliceVector = ({ values, valid, dictionary }: Vector, start: number, end: number): Vector => ({
  values: values.slice(start, end),
  valid: valid?.slice(start, end) ?? null,
  dictionary,
});

/** The vectors one after another. They must all have the given type. */
export function concatVectors(type: DataType, vectors: readonly Vector[]): Vector {
  if (vectors.length === 1) return vectors[0]!;
  const layout = layoutOf(type);
  const length = vectors.reduce((sum, vector) => sum + vector.values.length, 0);
  const valid = concatValidity(vectors, length);
  if (layout === "dictionary") return { ...concatStrings(vectors, length), valid };
  const boxed = layout === "objects" || vectors.some((vector) => Array.isArray(vector.values));
  const values = boxed ? new Array<Value>(length) : allocate(layout, length);
  let offset = 0;
  for (const { values: part } of vectors) {
    if (Array.isArray(values)) for (let row = 0; row < part.length; row++) values[offset + row] = part[row]!;
    else values.set(part as ArrayLike<number>, offset); // No part is boxed.
    offset += part.length;
  }
  return { values, valid, dictionary: null };
}

function concatValidity(vectors: readonly Vector[], length: number): Uint8Array | null {
  if (vectors.every((vector) => vector.valid === null)) return null;
  const valid = new Uint8Array(length).fill(1);
  let offset = 0;
  for (const vector of vectors) {
    if (vector.valid !== null) valid.set(vector.valid, offset);
    offset += vector.values.length;
  }
  return valid;
}

/** A `Map` holds 2^24 entries at most. Past this many strings the dictionary simply takes repeats. */
const MAX_INTERNED = 1 << 22;

function concatStrings(vectors: readonly Vector[], length: number): Omit<Vector, "valid"> {
  const values = new Int32Array(length);
  const shared = vectors[0]?.dictionary ?? [];
  const isShared = vectors.every((vector) => vector.dictionary === shared);
  const dictionary: string[] = [];
  const interned = new Map<string, number>();
  const intern = (text: string): number => {
    let code = interned.get(text);
    if (code === undefined) {
      code = dictionary.push(text) - 1;
      if (code < MAX_INTERNED) interned.set(text, code);
    }
    return code;
  };
  let offset = 0;
  for (const vector of vectors) {
    if (isShared) values.set(codesOf(vector), offset);
    else recode(vector, intern, values.subarray(offset));
    offset += vector.values.length;
  }
  return { values, dictionary: isShared ? shared : dictionary };
}

/** Drops the dictionary entries that no row uses. Worth doing before a few rows of a large vector are stored. */
export function compactDictionary(vector: Vector): Vector {
  if (vector.dictionary === null) return vector;
  const values = new Int32Array(vector.values.length);
  const dictionary: string[] = [];
  recode(vector, (text) => dictionary.push(text) - 1, values);
  return { values, valid: vector.valid, dictionary };
}

/** The positions in `dictionary` that a vector of strings holds. */
export const codesOf = (vector: Vector): Int32Array => vector.values as Int32Array; // By the table on `Vector`.

/** Writes new codes to `target`, asking `codeFor` once for each entry in use. */
function recode(vector: Vector, codeFor: (text: string) => number, target: Int32Array): void {
  const { valid } = vector;
  const codes = codesOf(vector);
  const dictionary = vector.dictionary!;
  // A few rows of a huge dictionary must not cost a table of its size.
  const sparse = dictionary.length > codes.length * 64 ? new Map<number, number>() : null;
  const dense = new Int32Array(sparse ? 0 : dictionary.length).fill(-1);
  for (let row = 0; row < codes.length; row++) {
    if (valid !== null && valid[row] === 0) continue;
    const old = codes[row]!;
    let code = sparse ? (sparse.get(old) ?? -1) : dense[old]!;
    if (code < 0) {
      code = codeFor(entryAt(dictionary, old));
      if (sparse) sparse.set(old, code);
      else dense[old] = code;
    }
    target[row] = code;
  }
}
