import type { ByteSource } from "./bytes.js";
import { readForm } from "./forms.js";
import { BUFFER, Kind, TYPED_ARRAYS } from "./kinds.js";
import { buildObjects } from "./object-builder.js";
import { readPrototype } from "./prototypes.js";

/** Reads the `length` values that a `ColumnWriter` wrote. The result shares no memory with the source. */
export function readColumn(source: ByteSource, length: number): unknown[] {
  if (length === 0) return [];
  const kind = source.count() as Kind;
  switch (kind) {
    case Kind.undefined:
    case Kind.null:
      return new Array<unknown>(length).fill(kind === Kind.null ? null : undefined);
    case Kind.boolean:
      return readNumbers(source, length).map(Boolean);
    case Kind.number:
      return readNumbers(source, length);
    case Kind.string:
      return source.strings(length);
    case Kind.bigint:
      return source.count() === 1 ? [...source.view(BigInt64Array, length)] : source.strings(length).map(BigInt);
    case Kind.date:
      return readNumbers(source, length).map((time) => new Date(time));
    case Kind.typedArray:
      return readTypedArrays(source, length);
    case Kind.narrowed: {
      const type = TYPED_ARRAYS[source.count()]!.name === "Int32Array" ? Int32Array : Float64Array;
      return readNumbers(source, length).map((size) => new type(source.numbers(size)));
    }
    case Kind.array:
      return readLists(source, length);
    case Kind.tuple:
      return zip(
        Array.from({ length: source.count() }, () => readColumn(source, length)),
        length,
      );
    case Kind.set:
      return readLists(source, length).map((members) => new Set(members));
    case Kind.map:
      return readLists(source, length).map((entries) => new Map(entries as [unknown, unknown][]));
    case Kind.object: {
      const prototype = readPrototype(source);
      const names = source.strings(source.count());
      return buildObjects(
        prototype,
        names,
        names.map(() => readColumn(source, length)),
        length,
      );
    }
    case Kind.encoded: {
      const form = readForm(source);
      return readColumn(source, length).map((state) => form.decode(state));
    }
    case Kind.dictionary: {
      const distinct = readLists(source, source.count());
      return readNumbers(source, length).map((code) => distinct[code] ?? null);
    }
    case Kind.union:
      return readUnion(source, length);
  }
}

function readNumbers(source: ByteSource, length: number): number[] {
  const stored = source.numbers(length);
  if (stored instanceof Float64Array) return doublesOf(stored);
  const values = new Array<number>(length);
  for (let i = 0; i < length; i++) values[i] = stored[i]!;
  return values;
}

/** A loop apart from any that copies integers, which V8 would otherwise learn to store as doubles too. */
function doublesOf(stored: Float64Array): number[] {
  const values = new Array<number>(stored.length);
  for (let i = 0; i < stored.length; i++) values[i] = stored[i]!;
  return values;
}

/** Cuts one run of elements into consecutive pieces of the stored lengths. */
function readPieces<A, P>(
  source: ByteSource,
  length: number,
  readAll: (total: number) => A,
  cut: (all: A, start: number, end: number) => P,
): P[] {
  const lengths = readNumbers(source, length);
  const all = readAll(lengths.reduce((total, size) => total + size, 0));
  let at = 0;
  return lengths.map((size) => cut(all, at, (at += size)));
}

function readLists(source: ByteSource, length: number): unknown[][] {
  return readPieces(
    source,
    length,
    (total) => readColumn(source, total),
    (all, start, end) => all.slice(start, end),
  );
}

function readTypedArrays(source: ByteSource, length: number): unknown[] {
  const type = source.count();
  if (type === BUFFER) {
    return readPieces(
      source,
      length,
      (total) => source.view(Uint8Array, total),
      (all, start, end) => Buffer.from(all.subarray(start, end)),
    );
  }
  return readPieces(
    source,
    length,
    (total) => source.view(TYPED_ARRAYS[type]!, total),
    (all, start, end) => all.slice(start, end),
  );
}

/** Reads a column of tuples, leaving it as one column for each position. */
export function readTupleColumns(source: ByteSource, length: number): unknown[][] {
  source.count();
  return Array.from({ length: source.count() }, () => readColumn(source, length));
}

/** The tuples whose positions are these columns. */
export function zip(columns: readonly (readonly unknown[])[], length: number): unknown[][] {
  const tuples = new Array<unknown[]>(length);
  const [a = [], b = [], c = []] = columns;
  if (columns.length === 2) for (let i = 0; i < length; i++) tuples[i] = [a[i], b[i]];
  else if (columns.length === 3) for (let i = 0; i < length; i++) tuples[i] = [a[i], b[i], c[i]];
  else for (let i = 0; i < length; i++) tuples[i] = columns.map((column) => column[i]);
  return tuples;
}

function readUnion(source: ByteSource, length: number): unknown[] {
  const tags = source.view(Uint8Array, length);
  const sizes: number[] = [];
  for (let i = 0; i < length; i++) sizes[tags[i]!] = (sizes[tags[i]!] ?? 0) + 1;
  const parts = sizes.map((size) => readColumn(source, size));
  const values = new Array<unknown>(length);
  for (let i = length - 1; i >= 0; i--) values[i] = parts[tags[i]!]![--sizes[tags[i]!]!];
  return values;
}
