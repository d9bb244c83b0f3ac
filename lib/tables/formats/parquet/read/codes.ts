/**
 * A column is read by way of one code for each row: the position of its value in the dictionary or the page, or -1 for
 * a null. Codes are cheap to unpack, test and drop, and only those that are left become values.
 */
import { isFloat64Array, isInt32Array } from "node:util/types";
import type { Vector } from "../../../columns/batch.js";
import { gather } from "../../../columns/gather.js";
import { constantVector } from "../../../columns/vector.js";
import { bufferOf, copyTo, doublesIn, intsIn, newRoom } from "../../binary/bytes.js";
import { type Stored, strings } from "../../binary/decoders.js";
import { CODES, isFleeting, kernels, lay, LEVELS, SPARE } from "../../kernels/instance.js";
import { gatherEntries } from "../../kernels/values.js";
import { HybridDecoder } from "./hybrid.js";
import type { Page } from "./pages.js";
import type { Leaf } from "./shape.js";

/** Reads the levels of a flat column's next rows into their list, and says how many of those rows have a value. */
export function readLevels({ definitions }: Page, count: number): number {
  if (definitions === null) return count;
  definitions.unpack(count, LEVELS);
  const { run } = kernels();
  if (run.largest(LEVELS, count) > 1) throw new Error("a page has a damaged run");
  return run.sum(LEVELS, count);
}

/** Writes the codes of a page's next rows into their list from `offset` on, and says how many are not null. */
export function readCodes(page: Page, count: number, offset: number, dictionarySize: number): number {
  const present = readLevels(page, count);
  const target = CODES + 4 * offset;
  const dense = present === count ? target : SPARE;
  const source = present > 0 ? page.values() : undefined;
  if (source instanceof HybridDecoder) {
    source.unpack(present, dense);
    if (kernels().run.largest(dense, present) >= dictionarySize) outsideDictionary();
  } else kernels().run.sequence(dense, present);
  if (present < count) kernels().run.spread(SPARE, LEVELS, count, target);
  return present;
}

export function outsideDictionary(): never {
  throw new Error("a code lies outside its dictionary");
}

/** The codes of the given rows, or else the first `count`. They stay in their list. */
export function codesAt(rows: Int32Array | null, count: number): Int32Array {
  if (rows === null) return kernels().intsAt(CODES, count);
  const [instance, positions] = lay(rows);
  instance.run.gather32(CODES, positions, rows.length, CODES);
  return instance.intsAt(CODES, rows.length);
}

/** Gives nulls the code 0, so that any code can be looked up, and says where they were. */
function splitNulls(given: Int32Array): { codes: Int32Array; valid: Uint8Array | null } {
  const instance = kernels();
  const codes = instance.intsAt(CODES, given.length);
  if (!isFleeting(given)) codes.set(given);
  const hasNulls = instance.run.splitNulls(CODES, codes.length, LEVELS);
  return { codes, valid: hasNulls ? instance.bytesAt(LEVELS, codes.length) : null };
}

const plainCopy = (bytes: Uint8Array | null): Uint8Array | null => bytes && new Uint8Array(bytes);

/** A dictionary is copied to the kernels only if it has no more entries than this for each row. */
const MOST_ENTRIES_PER_ROW = 1;

/** Strings keep the file's dictionary, which all the batches of a row group then share. Other types are copied out. */
export function lookUp(entries: Vector, given: Int32Array, { type, decode }: Leaf): Vector {
  const { values: table, dictionary } = entries;
  if (table.length === 0) return constantVector(type, null, given.length);
  const isWide = isFloat64Array(table);
  if (!(isWide || isInt32Array(table)) || entries.valid !== null) return gather(entries, given);
  const { codes, valid: fleeting } = splitNulls(given);
  const valid = plainCopy(fleeting);
  // This decoder numbers the entries as the file does.
  if (decode === strings) return { values: intsIn(copyTo(newRoom, bufferOf(codes))), valid, dictionary };
  if (table.length > codes.length * MOST_ENTRIES_PER_ROW) return { ...gather(entries, codes), valid };
  const bytes = copyTo(newRoom, gatherEntries(table, table.BYTES_PER_ELEMENT, codes));
  return { values: isWide ? doublesIn(bytes) : intsIn(bytes), valid, dictionary };
}

/** Decodes only those of a page's values that the codes name. There must be at least one to choose from. */
export function decodeAt({ count, bytes, bounds }: Stored, given: Int32Array, { decode }: Leaf): Vector {
  const { codes, valid: fleeting } = splitNulls(given);
  const valid = plainCopy(fleeting);
  let chosen: Stored;
  if (bounds === null)
    chosen = { count: codes.length, bytes: gatherEntries(bytes, bytes.length / count, codes), bounds };
  else {
    chosen = { count: codes.length, bytes, bounds: intsIn(gatherEntries(bounds, 8, codes)) };
    // A null must not repeat the first value, which may be long.
    if (valid)
      for (let row = 0; row < valid.length; row++) if (!valid[row]) chosen.bounds!.fill(0, 2 * row, 2 * row + 2);
  }
  const vector = decode(chosen);
  return { ...vector, valid: vector.valid ?? valid };
}

/** The rows whose code has the verdict 1. The first verdict is that of null. The result is in the kernels' memory. */
export function selectByCode(codes: Int32Array, verdicts: Uint8Array): Int32Array {
  const [instance, from, table] = lay(codes, verdicts);
  const count = instance.run.selectByCode(from, codes.length, table, SPARE);
  return instance.intsAt(SPARE, count);
}
