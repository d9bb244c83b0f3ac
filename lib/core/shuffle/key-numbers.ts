import { KeyIndex } from "./key-index.js";
import { sign, SIGNATURE_WORDS } from "./key-signature.js";

/** A function that numbers keys by value, from 0 in order of arrival, for the few that fit in memory. */
export function keyNumbering(): (key: unknown) => number {
  const [index, words] = [new KeyIndex(), new Int32Array(SIGNATURE_WORDS)];
  return (key) => {
    sign(key, words, 0);
    return index.numberOf(key, words, 0);
  };
}
