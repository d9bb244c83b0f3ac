// Where words and user-perceived characters begin and end in Java 17, in JavaScript's syntax.
import { UNICODE_WORD } from "./classes.js";

const BASE = "\\p{L}\\p{Nd}";

/** `\b`. Unlike `\w`, it knows the letters of every script, and counts an accent as part of its letter. */
export const wordBoundary = (isUnicode: boolean): string =>
  isUnicode
    ? `(?:(?<=[${UNICODE_WORD}])(?![${UNICODE_WORD}])|(?<![${UNICODE_WORD}])(?=[${UNICODE_WORD}]))`
    : `(?:(?<=[${BASE}]\\p{Mn}*)(?![${BASE}_\\p{Mn}])|(?<=_)(?![${BASE}_])|(?<![${BASE}]\\p{Mn}*|_)(?=[${BASE}_]))`;

const PREPENDED = "[\\u0600-\\u0605\\u06dd\\u070f\\u08e2\\u0d4e\\u{110bd}\\u{110cd}\\u{111c2}\\u{111c3}]";
const EXTENDING = "[\\p{Grapheme_Extend}\\p{Emoji_Modifier}]";
const FOLLOWING = `(?:${EXTENDING}|[\\u200d\\p{Mc}\\u0e33\\u0eb3])`;
const CONTROL = `(?!${FOLLOWING}|${PREPENDED})[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]`;

const [LEAD, VOWEL, TAIL] = [
  "[\\u1100-\\u115f\\ua960-\\ua97c]",
  "[\\u1160-\\u11a7\\ud7b0-\\ud7c6]",
  "[\\u11a8-\\u11ff\\ud7cb-\\ud7fb]",
];
/** One in 28 of the composed syllables has no final consonant. */
const OPEN_SYLLABLE = `[${String.fromCharCode(...Array.from({ length: 399 }, (_, i) => 0xac00 + 28 * i))}]`;
const HANGUL = `${LEAD}*(?:${VOWEL}+|${OPEN_SYLLABLE}${VOWEL}*|[\\uac00-\\ud7a3])${TAIL}*|${LEAD}+|${TAIL}+`;
const EMOJI = `\\p{Regional_Indicator}{2}|\\p{Extended_Pictographic}(?:${EXTENDING}*\\u200d\\p{Extended_Pictographic})*`;

/** `\X`, by Unicode's rules for extended grapheme clusters. */
export const GRAPHEME = `\\r\\n|${CONTROL}|${PREPENDED}*(?:${HANGUL}|${EMOJI}|(?!${CONTROL})[^])${FOLLOWING}*`;
