import { arrayType, BOOLEAN, INT, STRING } from "../../columns/types.js";
import { define, form, type FunctionDefinition, remembering, staged } from "./definition.js";
import { int, optional, orNull, string, withDefault } from "./parameters.js";
import { checkCharacters } from "./size-limits.js";

/** Counts characters, where the library that suggests names counts UTF-16 units. */
function editDistance(first: string, second: string): number {
  checkCharacters(first + second, "levenshtein");
  const [a, b] = [[...first], [...second]];
  const costs = Int32Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    let diagonal = costs[0]!;
    costs[0] = i + 1;
    for (let j = 0; j < b.length; j++) {
      const above = costs[j + 1]!;
      costs[j + 1] = Math.min(above + 1, costs[j]! + 1, diagonal + (a[i] === b[j] ? 0 : 1));
      diagonal = above;
    }
  }
  return costs[b.length]!;
}

/** For A to Z: the digit of a consonant's sound, 0 for a vowel, and - for H and W, which do not part two consonants. */
const SOUNDS = "0123012-02245501262301-202";

function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  checkCharacters(text, "soundex");
  const sounds = Array.from(text.toUpperCase(), (letter) => SOUNDS[letter.charCodeAt(0) - 65] ?? "0");
  const merged = (sounds[0] + sounds.slice(1).join("").replaceAll("-", "")).replace(/(.)\1+/g, "$1");
  return (text[0]!.toUpperCase() + merged.slice(1).replaceAll("0", "")).padEnd(4, "0").slice(0, 4);
}

function passesLuhn(digits: string): boolean {
  if (!/^\d+$/.test(digits)) return false;
  checkCharacters(digits, "luhn_check");
  const terms = [...digits].reverse().map((digit, i) => Number(digit) * (i % 2 === 0 ? 1 : 2));
  return terms.reduce((sum, term) => sum + (term > 9 ? term - 9 : term), 0) % 10 === 0;
}

function splitter(language: string): (text: string) => string[][] {
  const locale = /^[a-z]{2,3}$/i.test(language) ? language : "en";
  const [sentences, words] = (["sentence", "word"] as const).map(
    (granularity) => new Intl.Segmenter(locale, { granularity }),
  );
  const wordsOf = (sentence: string): string[] =>
    [...words!.segment(sentence)].flatMap(({ segment, isWordLike }) => (isWordLike ? segment : []));
  return (text) => {
    checkCharacters(text, "sentences");
    return Array.from(sentences!.segment(text), ({ segment }) => wordsOf(segment));
  };
}

export const stringChecks: FunctionDefinition[] = [
  define(
    "sentences",
    "The words of each sentence, by Unicode's rules. A language and a country may follow.",
    staged(
      [string, withDefault(orNull(string), ""), withDefault(orNull(string), "")],
      arrayType(arrayType(STRING)),
      () => {
        const splitterOf = remembering(splitter);
        return (text, language) => splitterOf(language ?? "")(text);
      },
    ),
  ),
  define(
    "levenshtein",
    "How many characters must be added, removed or changed to make one string the other; -1 if that is over a limit.",
    form([string, string, optional(int)], INT, (a, b, limit = Infinity) => {
      const distance = editDistance(a, b);
      return distance > limit ? -1 : distance;
    }),
  ),
  define("soundex", "A four-character code for how an English name sounds.", form([string], STRING, soundex)),
  define(
    "luhn_check",
    "Whether a string of digits has a valid Luhn check digit, as card numbers do.",
    form([string], BOOLEAN, passesLuhn),
  ),
];
