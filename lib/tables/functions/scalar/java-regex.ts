import { fail } from "./definition.js";
import { escaped, LINE_ENDS, namedClass, otherCases, SHORTHANDS } from "./java-regex-classes.js";

/** A Java regular expression, translated to run on JavaScript's engine. */
export interface JavaRegex {
  /** Has the `g` flag, so set `lastIndex` before each search. */
  readonly expression: RegExp;
  /** For each of Java's group numbers, from 0, the position in a match. */
  readonly groups: readonly number[];
  readonly names: ReadonlyMap<string, number>;
}

/** Translates a pattern, or fails with the reason. What JavaScript cannot do is refused, never approximated. */
export const compileJavaRegex = (pattern: string): JavaRegex => new Translator(pattern).translate();

const END = `(?=(?:\\r\\n|[${LINE_ENDS}])?$)`;
const NOT_INSIDE_CRLF = "(?!(?<=\\r)\\n)";
const ANCHORS = new Map([
  ["b", "\\b"],
  ["B", "\\B"],
  ["A", "^"],
  ["z", "$"],
  ["Z", END + NOT_INSIDE_CRLF],
]);
const CONTROLS = new Map([
  ["t", 9],
  ["n", 10],
  ["f", 12],
  ["r", 13],
  ["a", 7],
  ["e", 27],
]);

const MAX_DEPTH = 500;

/** Part of a character class: the inside of square brackets, or any source that matches one character. */
type Member = { readonly inside: string } | { readonly source: string };

/**
 * A recursive descent over Java's syntax. JavaScript has no inline flags, so they are applied to each atom, and no
 * atomic groups, so those become a lookahead and a reference to what it captured. Since that shifts the groups'
 * numbers, groups are written with names, which become numbers at the end.
 */
class Translator {
  readonly #text: string;
  readonly #names = new Map<string, number>();
  #at = 0;
  #flags = new Set<string>();
  #groups = 0;
  #atomics = 0;
  #depth = 0;

  constructor(private readonly pattern: string) {
    const quote = (text: string): string =>
      Array.from(text, (character) => `\\x{${character.codePointAt(0)!.toString(16)}}`).join("");
    this.#text = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined ? whole : quote(quoted),
    );
  }

  translate(): JavaRegex {
    const named = this.#alternatives();
    if (this.#at < this.#text.length) this.#refuse("a ) has no (");
    const order = Array.from(named.matchAll(/\(\?<([ga]\d+)>/g), (match) => match[1]);
    const numberOf = (name: string): number => order.indexOf(name) + 1;
    const source = named
      .replace(/\(\?<[ga]\d+>/g, "(")
      .replace(/\\k<(\w+)>/g, (_, name: string) => (numberOf(name) > 0 ? `(?:\\${numberOf(name)})` : "[]"));
    const groups = Array.from({ length: this.#groups + 1 }, (_, group) => numberOf(`g${group}`));
    try {
      return { expression: new RegExp(source, "gu"), groups, names: this.#names };
    } catch (error) {
      this.#refuse(String(error).split(": ").at(-1)!.toLowerCase());
    }
  }

  #alternatives(): string {
    let source = "";
    while (this.#skipComments() && this.#text[this.#at] !== ")")
      source += this.#take(/\|/y) ? "|" : this.#repeated(this.#atom());
    return source;
  }

  #repeated(atom: string): string {
    this.#skipComments();
    const [, count, mode] = this.#take(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y) ?? [];
    if (count === undefined) return atom;
    return mode === "+" ? this.#atomic(`(?:${atom})${count}`) : `(?:${atom})${count}${mode}`;
  }

  #atomic(source: string): string {
    const name = `a${++this.#atomics}`;
    return `(?=(?<${name}>${source}))\\k<${name}>`;
  }

  #atom(): string {
    const isMultiline = this.#flags.has("m");
    const ends = this.#flags.has("d") ? "\\n" : LINE_ENDS;
    if (this.#take(/\(/y)) return this.#nested(() => this.#group());
    if (this.#take(/\[/y)) return this.#nested(() => this.#characterClass());
    if (this.#take(/\./y)) return this.#flags.has("s") ? "[^]" : `[^${ends}]`;
    if (this.#take(/\^/y)) return isMultiline ? `(?<![^${ends}])(?!$)${NOT_INSIDE_CRLF}` : "^";
    if (this.#take(/\$/y)) return (isMultiline ? `(?![^${ends}])` : END) + NOT_INSIDE_CRLF;
    if (this.#take(/\\R/y)) return `(?:\\r\\n|[${SHORTHANDS.get("v")}])`;
    if (this.#take(/[*+?{]/y)) this.#refuse(`the ${this.#text[this.#at - 1]} has nothing to repeat`);
    const anchor = this.#take(/\\([bBAzZ])/y);
    if (anchor) return ANCHORS.get(anchor[1]!)!;
    const reference = this.#take(this.#groups < 10 ? /\\(?:([1-9])|k<(\w+)>)/y : /\\(?:([1-9]\d?)|k<(\w+)>)/y);
    if (reference) {
      if (this.#flags.has("i")) this.#unsupported("a back reference that ignores case");
      return `\\k<g${reference[1] ?? this.#names.get(reference[2]!) ?? this.#refuse(`there is no group ${reference[2]}`)}>`;
    }
    const predefined = this.#predefined();
    if (predefined) return sourceOf([predefined]);
    const point = this.#character();
    const others = this.#otherCases(point, point);
    return others ? `[${escaped(point)}${others}]` : escaped(point);
  }

  #nested(translate: () => string): string {
    if (++this.#depth > MAX_DEPTH) this.#refuse(`it nests more than ${MAX_DEPTH} groups or classes`);
    const source = translate();
    this.#depth--;
    return source;
  }

  #group(): string {
    const outer = this.#flags;
    const switches = this.#take(/\?([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])/y);
    if (switches) {
      const [, on = "", off = "", end] = switches;
      if (/[^imsxud]/.test(on + off)) this.#unsupported(`the flags ${on}${off}`);
      this.#flags = new Set([...outer, ...on].filter((flag) => !off.includes(flag)));
      if (end === ")") return "";
    }
    const opening = switches ? "?:" : (this.#take(/\?(?:<?[=!]|>)/y)?.[0] ?? this.#capture());
    const body = this.#alternatives();
    if (!this.#take(/\)/y)) this.#refuse("a ( is not closed");
    this.#flags = outer;
    return opening === "?>" ? this.#atomic(body) : `(${opening}${body})`;
  }

  #capture(): string {
    const name = this.#take(/\?<([a-zA-Z][a-zA-Z0-9]*)>/y)?.[1];
    this.#groups++;
    if (name !== undefined) this.#names.set(name, this.#groups);
    return `?<g${this.#groups}>`;
  }

  #characterClass(): string {
    const isNegated = this.#take(/\^/y) !== undefined;
    const operands: Member[][] = [[]];
    // A ] at the very start is an ordinary character.
    do {
      if (!this.#skipComments()) this.#refuse("a [ is not closed");
      if (this.#take(/&&/y)) operands.push([]);
      else
        operands
          .at(-1)!
          .push(
            this.#take(/\[/y)
              ? { source: this.#nested(() => this.#characterClass()) }
              : (this.#predefined() ?? this.#range()),
          );
    } while (!this.#take(/\]/y));
    const [first = [], ...others] = operands.filter((members) => members.length > 0);
    if (others.length === 0 && first.every((member) => "inside" in member)) {
      return `[${isNegated ? "^" : ""}${first.map(({ inside }) => inside).join("")}]`;
    }
    const source = `(?:${others.map((members) => `(?=${sourceOf(members)})`).join("")}${sourceOf(first)})`;
    return isNegated ? `(?:(?!${source})[^])` : source;
  }

  #range(): Member {
    const first = this.#character();
    const last = this.#take(/-(?![[\]])/y) ? this.#character() : first;
    if (last < first) this.#refuse("a range runs backwards");
    return { inside: `${escaped(first)}-${escaped(last)}${this.#otherCases(first, last)}` };
  }

  #predefined(): Member | undefined {
    const match = this.#take(/\\(?:([dwshv])|(p)(?:\{([^}]*)\}|(\w)))/iy);
    if (!match) return undefined;
    const letter = match[1] ?? match[2]!;
    const inside = match[1]
      ? SHORTHANDS.get(letter.toLowerCase())!
      : (namedClass(match[3] ?? match[4]!) ?? this.#unsupported(match[0]));
    return letter === letter.toLowerCase() ? { inside } : { source: `[^${inside}]` };
  }

  #character(): number {
    const pair = this.#take(/\\u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/iy);
    if (pair) return String.fromCharCode(parseInt(pair[1]!, 16), parseInt(pair[2]!, 16)).codePointAt(0)!;
    const hex = this.#take(/\\(?:x([\da-fA-F]{2})|x\{(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\}|u([\da-fA-F]{4}))/y);
    if (hex) return parseInt(hex[1] ?? hex[2] ?? hex[3]!, 16);
    const octal = this.#take(/\\0([0-3][0-7]{2}|[0-7]{1,2})/y);
    if (octal) return parseInt(octal[1]!, 8);
    const control = this.#take(/\\c(.)/y);
    if (control) return control[1]!.charCodeAt(0) ^ 64;
    const letter = this.#take(/\\([a-zA-Z\d])/y);
    if (letter) return CONTROLS.get(letter[1]!) ?? this.#unsupported(letter[0]);
    return (this.#take(/\\(.)|([^\\])/suy) ?? this.#refuse("it ends too soon"))[0].replace(/^\\/, "").codePointAt(0)!;
  }

  #otherCases(first: number, last: number): string {
    return this.#flags.has("i") ? otherCases(first, last, this.#flags.has("u")) : "";
  }

  /** Passes over white space and comments if the flag x is on, and says whether any text is left. */
  #skipComments(): boolean {
    if (this.#flags.has("x")) this.#take(/(?:\s|#.*)+/y);
    return this.#at < this.#text.length;
  }

  #take(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.#at;
    const match = token.exec(this.#text) ?? undefined;
    if (match) this.#at = token.lastIndex;
    return match;
  }

  #refuse(reason: string): never {
    fail("INVALID_PARAMETER_VALUE", `The regular expression '${this.pattern}' is not valid: ${reason}.`);
  }

  #unsupported(feature: string): never {
    fail("UNSUPPORTED_FEATURE", `The regular expression '${this.pattern}' uses ${feature}, which is not supported.`);
  }
}

function sourceOf(members: readonly Member[]): string {
  const inside = members.map((member) => ("inside" in member ? member.inside : "")).join("");
  const alternatives = [
    ...(inside ? [`[${inside}]`] : []),
    ...members.flatMap((member) => ("source" in member ? member.source : [])),
  ];
  return alternatives.length === 1 ? alternatives[0]! : `(?:${alternatives.join("|")})`;
}
