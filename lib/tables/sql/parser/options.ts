import type { Parser } from "./parser.js";

/** `OPTIONS (key 'value', key = 1)`. */
export function parseOptions(parser: Parser): Record<string, string> {
  const text = (): string =>
    ["end", "symbol"].includes(parser.peek().kind) ? parser.unexpected("an option") : parser.next().text;
  const option = (): [string, string] => {
    let key = text();
    while (parser.accept(".")) key += `.${text()}`;
    parser.accept("=");
    return [key, text()];
  };
  return parser.accept("OPTIONS") ? Object.fromEntries(parser.parenthesized(() => parser.list(option))) : {};
}
