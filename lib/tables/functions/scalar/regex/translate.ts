import { fail } from "../definition.js";
import { GRAPHEME, wordBoundary } from "./boundaries.js";
import { inOneCase, otherCases } from "./cases.js";
import {
  complement,
  escaped,
  LINE_ENDS,
  type Member,
  namedClass,
  shorthand,
  sourceOf,
  VERTICAL_SPACE,
} from "./classes.js";
import { type EarlierCapture, Repetitions } from "./rounds.js";

/** A Java regular expression in JavaScript's syntax. */
export interface Translation {
  /** For each of Java's group numbers, from 0, the position in a match. */
  readonly groups: readonly number[];
  readonly names: ReadonlyMap<string, number>;
  /** An expression with the `g` flag, in which `\G` matches so many code points from the start. */
  readonly compile: (distance: number) => RegExp;
  /** If the pattern has word boundaries: a far quicker expression that is the same on ASCII text. */
  readonly forAscii: RegExp | undefined;
  /** If the pattern has `\G`: at most how far it looks back. */
  readonly reach: number | undefined;
  /** If the pattern has a back reference that ignores case: what must be done to the text first. */
  readonly fold: ((text: string) => string) | undefined;
  readonly earlierCapture: EarlierCapture | undefined;
}

export const translate = (pattern: string): Translation => new Translator(pattern).translate();

const NOT_INSIDE_CRLF = "(?!(?<=\\r)\\n)";
const CONTROLS = new Map([
  ["t", 9],
  ["n", 10],
  ["f", 12],
  ["r", 13],
  ["a", 7],
  ["e", 27],
]);

const MAX_DEPTH = 500;

/** Room for a word boundary to find the letter under a pile of accents. */
const LEAST_REACH = 32;

/**
 * A recursive descent over Java's syntax. JavaScript has no inline flags, so they are applied to each atom, and no
 * atomic groups, so those become a lookahead and a reference to what it captured. Since that shifts the groups'
 * numbers, groups are written with names, which become numbers at the end.
 */
class Translator {
  readonly #text: string;
  readonly #names = new Map<string, number>();
  readonly #repetitions = new Repetitions();
  #at = 0;
  #flags = new Set<string>();
  #groups = 0;
  #atomics = 0;
  #depth = 0;
  #reach = LEAST_REACH;
  #ignoresCaseInReference = false;
  /** The ways in which parts of the pattern treat case. */
  readonly #caseRules = new Set<"exact" | "ascii" | "unicode">();

  constructor(private readonly pattern: string) {
    const quote = (text: string): string =>
      Array.from(text, (character) => `\\x{${character.codePointAt(0)!.toString(16)}}`).join("");
    this.#text = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined ? whole : quote(quoted),
    );
  }

  translate(): Translation {
    const body = this.#alternatives();
    if (this.#at < this.#text.length) this.#refuse("a ) has no (");
    if (this.#ignoresCaseInReference && this.#caseRules.size > 1)
      this.#unsupported("a back reference that ignores case beside letters that do not");
    const named = this.#withStrictReferences(this.#repetitions.unmarked(body));
    const order = Array.from(named.matchAll(/\(\?<(\w+)>/g), (match) => match[1]);
    const numberOf = (name: string): number => order.indexOf(name) + 1;
    const source = named
      .replace(/\(\?<\w+>/g, "(")
      .replace(/\\k<(\w+)>/g, (_, name: string) => (numberOf(name) > 0 ? `(?:\\${numberOf(name)})` : "[]"));
    const simpler = source.replaceAll(wordBoundary(false), "\\b").replaceAll(wordBoundary(true), "\\b");
    const compile = (distance: number, text = source): RegExp => {
      try {
        return new RegExp(
          text.replaceAll("\\G", `(?<=^[^]{${distance}})`),
          this.#ignoresCaseInReference ? "dgu" : "gu",
        );
      } catch (error) {
        this.#refuse(String(error).split(": ").at(-1)!.toLowerCase());
      }
    };
    return {
      groups: Array.from({ length: this.#groups + 1 }, (_, group) => numberOf(`g${group}`)),
      names: this.#names,
      compile,
      forAscii: simpler === source ? undefined : compile(0, simpler),
      reach: source.includes("\\G") ? this.#reach : undefined,
      fold: this.#ignoresCaseInReference ? (text) => inOneCase(text, this.#caseRules.has("unicode")) : undefined,
      earlierCapture: this.#repetitions.earlierCapture(body, this.pattern),
    };
  }

  /**
   * A reference to a group that took no part fails in Java, and matches nothing in JavaScript. So a group that might
   * take no part also captures the characters beside it, and a reference checks that those cannot follow the text's end.
   */
  #withStrictReferences(source: string): string {
    if (!/\||\)(?:[?*]|\{0)/.test(this.#text)) return source;
    return source
      .replace(/\\k<g(\d+)>/g, "(?=[^]*$$(?!\\k<l$1>\\k<r$1>))$&")
      .replace(/\(\?<g(\d+)>\(\?:/g, (opening, group: string) =>
        source.includes(`\\k<g${group}>`) ? `(?<g${group}>(?<=(?<l${group}>[^]?))(?=(?<r${group}>[^]?))(?:` : opening,
      );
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
    const source = this.#repetitions.repeat(atom, count, mode === "?" ? mode : "");
    return mode === "+" ? this.#atomic(source) : source;
  }

  #atomic(source: string): string {
    const name = `a${++this.#atomics}`;
    return `(?=(?<${name}>${source}))\\k<${name}>`;
  }

  #atom(): string {
    const isMultiline = this.#flags.has("m");
    const [ends, whole] = this.#flags.has("d") ? ["\\n", ""] : [LINE_ENDS, NOT_INSIDE_CRLF];
    if (this.#take(/\(/y)) return this.#nested(() => this.#group());
    if (this.#take(/\[/y)) return this.#nested(() => this.#characterClass());
    if (this.#take(/\./y)) return this.#flags.has("s") ? "[^]" : `[^${ends}]`;
    if (this.#take(/\^/y)) return isMultiline ? `(?<![^${ends}])(?!$)${whole}` : "^";
    if (isMultiline && this.#take(/\$/y)) return `(?![^${ends}])${whole}`;
    if (this.#take(/\$|\\Z/y)) return `(?=(?:${whole && "\\r\\n|"}[${ends}])?$)${whole}`;
    if (this.#take(/[*+?{]/y)) this.#refuse(`the ${this.#text[this.#at - 1]} has nothing to repeat`);
    if (this.#take(/\\b\{g\}/y)) this.#unsupported("\\b{g}");
    const special = this.#take(/\\([bBAzGRX])/y);
    if (special) return this.#special(special[1]!);
    const reference = this.#take(this.#groups < 10 ? /\\(?:([1-9])|k<(\w+)>)/y : /\\(?:([1-9]\d?)|k<(\w+)>)/y);
    if (reference) {
      this.#ignoresCaseInReference ||= this.#flags.has("i");
      this.#noteCaseRule();
      return `\\k<g${reference[1] ?? this.#names.get(reference[2]!) ?? this.#refuse(`there is no group ${reference[2]}`)}>`;
    }
    const predefined = this.#predefined();
    if (predefined) return sourceOf([predefined]);
    const point = this.#character();
    const others = this.#otherCases(point, point);
    return others ? `[${escaped(point)}${others}]` : escaped(point);
  }

  #special(letter: string): string {
    if (letter === "X") return this.#atomic(GRAPHEME);
    const boundary = wordBoundary(this.#flags.has("U"));
    return { b: boundary, B: `(?!${boundary})`, A: "^", z: "$", G: "\\G", R: `(?:\\r\\n|[${VERTICAL_SPACE}])` }[
      letter
    ]!;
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
      const [, on = "", off = "", end] = switches.map((letters) => letters?.replace("U", "Uu"));
      if (/[^imsxudU]/.test(on + off)) this.#unsupported(`the flags ${on}${off}`);
      this.#flags = new Set([...outer, ...on].filter((flag) => !off.includes(flag)));
      if (end === ")") return "";
    }
    const opening = switches ? "?:" : (this.#take(/\?(?:<?[=!]|>)/y)?.[0] ?? this.#capture());
    const start = this.#at;
    const body = this.#alternatives();
    if (/^\?<[=!]/.test(opening)) this.#reach += longestMatch(this.#text.slice(start, this.#at));
    if (!this.#take(/\)/y)) this.#refuse("a ( is not closed");
    this.#flags = outer;
    return opening === "?>" ? this.#atomic(body) : `(${opening}(?:${body}))`;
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
    return isNegated ? sourceOf([complement({ source })]) : source;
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
    if (!match[1]) this.#noteCaseRule();
    const member = match[1]
      ? shorthand(letter.toLowerCase(), this.#flags)
      : (namedClass(match[3] ?? match[4]!, this.#flags) ?? this.#unsupported(match[0]));
    return letter === letter.toLowerCase() ? member : complement(member);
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

  #noteCaseRule(): void {
    this.#caseRules.add(!this.#flags.has("i") ? "exact" : this.#flags.has("u") ? "unicode" : "ascii");
  }

  #otherCases(first: number, last: number): string {
    if (last >= 0x41) this.#noteCaseRule();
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

/** A bound on the UTF-16 units that part of a pattern can match. */
function longestMatch(pattern: string): number {
  if (/[*+]|,\}|\\X/.test(pattern)) return Infinity;
  return Array.from(pattern.matchAll(/(\d+)\}/g)).reduce(
    (most, [, count]) => most * (Number(count) || 1),
    2 * pattern.length,
  );
}
