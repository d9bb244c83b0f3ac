import { type Dictionary, isJoined } from "../../columns/dictionary.js";
import { hashString, hashStretch } from "../../columns/hashing.js";

/** The hashes of a dictionary's entries, by position. 0 stands for one that is not known. */
export interface EntryHashes {
  known: Int32Array;
}

/** A string passes a group table, a shuffle's table and a router in turn. With this, only the first reads it. */
export const entryHashes = new WeakMap<Dictionary, EntryHashes>();

/** A joined entry is read where it lies, which is quicker than through a view of it. */
export const hashEntry = (dictionary: Dictionary, code: number): number =>
  isJoined(dictionary)
    ? hashStretch(dictionary.text, dictionary.bounds[code]!, dictionary.bounds[code + 1]!)
    : hashString(dictionary[code]!);
