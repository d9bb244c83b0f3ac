/**
 * Batches as they cross a shuffle. Every byte follows from the rows alone, not from how they were batched, spilled or
 * cached, since a recomputed map output is compared with the one that was lost.
 *
 * A string that repeats is sent to a bucket once. Each parcel brings only the entries that are new to its bucket, and
 * the reader appends them to a dictionary that the bucket's batches share.
 */
import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import type { ColumnBatch, Vector } from "../../columns/batch.js";
import type { DataType } from "../../columns/data-type.js";
import { entryAt, gatherEntries, listed, sliceEntries } from "../../columns/dictionary.js";
import { gatherBatch } from "../../columns/gather.js";
import type { Columns } from "../../columns/rows.js";
import { layoutOf } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { codesOf, vectorOf } from "../../columns/vector.js";
import { concat, internedVector, zeroNulls } from "../batches/concat.js";
import { listRows } from "../batches/scatter.js";
import { vectorView } from "../batches/views.js";
import { recall, widened } from "../keys/memo.js";
import { StringTable } from "../keys/string-table.js";

export interface Parcel extends ColumnBatch {
  /** For each column of strings, whether its entries follow those of the parcel before, or begin a dictionary. */
  readonly continues: readonly boolean[];
}

/** Strings that are sent as they are have an entry for each row, and so need no codes. */
const NO_CODES = new Int32Array(0);

/** The map side of one task. */
export class Sender {
  private readonly strings: readonly (StringSender | undefined)[];

  constructor(
    private readonly columns: Columns,
    private readonly buckets: number,
    private readonly route: (batch: ColumnBatch) => Int32Array,
    /** What one column may use to remember its strings, before it forgets them and starts again. */
    stringBytes = 2 ** 24,
  ) {
    this.strings = columns.map(({ type }) =>
      type.kind === "string" ? new StringSender(buckets, stringBytes) : undefined,
    );
  }

  *send(run: readonly ColumnBatch[]): Generator<[bucket: number, Parcel]> {
    const { columns, buckets, strings } = this;
    const numbered = run.map(({ length, columns }) => ({
      length,
      columns: columns.map((vector, column) => strings[column]?.number(vector) ?? vector),
    }));
    const batch = concat(columns, numbered);
    for (const sender of strings) sender?.beginRun(batch.length);
    const { starts, rows } = listRows(buckets === 1 ? new Int32Array(batch.length) : this.route(batch), buckets);
    const byBucket = (buckets === 1 ? batch : gatherBatch(batch, rows)).columns;
    const ready = byBucket.map((vector, column) => strings[column]?.ready(vector) ?? vector);
    for (let bucket = 0; bucket < buckets; bucket++) {
      const [start, end] = [starts[bucket]!, starts[bucket + 1]!];
      if (start === end) continue;
      const continues = strings.map((sender) => sender?.continues(bucket) ?? false);
      const packed = ready.map(
        (vector, column) =>
          strings[column]?.pack(vector, start, end, bucket) ??
          tidied(vectorView(vector, start, end), columns[column]!.type),
      );
      yield [bucket, { length: end - start, columns: packed, continues }];
    }
    for (const sender of strings) sender?.endRun();
  }
}

/** Gives a function to call on each parcel of a reduce task, in order. */
export function receiver(): (parcel: Parcel) => ColumnBatch {
  const dictionaries: string[][] = [];
  let order: Int32Array = NO_CODES;
  const inOrder = (length: number): Int32Array =>
    (order = order.length < length ? identityOrder(length * 2) : order).subarray(0, length);
  return ({ length, columns, continues }) => ({
    length,
    columns: columns.map((vector, column) => {
      const { dictionary } = vector;
      if (dictionary === null) return vector;
      if (vector.values.length < length) return { ...vector, values: inOrder(length) };
      if (continues[column]) for (const entry of listed(dictionary)) dictionaries[column]!.push(entry);
      else dictionaries[column] = listed(dictionary).slice();
      return { ...vector, dictionary: dictionaries[column]! };
    }),
  });
}

function tidied({ values, valid: given }: Vector, type: DataType): Vector {
  const valid = given?.includes(0) ? given : null;
  if (ArrayBuffer.isView(values))
    return { values: valid ? zeroNulls(values.slice(), valid) : values, valid, dictionary: null };
  const boxed: readonly Value[] = valid ? values.map((value, row) => (valid[row] === 0 ? null : value)) : values;
  return layoutOf(type) === "integer" ? vectorOf(type, boxed) : { values: boxed, valid, dictionary: null };
}

const BYTES_PER_STRING = 64;
/** If they hardly repeat, this many times the rows that showed it are sent as they are, with no hashing. */
const BYPASS_FACTOR = 32;

class StringSender {
  private table = new StringTable();
  /** For each bucket and each string of the table, its position in the bucket's dictionary plus 1. */
  private positions: Int32Array[] = [];
  private sent: number[] = [];
  private rows = 0;
  private bypass = 0;

  constructor(
    private readonly buckets: number,
    private readonly mostBytes: number,
  ) {}

  number(vector: Vector): Vector {
    return this.bypass > 0 ? vector : internedVector(this.table, vector);
  }

  beginRun(rows: number): void {
    this.rows = this.bypass > 0 ? rows : this.rows + rows;
    if (this.table.strings.length * this.buckets * 4 > this.mostBytes) this.bypass = this.rows * BYPASS_FACTOR;
  }

  continues(bucket: number): boolean {
    return this.bypass === 0 && this.sent[bucket] !== undefined;
  }

  /** Takes the rows of a run in the order of their buckets. Strings that go as they are get an entry for each row. */
  ready(vector: Vector): Vector {
    if (this.bypass === 0) return vector;
    return { ...vector, dictionary: gatherEntries(vector.dictionary!, codesOf(vector), vector.valid) };
  }

  pack(ready: Vector, start: number, end: number, bucket: number): Vector {
    const vector = vectorView(ready, start, end);
    const valid = vector.valid?.includes(0) ? vector.valid : null;
    const [codes, entries] = [codesOf(vector), vector.dictionary!];
    if (this.bypass > 0) return { values: NO_CODES, valid, dictionary: sliceEntries(entries, start, end) };
    const positions = this.positionsIn(bucket);
    const sent = this.sent[bucket] ?? 0;
    const [values, dictionary] = [new Int32Array(codes.length), [] as string[]];
    if (valid === null && recall(positions, codes, values, 1)) return { values, valid, dictionary };
    for (let row = 0; row < codes.length; row++) {
      if (valid !== null && valid[row] === 0) continue;
      const code = codes[row]!;
      values[row] = (positions[code] ||= sent + dictionary.push(entryAt(entries, code))) - 1;
    }
    this.sent[bucket] = sent + dictionary.length;
    return { values, valid, dictionary };
  }

  endRun(): void {
    const { table, rows, bypass } = this;
    if (bypass > 0) this.bypass = Math.max(0, bypass - rows);
    else if (table.suggestsMoreThan(this.mostBytes / BYTES_PER_STRING, rows)) this.bypass = rows * BYPASS_FACTOR;
    else if (table.bytes <= this.mostBytes) return;
    [this.table, this.positions, this.sent, this.rows] = [new StringTable(), [], [], 0];
  }

  private positionsIn(bucket: number): Int32Array {
    return (this.positions[bucket] = widened(this.positions[bucket], this.table.strings.length));
  }
}
