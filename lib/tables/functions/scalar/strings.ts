import { remainder } from "../../columns/integer.js";
import { BINARY, INT, NULL, STRING } from "../../columns/types.js";
import { strings as stringArray } from "./arrays.js";
import { lengthOf } from "./code-points.js";
import {
  define,
  fail,
  form,
  type FunctionDefinition,
  maybe,
  type Parameter,
  remembering,
  staged,
} from "./definition.js";
import {
  array,
  arrayOfSame,
  bytes,
  constant,
  int,
  likeFirst,
  long,
  orNull,
  rest,
  string,
  withDefault,
} from "./parameters.js";
import { checkBytes, checkCharacters, checkedSize, joinedWith } from "./size-limits.js";

const textual = (names: string, doc: string, kernel: (text: string) => string): FunctionDefinition =>
  define(names, doc, form([string], STRING, kernel));

function repeat(text: string, count: number): string {
  if (count <= 0) return "";
  checkedSize(text.length * count, "Repeating a string", 1);
  return text.repeat(count);
}

function replace(text: string, old: string, fresh: string): string {
  if (old === "") return text;
  let length = text.length;
  return text.replaceAll(old, () => {
    checkBytes((length += fresh.length - old.length), "replace");
    return fresh;
  });
}

function translator(from: string): (to: string) => (text: string) => string {
  return remembering((to) => {
    const targets = [...to];
    // Reversed, so that the first mention of a character counts.
    const table = new Map([...from].map((character, i) => [character, targets[i] ?? ""] as const).reverse());
    return (text) => {
      checkCharacters(text, "translate");
      let result = "";
      for (const character of text) result += table.get(character) ?? character;
      return result;
    };
  });
}

function mask(
  text: string,
  upper: string | null,
  lower: string | null,
  digit: string | null,
  other: string | null,
): string {
  checkCharacters(text, "mask");
  if ([upper, lower, digit, other].some((cover) => cover !== null && cover.length !== 1)) {
    fail(
      "INVALID_PARAMETER_VALUE",
      "Each replacement given to mask must be one character, or null to keep those characters.",
    );
  }
  const coverOf = (character: string): string | null =>
    /\p{Lu}/u.test(character) ? upper : /\p{Ll}/u.test(character) ? lower : /\p{Nd}/u.test(character) ? digit : other;
  return Array.from(text, (character) => coverOf(character) ?? character).join("");
}

const cover = (character: string | null): Parameter<string | null> => withDefault(constant(orNull(string)), character);

const stringOrStrings: Parameter<string | readonly (string | null)[]> = {
  name: "string or array<string>",
  accept: (type) => string.accept(type, NULL) ?? stringArray.accept(type, NULL),
};

function choose<T>(position: number, choices: readonly T[]): T {
  if (position >= 1 && position <= choices.length) return choices[position - 1]!;
  fail("INVALID_ARRAY_INDEX", `elt was asked for choice ${position} of ${choices.length}. They count from 1.`);
}

export const stringFunctions: FunctionDefinition[] = [
  define(
    "concat",
    "Strings, binaries or arrays, one after another.",
    form([rest(string)], STRING, (parts) => joinedWith(parts, "", "concat")),
    form([bytes, rest(bytes)], BINARY, (first, more) => Buffer.concat([first, ...more])),
    form([arrayOfSame, rest(arrayOfSame)], likeFirst, (first, more) => {
      checkedSize(
        more.reduce((sum, { length }) => sum + length, first.length),
        "concat",
      );
      return first.concat(...more);
    }),
  ),
  define(
    "concat_ws",
    "Strings, and the elements of arrays, with a separator between them. Nulls are left out.",
    form([string, rest(orNull(stringOrStrings))], STRING, (separator, parts) =>
      joinedWith(
        parts.flat().filter((part) => part !== null),
        separator,
        "concat_ws",
      ),
    ),
  ),
  define(
    "length len char_length character_length",
    "The number of characters in a string, or of bytes in a binary.",
    form([string], INT, lengthOf),
    form([bytes], INT, ({ length }) => length),
  ),
  define(
    "octet_length",
    "The number of bytes, in UTF-8.",
    form([string], INT, (text) => Buffer.byteLength(text)),
    form([bytes], INT, ({ length }) => length),
  ),
  define(
    "bit_length",
    "The number of bits, in UTF-8.",
    form([string], INT, (text) => 8 * Buffer.byteLength(text)),
    form([bytes], INT, ({ length }) => 8 * length),
  ),
  textual("upper ucase", "In capitals.", (text) => text.toUpperCase()),
  textual("lower lcase", "In small letters.", (text) => text.toLowerCase()),
  textual("initcap", "With a capital after each space and at the start, and small letters elsewhere.", (text) =>
    text.toLowerCase().replace(/(?<=^| )[^ ]/gu, (first) => {
      const [capital, ...more] = first.toUpperCase();
      return capital + more.join("").toLowerCase();
    }),
  ),
  textual(
    "quote",
    "In single quotes, with a backslash before any inside.",
    (text) => `'${text.replaceAll("'", "\\'")}'`,
  ),
  define(
    "reverse",
    "A string, a binary or an array backwards.",
    form([string], STRING, (text) => {
      checkCharacters(text, "reverse");
      return [...text].reverse().join("");
    }),
    form([bytes], BINARY, (whole) => whole.toReversed()),
    form([array], likeFirst, (items) => items.toReversed()),
  ),
  define("repeat", "A string so many times.", form([string, int], STRING, repeat)),
  define(
    "space",
    "So many spaces.",
    form([int], STRING, (count) => repeat(" ", count)),
  ),
  define(
    "replace",
    "The first string with every occurrence of the second replaced by the third, or removed.",
    form([string, string, withDefault(string, "")], STRING, (text, old, fresh) => replace(text, old, fresh)),
  ),
  define(
    "translate",
    "Each character that the second argument lists is replaced by its counterpart in the third, or removed if it has none.",
    staged([string, string, string], STRING, () => {
      const translators = remembering(translator);
      return (text, from, to) => translators(from)(to)(text);
    }),
  ),
  define(
    "ascii",
    "The code point of the first character, or 0.",
    form([string], INT, (text) => text.codePointAt(0) ?? 0),
  ),
  define(
    "chr char",
    "The character whose code is the number modulo 256.",
    form([long], STRING, (code) => (code < 0 ? "" : String.fromCharCode(Number(remainder(code, 256))))),
  ),
  define(
    "elt",
    "The nth of the remaining arguments, counted from 1.",
    form([int, orNull(bytes), rest(orNull(bytes))], maybe(BINARY), (position, first, more) =>
      choose(position, [first, ...more]),
    ),
    form([int, orNull(string), rest(orNull(string))], maybe(STRING), (position, first, more) =>
      choose(position, [first, ...more]),
    ),
  ),
  define(
    "mask",
    "Hides capitals, small letters, digits and other characters behind one character each: X, x, n and none by default.",
    form([string, cover("X"), cover("x"), cover("n"), cover(null)], STRING, mask),
  ),
];
