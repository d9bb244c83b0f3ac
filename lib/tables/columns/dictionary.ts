import { isLatin1 } from "../../core/storage/codec/bytes.js";

/**
 * Many strings as one. Entry `i` is `text` from `bounds[i]` up to `bounds[i + 1]`.
 *
 * Millions of distinct strings, such as ids, would be millions of objects for each full collection to visit. Joined,
 * they are two, take a third of the memory, and cross a shuffle as one copy.
 */
export interface JoinedStrings {
  readonly length: number;
  readonly text: string;
  readonly bounds: Int32Array;
}

/** The strings that a vector's codes stand for. */
export type Dictionary = readonly string[] | JoinedStrings;

/** Well below the longest string that V8 allows. More text than this stays a list. */
const MAX_TEXT = 2 ** 26;

export const isJoined = (dictionary: Dictionary): dictionary is JoinedStrings => !Array.isArray(dictionary);

export const joinedEntry = ({ text, bounds }: JoinedStrings, code: number): string =>
  text.substring(bounds[code]!, bounds[code + 1]);

export const entryAt = (dictionary: Dictionary, code: number): string =>
  isJoined(dictionary) ? joinedEntry(dictionary, code) : dictionary[code]!;

export const entryLength = (dictionary: Dictionary, code: number): number =>
  isJoined(dictionary) ? dictionary.bounds[code + 1]! - dictionary.bounds[code]! : dictionary[code]!.length;

export function listed(dictionary: Dictionary): readonly string[] {
  if (!isJoined(dictionary)) return dictionary;
  const entries = new Array<string>(dictionary.length);
  for (let code = 0; code < entries.length; code++) entries[code] = joinedEntry(dictionary, code);
  return entries;
}

/** The same entries, joined unless they are too long for that. */
export function joined(dictionary: Dictionary): Dictionary {
  if (isJoined(dictionary)) return dictionary;
  const { length } = dictionary;
  const bounds = new Int32Array(length + 1);
  for (let code = 0; code < length; code++) {
    if ((bounds[code + 1] = bounds[code]! + dictionary[code]!.length) > MAX_TEXT) return dictionary;
  }
  return { length, text: dictionary.join(""), bounds };
}

/** The entries of several dictionaries, one after another. They are joined if some already are, and all can be. */
export function concatDictionaries(given: readonly Dictionary[]): Dictionary {
  const parts = given.some(isJoined) ? given.map(joined) : undefined;
  if (!parts?.every(isJoined) || parts.reduce((sum, { text }) => sum + text.length, 0) > MAX_TEXT) {
    const entries: string[] = [];
    for (const part of given) for (const entry of listed(part)) entries.push(entry);
    return entries;
  }
  const bounds = new Int32Array(parts.reduce((sum, { length }) => sum + length, 1));
  let length = 0;
  for (const part of parts) {
    const start = bounds[length]!;
    for (let code = 1; code <= part.length; code++) bounds[++length] = start + part.bounds[code]!;
  }
  return { length, text: parts.map(({ text }) => text).join(""), bounds };
}

/** Entries `start` up to `end`, in the same form. */
export function sliceEntries(dictionary: Dictionary, start: number, end: number): Dictionary {
  if (!isJoined(dictionary)) return dictionary.slice(start, end);
  const bounds = dictionary.bounds.slice(start, end + 1);
  const text = dictionary.text.substring(bounds[0]!, bounds[end - start]);
  for (let code = end - start; code >= 0; code--) bounds[code]! -= bounds[0]!;
  return { length: end - start, text, bounds };
}

/** An entry for each code, in their order, and an empty one for each null. The form depends on those strings alone. */
export function gatherEntries(dictionary: Dictionary, codes: Int32Array, valid: Uint8Array | null): Dictionary {
  const copied = isJoined(dictionary) ? gatherAsBytes(dictionary, codes, valid) : undefined;
  if (copied) return copied;
  const entries = new Array<string>(codes.length);
  for (let row = 0; row < codes.length; row++)
    entries[row] = valid?.[row] === 0 ? "" : entryAt(dictionary, codes[row]!);
  return joined(entries);
}

/** Copying bytes makes no string for each entry. It pays while the whole text is no longer than this for each row. */
const MAX_BYTES_PER_ROW = 64;
const MAX_COPIED_BYTES = 2 ** 23;
/** Copies go four bytes at a time, so they may pass their end by this many. */
const SLACK = 3;
let room = Buffer.alloc(0);

function gatherAsBytes(
  { text, bounds: from }: JoinedStrings,
  codes: Int32Array,
  valid: Uint8Array | null,
): JoinedStrings | undefined {
  const { length } = codes;
  const most = Math.min(length * MAX_BYTES_PER_ROW, MAX_COPIED_BYTES);
  if (text.length > most || !isLatin1(text)) return undefined;
  const bounds = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) {
    if (valid === null || valid[row] === 1) total += from[codes[row]! + 1]! - from[codes[row]!]!;
    bounds[row + 1] = total;
  }
  if (total > most) return undefined;
  if (room.length < text.length + total + SLACK) room = Buffer.allocUnsafeSlow(2 * (text.length + total + SLACK));
  const start = room.write(text, "latin1");
  const view = new DataView(room.buffer);
  for (let row = 0; row < length; row++) {
    const end = start + bounds[row + 1]!;
    let to = start + bounds[row]!;
    for (let at = to < end ? from[codes[row]!]! : 0; to < end; to += 4, at += 4)
      view.setInt32(to, view.getInt32(at, true), true);
  }
  return { length, text: room.toString("latin1", start, start + total), bounds };
}
