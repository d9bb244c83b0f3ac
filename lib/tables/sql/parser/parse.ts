import type { Origin } from "../../planner/logical/origin.js";
import type { Statement } from "../../planner/syntax/statement.js";
import type { ParsedPlan, Syntax } from "../../planner/syntax/tree.js";
import type { TextParameters } from "./identifiers.js";
import { parseOperators, Power } from "./operators.js";
import { Parser } from "./parser.js";
import { parseQuery } from "./query.js";
import { parseNamed } from "./select-items.js";
import { parseOneStatement } from "./statements.js";

/** Ties the knot of the grammar: each rule is written against `Parser`, and these are the rules that it stands for. */
class SqlParser extends Parser {
  expression(): Syntax {
    return parseOperators(this, Power.Or);
  }

  value(): Syntax {
    return parseOperators(this, Power.Comparison);
  }

  query(): ParsedPlan {
    return parseQuery(this);
  }
}

/*
 * The ways into the parser. Each throws a ParseError that points at the trouble, or a LimitError for text that is too
 * long or too deep, and nothing else.
 */

/** One statement, perhaps ended by semicolons. */
export function parseStatement(text: string, parameters?: TextParameters): Statement {
  const parser = new SqlParser(text, parameters);
  const statement = parseOneStatement(parser);
  const ended = skipSemicolons(parser);
  if (parser.peek().kind === "end") return statement;
  return ended
    ? parser.fail("PARSE_SYNTAX_ERROR", "Run one statement at a time.")
    : parser.unexpected("the end of the statement");
}

/** Any number of statements between semicolons. */
export function parseScript(text: string): (Statement & { readonly origin: Origin })[] {
  const parser = new SqlParser(text);
  const statements = [];
  for (skipSemicolons(parser); parser.peek().kind !== "end";) {
    statements.push(parseOneStatement(parser));
    if (!skipSemicolons(parser) && parser.peek().kind !== "end") parser.unexpected("the end of the statement");
  }
  return statements;
}

/** What `selectExpr` takes: an expression, perhaps with an alias, or a star. */
export function parseExpression(text: string): Syntax {
  const parser = new SqlParser(text);
  const expression = parseNamed(parser);
  return parser.peek().kind === "end" ? expression : parser.unexpected("the end of the expression");
}

function skipSemicolons(parser: Parser): boolean {
  const found = parser.at(";");
  while (parser.at(";")) parser.next();
  return found;
}
