import { escaped } from "./classes.js";

/** The last code point that has a letter of another case. */
const LAST_CASED = 0x1e943;

const ifOneToOne = (character: string, changed: string): string =>
  changed.length === character.length ? changed : character;

/** Java counts two letters as one if they meet by way of the capital: σ, ς and Σ. */
function folded(character: string): string {
  const capital = ifOneToOne(character, character.toUpperCase());
  return capital === "İ" ? "i" : ifOneToOne(capital, capital.toLowerCase());
}

/** Text in one case and of the same length. Java knows only the cases of ASCII unless it is told otherwise. */
export const inOneCase = (text: string, beyondAscii: boolean): string =>
  text.replace(beyondAscii ? /\p{Changes_When_Casemapped}/gu : /[A-Z]/g, folded);

let families: number[][] | undefined;

function caseFamilies(): number[][] {
  const byFolded = new Map<string, number[]>();
  for (let point = 0; point <= LAST_CASED; point++) {
    const character = String.fromCodePoint(point);
    if (!/\p{Changes_When_Casemapped}/u.test(character)) continue;
    byFolded.set(folded(character), [...(byFolded.get(folded(character)) ?? []), point]);
  }
  return [...byFolded.values()];
}

const ASCII_FAMILIES = Array.from({ length: 26 }, (_, letter) => [0x41 + letter, 0x61 + letter]);

/** The other cases of the characters in a range, as the inside of square brackets. */
export function otherCases(first: number, last: number, beyondAscii: boolean): string {
  const isInside = (point: number): boolean => point >= first && point <= last;
  return (beyondAscii ? (families ??= caseFamilies()) : ASCII_FAMILIES)
    .flatMap((family) => (family.some(isInside) ? family.filter((point) => !isInside(point)) : []))
    .map(escaped)
    .join("");
}
