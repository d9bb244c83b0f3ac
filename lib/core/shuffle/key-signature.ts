/*
 * A key's signature is four 32-bit words, the same for equal keys. Most keys are small: an integer, two or three of
 * them, a word or a code. Such a key fits in its signature whole, so a table can tell it from any other without
 * hashing it or reading a stored key. Any other key is represented by its hash.
 */
import { signedHash } from "./keys.js";

export const SIGNATURE_WORDS = 4;
/** The last word says how to read the others, and takes this many bits. */
export const FORM_BITS = 3;
export const Form = { hashed: 0, text: 1, integer: 2, pair: 3, triple: 4 } as const;

const MAX_CHARACTERS = 12;

const isInteger = (value: unknown): value is number => typeof value === "number" && (value | 0) === value;

/** Writes a key's signature at a position in `words`. */
export function sign(key: unknown, words: Int32Array, at: number): void {
  if (isInteger(key)) return write(words, at, key, 0, 0, Form.integer);
  const fits = typeof key === "string" ? signText(key, words, at) : Array.isArray(key) && signTuple(key, words, at);
  if (!fits) write(words, at, signedHash(key), 0, 0, Form.hashed);
}

/** A byte for each character. */
function signText(text: string, words: Int32Array, at: number): boolean {
  if (text.length > MAX_CHARACTERS) return false;
  let first = 0;
  let second = 0;
  let third = 0;
  let all = 0;
  for (let i = 0; i < text.length; i++) {
    // Plus one, so that no character becomes the zero that stands for none.
    const unit = text.charCodeAt(i) + 1;
    all |= unit;
    third = (third << 8) | (second >>> 24);
    second = (second << 8) | (first >>> 24);
    first = (first << 8) | unit;
  }
  write(words, at, first, second, third, Form.text);
  return all <= 0xff;
}

function signTuple(tuple: readonly unknown[], words: Int32Array, at: number): boolean {
  const { length } = tuple;
  if (length !== 2 && length !== 3) return false;
  const first = tuple.at(0);
  const second = tuple.at(1);
  const third = length === 3 ? tuple.at(2) : 0;
  if (!isInteger(first) || !isInteger(second) || !isInteger(third)) return false;
  write(words, at, first, second, third, length === 3 ? Form.triple : Form.pair);
  return true;
}

function write(words: Int32Array, at: number, first: number, second: number, third: number, form: number): void {
  words[at] = first;
  words[at + 1] = second;
  words[at + 2] = third;
  words[at + 3] = form;
}
