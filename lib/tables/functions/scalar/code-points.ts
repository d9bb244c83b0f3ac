// SQL counts characters, where JavaScript counts UTF-16 units. The two agree unless a string has a surrogate.

const SURROGATE = /[\ud800-\udfff]/;

export function lengthOf(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; at += text.codePointAt(at)! > 0xffff ? 2 : 1) count++;
  return count;
}

/** The UTF-16 index of a character, or the string's length if there are fewer. */
export function offsetOf(text: string, characters: number): number {
  if (!SURROGATE.test(text)) return Math.min(characters, text.length);
  let at = 0;
  for (let left = characters; left > 0 && at < text.length; left--) at += text.codePointAt(at)! > 0xffff ? 2 : 1;
  return at;
}

/** The position, counted in characters from 1, of a UTF-16 index; 0 for the -1 of a failed search. */
export const positionOf = (text: string, index: number): number => (index < 0 ? 0 : lengthOf(text.slice(0, index)) + 1);
