import type { Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch, Vector } from "../../columns/batch.js";
import type { DataType } from "../../columns/data-type.js";
import { gatherBatch } from "../../columns/gather.js";
import { combineHashes, hasherFor, hashInt, hashNumber, NULL_HASH } from "../../columns/hashing.js";
import { layoutOf } from "../../columns/types.js";
import { codesOf, valueAt } from "../../columns/vector.js";
import { entryHashes, hashEntry } from "../keys/entry-hashes.js";
import type { KeyColumn } from "../keys/key-column.js";
import { recall, widened } from "../keys/memo.js";
import { BatchFile } from "./batch-file.js";

/** A bucket for each row, by the hash of its keys. Different seeds divide the rows in unrelated ways. */
export function hashBuckets(batch: ColumnBatch, keys: readonly KeyColumn[], buckets: number, seed = 0): Int32Array {
  const hashes = new Int32Array(batch.length).fill(seed);
  if (room.length < batch.length) room = new Int32Array(batch.length);
  for (const { column, type } of keys) {
    const vector = batch.columns[column]!;
    const own = hashesOf(vector, type, room.subarray(0, batch.length));
    if (vector.valid !== null)
      for (let row = 0; row < own.length; row++) if (vector.valid[row] === 0) own[row] = NULL_HASH;
    stirIn(hashes, own);
  }
  for (let row = 0; row < hashes.length; row++) hashes[row] = (hashes[row]! >>> 1) % buckets;
  return hashes;
}

let room = new Int32Array(0);

function stirIn(hashes: Int32Array, words: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) hashes[row] = combineHashes(hashes[row]!, words[row]!);
}

/** Fills `hashes`, but for the rows that are null. */
function hashesOf(vector: Vector, type: DataType, hashes: Int32Array): Int32Array {
  const { values, valid, dictionary } = vector;
  if (dictionary !== null) {
    const noted = entryHashes.get(dictionary) ?? { known: new Int32Array(0) };
    const [codes, known] = [codesOf(vector), (noted.known = widened(noted.known, dictionary.length))];
    entryHashes.set(dictionary, noted);
    if (valid === null && recall(known, codes, hashes, 0)) return hashes;
    for (let row = 0; row < hashes.length; row++) {
      if (valid === null || valid[row] === 1) hashes[row] = known[codes[row]!] ||= hashEntry(dictionary, codes[row]!);
    }
  } else if (layoutOf(type) === "int32") {
    const ints = codesOf(vector);
    for (let row = 0; row < hashes.length; row++) hashes[row] = hashInt(ints[row]!);
  } else if (ArrayBuffer.isView(values)) {
    for (let row = 0; row < hashes.length; row++) hashes[row] = hashNumber(values[row]!);
  } else {
    const hash = hasherFor(type);
    for (let row = 0; row < hashes.length; row++) hashes[row] = hash(valueAt(vector, type, row));
  }
  return hashes;
}

/** The rows of each group, in order: those of group `g` are `rows[starts[g]]` up to `rows[starts[g + 1]]`. */
export type RowLists = Readonly<Record<"starts" | "rows", Int32Array>>;

/** A counting sort. Rows of group -1 are left out. */
export function listRows(groupOf: Int32Array, groups: number): RowLists {
  const ends = new Int32Array(groups + 2);
  for (let row = 0; row < groupOf.length; row++) if (groupOf[row]! >= 0) ends[groupOf[row]! + 2]!++;
  for (let group = 2; group < ends.length; group++) ends[group]! += ends[group - 1]!;
  const rows = new Int32Array(ends[groups + 1]!);
  for (let row = 0; row < groupOf.length; row++) if (groupOf[row]! >= 0) rows[ends[groupOf[row]! + 1]!++] = row;
  return { starts: ends.subarray(0, groups + 1), rows };
}

/** Spill files among which rows are divided by key, so that each file can be dealt with alone. */
export class SpillParts {
  readonly files: readonly BatchFile[];

  constructor(
    workspace: Workspace,
    count: number,
    private readonly keys: readonly KeyColumn[],
    private readonly seed: number,
  ) {
    this.files = Array.from({ length: count }, () => new BatchFile(workspace));
  }

  append(batch: ColumnBatch): void {
    const { files } = this;
    const { starts, rows } = listRows(hashBuckets(batch, this.keys, files.length, this.seed), files.length);
    files.forEach((file, part) => {
      const own = rows.subarray(starts[part], starts[part + 1]);
      if (own.length > 0) file.append(own.length === batch.length ? batch : gatherBatch(batch, own));
    });
  }
}
