import { excerpt } from "../textual/bad-rows.js";
import type { JsonReadOptions } from "./json-options.js";
import {
  type Json,
  MAX_DEPTH,
  type Member,
  membersOf,
  Numeral,
  Refusal,
  tooDeep,
  writtenMembers,
  writtenOrder,
} from "./json-value.js";

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const PADDED_NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const SMALL_INTEGER = /^-?\d{1,15}$/;
const WORD = /[+-]?[\p{L}_$][\p{L}\d_$]*/uy;
const BARE_NAME = /[\p{L}_$][\p{L}\d_$]*\s*:/uy;
const DIGIT = /\d/y;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//y;
const WORDS = new Map<string, Json>([
  ["true", true],
  ["false", false],
  ["null", null],
]);
const ESCAPES = new Map(
  Object.entries({ b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", '"': '"', "'": "'", "/": "/", "\\": "\\" }),
);

/**
 * Parses what `JSON.parse` would round or refuse: long numbers, and the liberties that people and Python take
 * (comments, single quotes, a last comma, NaN). It also says exactly where a text goes wrong.
 */
export class ExactParser {
  private text = "";
  private at = 0;

  constructor(private readonly options: Omit<JsonReadOptions, "timeZone">) {}

  /** Gives `undefined` for a text with nothing but space and comments. Throws a `Refusal`. */
  parse(text: string): Json | undefined {
    this.text = text;
    this.at = 0;
    if (this.peek() === "") return undefined;
    const value = this.value(0);
    this.accept(",");
    if (this.peek() !== "") throw this.expected("the end of the record");
    return value;
  }

  private value(depth: number): Json {
    if (depth > MAX_DEPTH) throw tooDeep();
    if (this.accept("{")) return this.object(depth + 1);
    if (this.accept("[")) return this.array(depth + 1);
    if (this.atString()) return this.string();
    const number = this.match(this.options.allowNumericLeadingZeros ? PADDED_NUMBER : NUMBER);
    if (number !== undefined && this.sees(DIGIT))
      throw this.expected("no digit after a zero", "allowNumericLeadingZeros");
    if (number !== undefined) return SMALL_INTEGER.test(number) ? Number(number) : new Numeral(number);
    const start = this.at;
    const word = this.match(WORD) ?? "";
    if (WORDS.has(word)) return WORDS.get(word)!;
    if (/^(NaN|[+-]?Infinity)$/.test(word) && this.options.allowNonNumericNumbers !== false) return new Numeral(word);
    this.at = start;
    throw this.expected("a value");
  }

  private object(depth: number): Json {
    const members: Record<string, Json> = {};
    let order: Set<string> | undefined;
    let all: Member[] | undefined;
    while (!this.accept("}")) {
      const key = this.atString() ? this.string() : this.options.allowUnquotedFieldNames ? this.match(WORD) : undefined;
      if (key === undefined) throw this.expected("a name in quotes", this.sees(BARE_NAME) && "allowUnquotedFieldNames");
      if (!this.accept(":")) throw this.expected('":"');
      const value = this.value(depth);
      if (!all && Object.hasOwn(members, key)) writtenMembers.set(members, (all = [...membersOf(members)]));
      all?.push([key, value]);
      if (!order && key[0]! <= "9") writtenOrder.set(members, (order = new Set(Object.keys(members))));
      order?.add(key);
      if (key === "__proto__") Object.defineProperty(members, key, { value, enumerable: true, configurable: true });
      else members[key] = value;
      if (!this.accept(",") && this.peek() !== "}") throw this.expected('"," or "}"');
    }
    return members;
  }

  private array(depth: number): Json {
    const elements: Json[] = [];
    while (!this.accept("]")) {
      elements.push(this.value(depth));
      if (!this.accept(",") && this.peek() !== "]") throw this.expected('"," or "]"');
    }
    return elements;
  }

  private atString(): boolean {
    const next = this.peek();
    return next === '"' || (next === "'" && this.options.allowSingleQuotes !== false);
  }

  private string(): string {
    const { text } = this;
    const quote = text[this.at++];
    let result = "";
    for (let start = this.at; ;) {
      const character = text[this.at];
      if (character === quote) return result + text.slice(start, this.at++);
      if (character === undefined || (character < " " && !this.options.allowUnquotedControlChars)) {
        throw this.expected("the end of the string", character !== undefined && "allowUnquotedControlChars");
      }
      this.at++;
      if (character !== "\\") continue;
      result += text.slice(start, this.at - 1) + this.escape();
      start = this.at;
    }
  }

  private escape(): string {
    const unicode = this.match(/u[\da-fA-F]{4}/y);
    if (unicode !== undefined) return String.fromCharCode(parseInt(unicode.slice(1), 16));
    const character = ESCAPES.get(this.text.charAt(this.at));
    if (character === undefined) throw this.expected("an escape such as \\n or \\\\");
    this.at++;
    return character;
  }

  /** The next character that counts, or "" at the end. A byte-order mark is what joining files leaves. */
  private peek(): string {
    for (;;) {
      const next = this.text.charAt(this.at);
      if (next === " " || next === "\n" || next === "\r" || next === "\t" || next === "\ufeff") this.at++;
      else if (next !== "/" || this.options.allowComments === false || this.match(COMMENT) === undefined) return next;
    }
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.at);
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  /** `option` is one that would let the text pass. */
  private expected(what: string, option: keyof JsonReadOptions | false = false): Refusal {
    const { text, at } = this;
    const found = at < text.length ? excerpt(text.slice(at, at + 20)) : "nothing more";
    const spanning = at < text.length ? "" : '; if records span lines, set the option "multiLine" to true';
    const advice = option ? `; to allow that, set the option "${option}" to true` : spanning;
    return new Refusal(
      `${excerpt(text)} is not JSON: character ${at + 1} should be ${what}, but there is ${found}${advice}`,
    );
  }
}
