import { DataError } from "../../../../base/errors/lineal-error.js";
import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { gather } from "../../../columns/gather.js";
import { isNested } from "../../../columns/types.js";
import type { Value } from "../../../columns/value.js";
import { VectorBuilder } from "../../../columns/vector-builder.js";
import { valueAt } from "../../../columns/vector.js";
import type { LeafColumn } from "./layout.js";

/** The entries that some rows leave in one leaf column. */
export interface Entries {
  readonly count: number;
  /** Null where every entry has a value. */
  readonly definitions: Uint8Array | number[] | null;
  readonly repetitions: number[];
  /** Without the nulls. */
  readonly values: Vector;
}

/** Splits a column into its leaves: the inverse of reading a nested column. */
export function shred(vector: Vector, type: DataType, leaves: readonly LeafColumn[]): Entries[] {
  if (!isNested(type)) return [flatEntries(vector)];
  const sinks = leaves.map((leaf): Sink => ({
    leaf,
    definitions: [],
    repetitions: [],
    values: new VectorBuilder(leaf.type),
  }));
  const { write } = shredder(type, 1, 0, [...sinks]);
  for (let row = 0; row < vector.values.length; row++) write(valueAt(vector, type, row), 0);
  return sinks.map(({ definitions, repetitions, values }) => ({
    count: definitions.length,
    definitions,
    repetitions,
    values: values.finish(),
  }));
}

function flatEntries(vector: Vector): Entries {
  const { valid } = vector;
  const count = vector.values.length;
  if (valid === null) return { count, definitions: null, repetitions: [], values: vector };
  const rows = new Int32Array(count);
  let present = 0;
  for (let row = 0; row < count; row++) if (valid[row] !== 0) rows[present++] = row;
  return { count, definitions: valid, repetitions: [], values: gather({ ...vector, valid: null }, rows, present) };
}

interface Sink {
  readonly leaf: LeafColumn;
  readonly definitions: number[];
  readonly repetitions: number[];
  readonly values: VectorBuilder;
}

interface Shredder {
  readonly sinks: readonly Sink[];
  write(value: Value, repetition: number): void;
}

/** `defined` is the definition level of a value that is not null. Each leaf takes the first of the `unused` sinks. */
function shredder(type: DataType, defined: number, depth: number, unused: Sink[]): Shredder {
  const present = presentShredder(type, defined, depth, unused);
  return {
    sinks: present.sinks,
    write: (value, repetition) =>
      value === null ? mark(present.sinks, defined - 1, repetition) : present.write(value, repetition),
  };
}

function presentShredder(type: DataType, defined: number, depth: number, unused: Sink[]): Shredder {
  const child = (part: DataType, levels: number, lists: number) =>
    shredder(part, defined + levels, depth + lists, unused);
  switch (type.kind) {
    case "struct":
      return sideBySide(type.fields.map((field) => child(field.type, 1, 0)));
    case "array":
      return repeated(child(type.element, 2, 1), defined, depth + 1);
    case "map":
      return repeated(sideBySide([required(child(type.key, 1, 1)), child(type.value, 2, 1)]), defined, depth + 1);
    default: {
      const sinks = [unused.shift()!];
      return {
        sinks,
        write(value, repetition) {
          mark(sinks, defined, repetition);
          sinks[0]!.values.append(value);
        },
      };
    }
  }
}

// Arrays, maps and structs are all lists of values, which is what the casts below rely on.

const sideBySide = (fields: readonly Shredder[]): Shredder => ({
  sinks: fields.flatMap(({ sinks }) => sinks),
  write: (values, repetition) => fields.forEach((field, i) => field.write((values as Value[])[i]!, repetition)),
});

const repeated = (item: Shredder, defined: number, depth: number): Shredder => ({
  sinks: item.sinks,
  write(value, repetition) {
    const items = value as Value[];
    if (items.length === 0) mark(item.sinks, defined, repetition);
    for (let i = 0; i < items.length; i++) item.write(items[i]!, i === 0 ? repetition : depth);
  },
});

const required = ({ sinks, write }: Shredder): Shredder => ({
  sinks,
  write(key, repetition) {
    if (key !== null) return write(key, repetition);
    throw new DataError(
      "NULL_MAP_KEY",
      `A map in "${sinks[0]!.leaf.path[0]}" has a null key, which Parquet cannot store.`,
    );
  },
});

function mark(sinks: readonly Sink[], definition: number, repetition: number): void {
  for (const sink of sinks) {
    sink.definitions.push(definition);
    sink.repetitions.push(repetition);
  }
}
