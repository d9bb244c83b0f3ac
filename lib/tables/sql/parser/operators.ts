import type { Syntax } from "../../planner/syntax/tree.js";
import { parseDataType } from "./data-type.js";
import { parseNumber } from "./literals.js";
import { callOf, connect, stringOf } from "./nodes.js";
import type { Parser } from "./parser.js";
import { parsePredicate } from "./predicates.js";
import { parsePrimary } from "./primary.js";

/** How tightly operators bind, from the loosest. */
export const Power = { Or: 1, And: 2, Not: 3, Predicate: 4, Comparison: 5, Unary: 12 } as const;

const LEVELS = ["= == <=> != <> < <= > >= !> !<", "|", "^", "&", "<< >> >>>", "+ - ||", "* / % DIV"];

const INFIX = new Map(LEVELS.flatMap((keys, i) => keys.split(" ").map((key) => [key, Power.Comparison + i] as const)));

const FUNCTIONS: Readonly<Record<string, string>> = {
  "==": "=",
  "<>": "!=",
  "||": "concat",
  "!>": "<=",
  "!<": ">=",
  "<<": "shiftleft",
  ">>": "shiftright",
  ">>>": "shiftrightunsigned",
  DIV: "div",
};

const PREFIXES: Readonly<Record<string, string>> = { "-": "negative", "+": "positive", "~": "~" };

/** The Pratt loop: an expression whose operators all bind at least as tightly as `least`. */
export function parseOperators(parser: Parser, least: number): Syntax {
  return parser.chain(() => {
    const [first, lengthBefore] = [parser.peek(), parser.expandedLength];
    let left = parsePrefix(parser, least);
    for (;;) {
      const { key } = parser.peek();
      const power = INFIX.get(key) ?? 0;
      if (power >= least) {
        parser.next();
        left = callOf(FUNCTIONS[key] ?? key, [left, parseOperators(parser, power + 1)], parser.since(first));
      } else if ((key === "AND" && Power.And >= least) || (key === "OR" && Power.Or >= least)) {
        const tests = [left];
        while (parser.accept(key)) tests.push(parseOperators(parser, key === "AND" ? Power.Not : Power.And));
        left = connect(key === "AND" ? "and" : "or", tests, parser.since(first));
      } else {
        const tested = Power.Predicate >= least && parsePredicate(parser, left, parser.expandedLength - lengthBefore);
        if (!tested) return left;
        left = { ...tested, origin: parser.since(first) };
      }
      parser.deepen();
    }
  });
}

function parsePrefix(parser: Parser, least: number): Syntax {
  const first = parser.peek();
  const apply = (name: string, power: number): Syntax => {
    parser.next();
    return callOf(name, [parser.nested(() => parseOperators(parser, power))], parser.since(first));
  };
  if (first.key === "NOT" || first.key === "!") return apply("not", Math.max(least, Power.Not));
  const isNegativeNumber = first.key === "-" && parser.peek(1).kind === "number";
  if (!isNegativeNumber && Object.hasOwn(PREFIXES, first.key)) return apply(PREFIXES[first.key]!, Power.Unary);
  return parsePostfix(parser, isNegativeNumber ? parseNumber(parser) : parsePrimary(parser), first);
}

function parsePostfix(parser: Parser, primary: Syntax, first: { readonly start: number }): Syntax {
  for (let child = primary; ; parser.deepen()) {
    if (parser.accept("[")) {
      const key = parser.nested(() => parser.expression());
      parser.expect("]");
      child = { kind: "extract", child, key, origin: parser.since(first) };
    } else if (parser.accept(".")) {
      child = { kind: "extract", child, key: stringOf(parser.anyName()), origin: parser.since(first) };
    } else if (parser.accept("::")) {
      child = { kind: "cast", child, type: parseDataType(parser), lenient: false, origin: parser.since(first) };
    } else {
      return parser.at("COLLATE") ? parser.unsupported("COLLATE", "Compare lower(...) instead.") : child;
    }
  }
}
