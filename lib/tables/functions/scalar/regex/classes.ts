// The predefined character classes of Java's regular expressions, in JavaScript's syntax.
import { blockRange } from "./blocks.js";

/** Part of a character class: the inside of square brackets, or any source that matches one character. */
export type Member = { readonly inside: string } | { readonly source: string };

export function sourceOf(members: readonly Member[]): string {
  const inside = members.map((member) => ("inside" in member ? member.inside : "")).join("");
  const alternatives = [
    ...(inside ? [`[${inside}]`] : []),
    ...members.flatMap((member) => ("source" in member ? member.source : [])),
  ];
  return alternatives.length === 1 ? alternatives[0]! : `(?:${alternatives.join("|")})`;
}

export const complement = (member: Member): Member => ({
  source: "inside" in member ? `[^${member.inside}]` : `(?:(?!${member.source})[^])`,
});

/** A character as source that means itself anywhere. */
export const escaped = (point: number): string =>
  /[a-zA-Z0-9]/.test(String.fromCodePoint(point)) ? String.fromCodePoint(point) : `\\u{${point.toString(16)}}`;

export const LINE_ENDS = "\\n\\r\\x85\\u2028\\u2029";
export const VERTICAL_SPACE = "\\n-\\r\\x85\\u2028\\u2029";
export const UNICODE_WORD = "\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}";

const table = (entries: Record<string, string>): ReadonlyMap<string, string> => new Map(Object.entries(entries));

/** By the letter after the backslash. The capital letter is the complement. */
const SHORTHANDS = table({
  d: "0-9",
  w: "\\w",
  s: " \\t-\\r",
  h: " \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000",
  v: VERTICAL_SPACE,
});
const UNICODE_SHORTHANDS = table({ d: "\\p{Nd}", w: UNICODE_WORD, s: "\\p{White_Space}" });

export const shorthand = (letter: string, flags: ReadonlySet<string>): Member => ({
  inside: (flags.has("U") ? UNICODE_SHORTHANDS.get(letter) : undefined) ?? SHORTHANDS.get(letter)!,
});

const IGNORABLE = "\\0-\\x08\\x0e-\\x1b\\x7f-\\x9f\\p{Cf}";
const IDENTIFIER_START = "\\p{L}\\p{Nl}\\p{Sc}\\p{Pc}";

const EXACT_NAMES = table({
  Lower: "a-z",
  Upper: "A-Z",
  Alpha: "a-zA-Z",
  Digit: "0-9",
  Alnum: "a-zA-Z0-9",
  XDigit: "0-9a-fA-F",
  ASCII: "\\0-\\x7f",
  Punct: "!-\\/:-@\\[-`\\{-~",
  Graph: "!-~",
  Print: " -~",
  Blank: " \\t",
  Cntrl: "\\0-\\x1f\\x7f",
  Space: " \\t-\\r",
  LD: "\\p{L}\\p{Nd}",
  L1: "\\0-\\xff",
  all: "\\p{Any}",
  javaLowerCase: "\\p{Lowercase}",
  javaUpperCase: "\\p{Uppercase}",
  javaTitleCase: "\\p{Lt}",
  javaAlphabetic: "\\p{Alphabetic}",
  javaIdeographic: "\\p{Ideographic}",
  javaLetter: "\\p{L}",
  javaDigit: "\\p{Nd}",
  javaLetterOrDigit: "\\p{L}\\p{Nd}",
  javaDefined: "\\p{Assigned}",
  javaSpaceChar: "\\p{Z}",
  javaWhitespace: "\\t-\\r\\x1c- \\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000",
  javaISOControl: "\\p{Cc}",
  javaMirrored: "\\p{Bidi_Mirrored}",
  javaIdentifierIgnorable: IGNORABLE,
  javaJavaIdentifierStart: IDENTIFIER_START,
  javaJavaIdentifierPart: `${IDENTIFIER_START}\\p{Nd}\\p{Mn}\\p{Mc}${IGNORABLE}`,
  javaUnicodeIdentifierStart: "\\p{ID_Start}\\u2e2f",
  javaUnicodeIdentifierPart: `\\p{ID_Continue}\\u2e2f${IGNORABLE}`,
});

const VISIBLE = "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}";

/** What the POSIX classes mean after `Is`, or under the flag U. */
const UNICODE_POSIX = table({
  lower: "\\p{Lowercase}",
  upper: "\\p{Uppercase}",
  alpha: "\\p{Alphabetic}",
  digit: "\\p{Nd}",
  alnum: "\\p{Alphabetic}\\p{Nd}",
  xdigit: "\\p{Nd}\\p{Hex_Digit}",
  punct: "\\p{P}",
  graph: VISIBLE,
  print: `${VISIBLE}\\p{Z}`,
  blank: "\\t\\p{Zs}",
  cntrl: "\\p{Cc}",
  space: "\\p{White_Space}",
});

/** The properties that follow `Is`, where JavaScript has another name or meaning for them. */
const PROPERTIES = table({
  control: "\\p{Cc}",
  hexdigit: UNICODE_POSIX.get("xdigit")!,
  joincontrol: "\\p{Join_Control}",
  letter: "\\p{L}",
  noncharactercodepoint: "\\p{Noncharacter_Code_Point}",
  punctuation: "\\p{P}",
  titlecase: "\\p{Lt}",
  whitespace: "\\p{White_Space}",
  word: UNICODE_WORD,
});

const ANY_CASE = "\\p{Lowercase}\\p{Uppercase}\\p{Lt}";

/** A class of one case takes in the others where case is ignored. */
const CASELESS = table({
  "a-z": "a-zA-Z",
  "A-Z": "a-zA-Z",
  "\\p{Lu}": "\\p{LC}",
  "\\p{Ll}": "\\p{LC}",
  "\\p{Lt}": "\\p{LC}",
  "\\p{Lowercase}": ANY_CASE,
  "\\p{Uppercase}": ANY_CASE,
});

/** What `\p{name}` matches: a POSIX class, a category, a binary property, a script or a block. */
export function namedClass(name: string, flags: ReadonlySet<string>): Member | undefined {
  const inside = /^[\w= -]+$/.test(name) ? insideOf(name, flags.has("U")) : undefined;
  return inside === undefined ? undefined : { inside: (flags.has("i") && CASELESS.get(inside)) || inside };
}

function insideOf(name: string, isUnicode: boolean): string | undefined {
  const [, prefix = "", rest = ""] = /^(\w+=|Is|In)?(.*)$/.exec(name)!;
  const exact = (): string | undefined => EXACT_NAMES.get(rest) ?? known(rest);
  const titled = rest.toLowerCase().replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());
  const script = (): string | undefined => known(`Script=${titled}`) ?? known(`Script=${rest}`);
  switch (prefix.toLowerCase()) {
    case "in":
    case "blk=":
    case "block=":
      return blockRange(rest)?.map(escaped).join("-");
    case "sc=":
    case "script=":
      return script();
    case "gc=":
    case "general_category=":
      return exact();
    case "is": {
      const key = rest.toLowerCase().replaceAll("_", "");
      return PROPERTIES.get(key) ?? UNICODE_POSIX.get(key) ?? exact() ?? known(titled) ?? script();
    }
    case "":
      return (isUnicode ? UNICODE_POSIX.get(rest.toLowerCase()) : undefined) ?? exact() ?? script();
    default:
      return known(name);
  }
}

function known(property: string): string | undefined {
  try {
    return new RegExp(`\\p{${property}}`, "u").source;
  } catch {
    return undefined; // RegExp has no other way to say which properties it knows.
  }
}
