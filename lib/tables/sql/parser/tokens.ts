import { LimitError, ParseError } from "../../../base/errors/lineal-error.js";
import { pointAt } from "../../planner/logical/origin.js";

export interface Token {
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "end";
  /** As written, but without the quotes and escapes of a string or a quoted name. */
  readonly text: string;
  /** What the grammar matches: a word in upper case, a symbol, and otherwise nothing. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
  /** Set on the parts of a name that IDENTIFIER spelled. */
  readonly spelled?: true;
}

export const MAX_CHARACTERS = 1_000_000;

const BLANK = /\s+|--[^\r\n]*/y;
const NUMBER = /(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?(?:bd|[lsydf])?(?![\p{L}\p{N}_])/iuy;
const WORD = /[\p{L}\p{N}_]+/uy;
const SYMBOL = /<=>|>>>|<>|!=|!>|!<|<=|>=|==|=>|->|::|\|\||\|>|<<|>>|\S/uy;

/** Splits SQL text into tokens. The last is of kind `end`. */
export function tokenize(text: string): Token[] {
  if (text.length > MAX_CHARACTERS) {
    const message = `The SQL text has ${text.length} characters, and the limit is ${MAX_CHARACTERS}.`;
    throw new LimitError("SQL_TOO_LONG", `${message} Pass large data as a DataFrame or a file.`);
  }
  const tokens: Token[] = [];
  let position = 0;
  let inHint = false;
  const matching = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = position;
    return pattern.exec(text)?.[0];
  };
  const add = (kind: Token["kind"], value: string, end = position + value.length): void => {
    const key = kind === "word" ? value.toUpperCase() : kind === "symbol" ? value : "";
    tokens.push({ kind, text: value, key, start: position, end });
    position = end;
  };

  while (position < text.length) {
    const [first, second] = [text[position]!, text[position + 1] ?? ""];
    const blank = matching(BLANK);
    if (blank) {
      position += blank.length;
    } else if (text.startsWith(inHint ? "*/" : "/*+", position)) {
      add("symbol", inHint ? "*/" : "/*+");
      inHint = !inHint;
    } else if (first + second === "/*") {
      position = afterComment(text, position);
    } else if (first === "`") {
      const end = afterQuote(text, position, "doubled");
      add("quoted", text.slice(position + 1, end - 1).replaceAll("``", "`"), end);
    } else if (first === "'" || first === '"') {
      const end = afterQuote(text, position, "backslash");
      add("string", unescape(text.slice(position + 1, end - 1)), end);
    } else if (/^r['"]$/i.test(first + second)) {
      const end = afterQuote(text, position + 1, "none");
      add("string", text.slice(position + 2, end - 1), end);
    } else {
      const number = matching(NUMBER);
      const word = number ? undefined : matching(WORD);
      add(number ? "number" : word ? "word" : "symbol", number ?? word ?? matching(SYMBOL)!);
    }
  }
  add("end", "");
  return tokens;
}

function unclosed(what: string, text: string, start: number): never {
  throw new ParseError(
    "PARSE_SYNTAX_ERROR",
    `This ${what} is never closed.${pointAt({ text, start, end: start + 1 })}`,
  );
}

function afterQuote(text: string, start: number, escapes: "backslash" | "doubled" | "none"): number {
  const quote = text[start];
  for (let i = start + 1; i < text.length; i++) {
    const escaped = escapes === "backslash" ? text[i] === "\\" : escapes === "doubled" && text.startsWith("``", i);
    if (escaped) i++;
    else if (text[i] === quote) return i + 1;
  }
  return unclosed(quote === "`" ? "quoted name" : "string", text, start);
}

/** Comments nest. */
function afterComment(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return unclosed("comment", text, start);
}

/** `\%` and `\_` keep their backslash, for LIKE. Before any other character it is dropped. */
const ESCAPES: Readonly<Record<string, string>> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

function unescape(body: string): string {
  return body.replace(/\\(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[01][0-7]{2}|.)/gs, (_, escape: string) => {
    if (escape.length === 1) return ESCAPES[escape] ?? escape;
    return String.fromCodePoint(/^u/i.test(escape) ? parseInt(escape.slice(1), 16) : parseInt(escape, 8));
  });
}
