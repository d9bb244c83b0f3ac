import type { Syntax } from "../../planner/syntax/tree.js";
import { parseCall } from "./calls.js";
import { parseLiteral } from "./literals.js";
import { callOf } from "./nodes.js";
import type { Parser } from "./parser.js";
import { parseNamed } from "./select-items.js";

/** An expression that has no operator outside parentheses. */
export function parsePrimary(parser: Parser): Syntax {
  const first = parser.peek();
  return { ...(parseLiteral(parser) ?? parseCompound(parser)), origin: parser.since(first) };
}

function parseCompound(parser: Parser): Syntax {
  const called = parser.peek(1).key === "(";
  if (parser.accept("?")) return { kind: "parameter", key: parser.positionalParameters++ };
  if (parser.accept(":")) return { kind: "parameter", key: parser.anyName() };
  if (parser.accept("*")) return parseStar(parser, []);
  if (parser.accept("CASE")) return parser.nested(() => parseCase(parser));
  if (atLambda(parser)) return parser.nested(() => parseLambda(parser));
  if (parser.at("(")) return parser.parenthesized(() => parseInParentheses(parser));
  if (called && parser.atQuery(2)) {
    const quantifier = ["ANY", "SOME", "ALL"].find((key) => parser.at(key));
    if (quantifier) parser.unsupported(`${quantifier} with a subquery`, "Use IN, EXISTS, min or max.");
    if (parser.accept("EXISTS")) {
      return { kind: "subquery", test: "exists", query: parser.parenthesized(() => parser.query()), values: [] };
    }
  }
  if (!parser.atName()) parser.unexpected("an expression");
  if (called) return parseCall(parser);
  const parts = [parser.name()];
  while (parser.accept(".")) {
    if (parser.accept("*")) return parseStar(parser, parts);
    parts.push(parser.anyName());
  }
  return { kind: "name", parts };
}

function parseStar(parser: Parser, qualifier: readonly string[]): Syntax {
  if (!parser.at("EXCEPT", "(") || parser.atQuery(2)) return { kind: "star", qualifier };
  parser.next();
  return { kind: "star", qualifier, except: parser.parenthesized(() => parser.list(() => parsePrimary(parser))) };
}

function parseInParentheses(parser: Parser): Syntax {
  if (parser.atQuery()) return { kind: "subquery", test: "scalar", query: parser.query(), values: [] };
  const items = parser.list(() => parseNamed(parser));
  if (items.length > 1) return callOf("struct", items);
  return items[0]!.kind === "alias"
    ? parser.fail("PARSE_SYNTAX_ERROR", "An alias cannot stand in parentheses.", items[0]!.origin)
    : items[0]!;
}

const atLambda = (parser: Parser): boolean => parser.peek(parser.at("(") ? parser.afterParentheses(0) : 1).key === "->";

function parseLambda(parser: Parser): Syntax {
  const parameters = parser.at("(") ? parser.parenthesized(() => parser.list(() => parser.name())) : [parser.name()];
  parser.expect("->");
  return { kind: "lambda", parameters, body: parser.expression() };
}

function parseCase(parser: Parser): Syntax {
  const lengthBefore = parser.expandedLength;
  const subject = parser.at("WHEN") ? undefined : parser.expression();
  const length = parser.expandedLength - lengthBefore;
  const args: Syntax[] = [];
  do {
    parser.expect("WHEN");
    const test = parser.expression();
    parser.expect("THEN");
    args.push(subject ? callOf("=", [subject, test], test.origin) : test, parser.expression());
  } while (parser.at("WHEN"));
  parser.countCopies(length, args.length / 2);
  if (parser.accept("ELSE")) args.push(parser.expression());
  parser.expect("END");
  return callOf("case", args);
}
