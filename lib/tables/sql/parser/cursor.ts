import { LimitError, ParseError } from "../../../base/errors/lineal-error.js";
import { nearest } from "../../../base/errors/suggestion.js";
import { type Origin, pointAt } from "../../planner/logical/origin.js";
import { spellIdentifiers, type TextParameters } from "./identifiers.js";
import { NOT_ALIASES, RESERVED } from "./keywords.js";
import { type Token, tokenize } from "./tokens.js";

/** Later phases recurse over the tree, so its depth is bounded here. A link of a chain such as `a + b + c` is a level. */
export const MAX_DEPTH = 500;
/** What one level of parentheses, calls or subqueries counts for. */
export const NESTING_COST = 4;
export const MAX_NESTING = MAX_DEPTH / NESTING_COST;

/** A position in a list of tokens. It never goes back, so parsing takes linear time. */
export class Cursor {
  readonly #tokens: readonly Token[];
  /** For each `(`, the index of its `)`. */
  readonly #closers = new Map<number, number>();
  #index = 0;
  #depth = 0;
  /** The keywords that were looked for at this token and at the one before it, for suggestions. */
  #tried: string[] = [];
  #triedBefore: string[] = [];

  constructor(
    readonly text: string,
    parameters: TextParameters = () => undefined,
  ) {
    this.#tokens = spellIdentifiers(text, tokenize(text), parameters);
    const open: number[] = [];
    for (const [i, { key }] of this.#tokens.entries()) {
      if (key === "(") open.push(i);
      else if (key === ")" && open.length > 0) this.#closers.set(open.pop()!, i);
    }
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#index + ahead] ?? this.#tokens.at(-1)!;
  }

  /** How far ahead the token after the parenthesis that opens at `ahead` is. */
  afterParentheses(ahead: number): number {
    return (this.#closers.get(this.#index + ahead) ?? this.#tokens.length) + 1 - this.#index;
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.#index++;
    [this.#triedBefore, this.#tried] = [this.#tried, []];
    return token;
  }

  /** Whether these keywords or symbols come next, in this order. */
  at(...keys: string[]): boolean {
    this.#tried.push(keys[0]!);
    return keys.every((key, i) => this.peek(i).key === key);
  }

  accept(...keys: string[]): boolean {
    const found = this.at(...keys);
    if (found) keys.forEach(() => this.next());
    return found;
  }

  /** Takes whichever of these comes next. */
  acceptOneOf<K extends string>(...keys: K[]): K | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) this.unexpected(/^\w/.test(key) ? key : `"${key}"`);
  }

  atName(ahead = 0): boolean {
    const { kind, key } = this.peek(ahead);
    return kind === "quoted" || (kind === "word" && !RESERVED.has(key));
  }

  name(): string {
    return this.atName() ? this.next().text : this.unexpected("a name");
  }

  /** After AS or a dot, even a reserved word is a name. */
  anyName(): string {
    return this.peek().kind === "word" ? this.next().text : this.name();
  }

  /** Whether what comes next is an alias without AS. */
  atBareAlias(): boolean {
    return this.atName() && !NOT_ALIASES.has(this.peek().key);
  }

  string(): string {
    if (this.peek().kind !== "string") this.unexpected("a string in quotes");
    let text = "";
    while (this.peek().kind === "string") text += this.next().text;
    return text;
  }

  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  parenthesized<T>(inside: () => T): T {
    this.expect("(");
    const result = this.nested(inside);
    this.expect(")");
    return result;
  }

  nested<T>(inside: () => T): T {
    return this.chain(() => {
      this.deepen(NESTING_COST);
      return inside();
    });
  }

  /** Runs a loop that calls `deepen` for each link that it adds. */
  chain<T>(loop: () => T): T {
    const depth = this.#depth;
    const result = loop();
    this.#depth = depth;
    return result;
  }

  deepen(levels = 1): void {
    this.#depth += levels;
    if (this.#depth <= MAX_DEPTH) return;
    const message = `The SQL nests more than ${MAX_NESTING} levels, or chains more than about ${MAX_DEPTH} operators.`;
    throw new LimitError("SQL_TOO_DEEP", `${message} Split it into views.${pointAt(this.originOf(this.peek()))}`);
  }

  /** The text from `first` to the last token taken. */
  since(first: { readonly start: number }): Origin {
    return { text: this.text, start: first.start, end: Math.max(first.start, this.#tokens[this.#index - 1]?.end ?? 0) };
  }

  originOf({ start, end }: Token): Origin {
    return { text: this.text, start, end };
  }

  fail(code: string, message: string, origin = this.originOf(this.peek())): never {
    throw new ParseError(code, message + pointAt(origin));
  }

  unsupported(feature: string, advice = ""): never {
    return this.fail("UNSUPPORTED_FEATURE", `${feature} is not supported.${advice && " "}${advice}`);
  }

  unexpected(wanted: string): never {
    const token = this.peek();
    const found =
      token.kind === "end" ? "the end of the text" : `"${this.text.slice(token.start, token.end).slice(0, 40)}"`;
    // A misspelt keyword is often taken for an alias, so that the trouble shows one token later.
    const slip =
      misspelling(token, this.#tried) ??
      misspelling(this.#tokens[this.#index - 1], [...this.#triedBefore, ...this.#tried]);
    const quoting =
      wanted === "a name" && token.kind === "word" ? ` To use it as a name, write \`${token.text}\`.` : "";
    return this.fail("PARSE_SYNTAX_ERROR", `Expected ${wanted}, but found ${found}.${slip ?? quoting}`);
  }
}

function misspelling(token: Token | undefined, keywords: readonly string[]): string | undefined {
  if (token?.kind !== "word" || token.key.length < 3 || RESERVED.has(token.key) || keywords.includes(token.key))
    return undefined;
  const similar = keywords.filter((key) => key[0] === token.key[0] && Math.abs(key.length - token.key.length) < 2);
  const match = nearest(token.key, similar);
  return match && ` Did you mean ${match} instead of "${token.text}"?`;
}
