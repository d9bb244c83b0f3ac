import { keepShape } from "../../../core/storage/keep-shape.js";
import type { Vector } from "../../columns/batch.js";
import { type Dictionary, entryAt } from "../../columns/dictionary.js";
import { hashString } from "../../columns/hashing.js";
import { codesOf } from "../../columns/vector.js";
import { type EntryHashes, entryHashes, hashEntry } from "./entry-hashes.js";
import { recall, widened } from "./memo.js";

export const NULL_ID = -1;
/** The id of a string that was looked up, but never added. */
export const ABSENT_ID = -2;
/** Added to ids in a memo, so that its zeros mean "not looked up yet". */
const MEMO_BIAS = 3;

/** What is known about the entries of one dictionary. */
interface Memo {
  ids: Int32Array;
  /** How many entries have turned out to have their own position as their id. */
  alike: number;
}

/** Numbers distinct strings from 0, in the order in which they are added. Unlike a `Map`, it has no ceiling. */
export class StringTable {
  readonly strings: string[] = [];
  bytes = 0;
  /** Pairs of a hash and an id plus 1, by open addressing. */
  private slots = new Int32Array(32);
  private readonly memos = new WeakMap<Dictionary, Memo>();
  private readonly hashes: EntryHashes = { known: new Int32Array(0) };

  /** A dictionary with more entries than `memoLimit` is not worth a memo: its rows are looked up one by one. */
  constructor(private readonly memoLimit = Infinity) {
    entryHashes.set(this.strings, this.hashes);
  }

  /**
   * Whether the column that gave this table its strings, in so many rows, seems to have more than `most` distinct
   * ones. Among n draws from d values, about n² / 2d repeat, so a few thousand rows can tell.
   */
  suggestsMoreThan(most: number, rows: number): boolean {
    const repeats = rows - this.strings.length;
    return repeats < rows / 5 && (rows * rows) / (2 * (repeats + 1)) > most;
  }

  idOf(text: string, add: boolean, hash = hashString(text)): number {
    const { slots, strings, hashes } = this;
    const mask = slots.length - 2;
    let at = (hash << 1) & mask;
    for (; slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] === hash && strings[slots[at + 1]! - 1] === text) return slots[at + 1]! - 1;
    }
    if (!add) return ABSENT_ID;
    slots[at] = hash;
    slots[at + 1] = strings.push(text);
    (hashes.known = widened(hashes.known, strings.length))[strings.length - 1] = hash;
    this.bytes += 56 + text.length;
    if (strings.length * 4 > slots.length) this.grow();
    return strings.length - 1;
  }

  /**
   * Gives each row's id, in `ids` or in the vector's own array if its codes are the ids already. An entry of a
   * dictionary is hashed only the first time that any batch uses it, so nothing may be added once something has been
   * merely looked up.
   */
  encode(vector: Vector, ids: Int32Array, add: boolean): Int32Array {
    const { valid } = vector;
    const codes = codesOf(vector);
    const dictionary = vector.dictionary!;
    if (dictionary.length > this.memoLimit) {
      for (let row = 0; row < codes.length; row++) {
        ids[row] = valid?.[row] === 0 ? NULL_ID : this.idOf(entryAt(dictionary, codes[row]!), add);
      }
      return ids;
    }
    let memo = this.memos.get(dictionary);
    if (memo === undefined) this.memos.set(dictionary, (memo = { ids: new Int32Array(dictionary.length), alike: 0 }));
    if (valid === null && memo.alike === dictionary.length) return codes;
    const known = (memo.ids = widened(memo.ids, dictionary.length));
    if (valid === null && recall(known, codes, ids, MEMO_BIAS)) return ids;
    const hashes = entryHashes.get(dictionary)?.known;
    for (let row = 0; row < codes.length; row++) {
      const code = codes[row]!;
      if (valid !== null && valid[row] === 0) ids[row] = NULL_ID;
      else ids[row] = (known[code]! || this.learn(memo, dictionary, code, hashes?.[code], add)) - MEMO_BIAS;
    }
    return ids;
  }

  private learn(memo: Memo, dictionary: Dictionary, code: number, hash: number | undefined, add: boolean): number {
    const id = this.idOf(entryAt(dictionary, code), add, hash || hashEntry(dictionary, code));
    if (id === code) memo.alike++;
    return (memo.ids[code] = id + MEMO_BIAS);
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(old.length * (old.length < 2 ** 18 ? 4 : 2)));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from]! << 1) & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[from]!;
      slots[at + 1] = old[from + 1]!;
    }
  }
}

keepShape(new StringTable());
