import { BOOLEAN } from "../../columns/types.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { callOf, connect, stringOf } from "./nodes.js";
import type { Parser } from "./parser.js";

const NEGATABLE = ["BETWEEN", "IN", "LIKE", "ILIKE", "RLIKE", "REGEXP", "SIMILAR"] as const;

/** IS, BETWEEN, IN or LIKE after `subject`, if one follows. `length` is the subject's, for `countCopies`. */
export function parsePredicate(parser: Parser, subject: Syntax, length: number): Syntax | undefined {
  if (parser.accept("IS")) return parseIs(parser, subject);
  const negated = parser.at("NOT") && NEGATABLE.some((key) => parser.peek(1).key === key) && parser.accept("NOT");
  const signed = (test: Syntax): Syntax => (negated ? callOf("not", [test]) : test);
  if (parser.at("SIMILAR", "TO")) parser.unsupported("SIMILAR TO", "Use RLIKE.");
  if (parser.peek().key === "SIMILAR" && !negated) return undefined;
  const keyword = parser.acceptOneOf(...NEGATABLE);
  switch (keyword) {
    case undefined:
      return undefined;
    case "BETWEEN": {
      const low = parser.value();
      parser.expect("AND");
      return signed(callOf("between", [subject, low, parser.value()]));
    }
    case "IN":
      return signed(parseIn(parser, subject));
    case "LIKE":
    case "ILIKE": {
      const like = (...args: Syntax[]): Syntax => signed(callOf(keyword.toLowerCase(), [subject, ...args]));
      const quantifier = parser.peek(1).key === "(" ? parser.acceptOneOf("ANY", "SOME", "ALL") : undefined;
      if (!quantifier) return like(parser.value(), ...(parser.accept("ESCAPE") ? [stringOf(parser.string())] : []));
      const first = parser.peek();
      const tests = parser.parenthesized(() => parser.list(() => like(parser.expression())));
      parser.countCopies(length, tests.length);
      return connect(quantifier === "ALL" ? "and" : "or", tests, parser.since(first));
    }
    case "SIMILAR":
      return parser.unexpected("TO");
    default:
      return signed(callOf("rlike", [subject, parser.value()]));
  }
}

function parseIs(parser: Parser, subject: Syntax): Syntax {
  const negated = parser.accept("NOT");
  const negatedIf = (condition: boolean, test: Syntax): Syntax => (condition ? callOf("not", [test]) : test);
  if (parser.accept("DISTINCT", "FROM")) return negatedIf(!negated, callOf("<=>", [subject, parser.value()]));
  const word =
    parser.acceptOneOf("NULL", "UNKNOWN", "TRUE", "FALSE") ?? parser.unexpected("NULL, TRUE, FALSE or DISTINCT FROM");
  if (word === "NULL") return callOf(negated ? "isnotnull" : "isnull", [subject]);
  const value = word === "UNKNOWN" ? null : word === "TRUE";
  return negatedIf(negated, callOf("<=>", [subject, { kind: "literal", value, type: BOOLEAN }]));
}

function parseIn(parser: Parser, subject: Syntax): Syntax {
  return parser.parenthesized(() => {
    if (!parser.atQuery()) return callOf("in", [subject, ...parser.list(() => parser.expression())]);
    const values = subject.kind === "call" && subject.name === "struct" ? subject.args : [subject];
    return { kind: "subquery", test: "in", query: parser.query(), values };
  });
}
