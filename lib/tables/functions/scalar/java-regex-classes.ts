// The predefined character classes of Java's regular expressions, as the insides of JavaScript's square brackets.

export const LINE_ENDS = "\\n\\r\\x85\\u2028\\u2029";

/** By the letter after the backslash. The capital letter is the complement. */
export const SHORTHANDS: ReadonlyMap<string, string> = new Map([
  ["d", "0-9"],
  ["w", "\\w"],
  ["s", " \\t-\\r"],
  ["h", " \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000"],
  ["v", "\\n-\\r\\x85\\u2028\\u2029"],
]);

const NAMED = new Map([
  ["Lower", "a-z"],
  ["Upper", "A-Z"],
  ["Alpha", "a-zA-Z"],
  ["Digit", "0-9"],
  ["Alnum", "a-zA-Z0-9"],
  ["XDigit", "0-9a-fA-F"],
  ["ASCII", "\\0-\\x7f"],
  ["Punct", "!-\\/:-@\\[-`\\{-~"],
  ["Graph", "!-~"],
  ["Print", " -~"],
  ["Blank", " \\t"],
  ["Cntrl", "\\0-\\x1f\\x7f"],
  ["Space", " \\t-\\r"],
  ["IsLetter", "\\p{L}"],
  ["IsDigit", "\\p{Nd}"],
  ["IsPunctuation", "\\p{P}"],
  ["javaLowerCase", "\\p{Lowercase}"],
  ["javaUpperCase", "\\p{Uppercase}"],
  ["javaLetter", "\\p{L}"],
  ["javaDigit", "\\p{Nd}"],
  ["javaLetterOrDigit", "\\p{L}\\p{Nd}"],
]);

/** What `\p{name}` matches, if JavaScript knows it: a POSIX class, a category, a binary property or a script. */
export function namedClass(name: string): string | undefined {
  if (!/^[\w=]+$/.test(name)) return undefined;
  const bare = name.replace(/^Is/, "");
  return NAMED.get(name) ?? [bare, `Script=${bare}`].map((property) => `\\p{${property}}`).find(compiles);
}

function compiles(source: string): boolean {
  try {
    return Boolean(new RegExp(source, "u"));
  } catch {
    return false; // RegExp has no other way to say which properties it knows.
  }
}

/** A character as source that means itself anywhere. */
export const escaped = (point: number): string =>
  /[a-zA-Z0-9]/.test(String.fromCodePoint(point)) ? String.fromCodePoint(point) : `\\u{${point.toString(16)}}`;

/** The last code point that has a letter of another case. */
const LAST_CASED = 0x1e943;

/** The other cases of the characters in a range. Java knows only those of ASCII unless it is told otherwise. */
export function otherCases(first: number, last: number, beyondAscii: boolean): string {
  let source = "";
  for (let point = first; point <= Math.min(last, beyondAscii ? LAST_CASED : 0x7f); point++) {
    const character = String.fromCodePoint(point);
    for (const other of [character.toLowerCase(), character.toUpperCase()]) {
      if (other !== character && other.length === character.length) source += escaped(other.codePointAt(0)!);
    }
  }
  return source;
}
