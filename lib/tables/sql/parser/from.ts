import type { ParsedJoin, ParsedPlan, Syntax } from "../../planner/syntax/tree.js";
import { parseArguments } from "./arguments.js";
import type { Parser } from "./parser.js";
import { parseLateralView, parsePivot, parseSample, parseUnpivot } from "./reshaping.js";
import { parseNames } from "./select-items.js";

/** As in Spark, and unlike the standard, a comma binds as tightly as JOIN: `a, b JOIN c` is `(a, b) JOIN c`. */
export const parseFrom = (parser: Parser): ParsedPlan => parser.chain(() => parseJoins(parser));

function parseJoins(parser: Parser): ParsedPlan {
  for (let left = parseTable(parser); ; parser.deepen()) {
    const first = parser.peek();
    if (parser.accept(",")) {
      const lateral = parser.accept("LATERAL");
      left = { kind: "join", type: "inner", left, right: parseTable(parser), lateral };
    } else if (parser.accept("LATERAL", "VIEW")) {
      left = parseLateralView(parser, left);
    } else if (parser.accept("PIVOT")) {
      left = parseAlias(parser, { ...parsePivot(parser, left), origin: parser.originOf(first) });
    } else if (parser.accept("UNPIVOT")) {
      left = parseAlias(parser, { ...parseUnpivot(parser, left), origin: parser.originOf(first) });
    } else {
      const natural = parser.accept("NATURAL");
      const type = parseJoinType(parser);
      if (!natural && !type && !parser.at("JOIN")) return left;
      parser.expect("JOIN");
      const origin = parser.since(first);
      if (natural && (type === "cross" || type === "semi" || type === "anti"))
        parser.unsupported(`NATURAL ${type.toUpperCase()} JOIN`);
      const lateral = parser.accept("LATERAL");
      const right = parseTable(parser);
      const criteria = natural ? ({ using: "natural" } as const) : parseCriteria(parser);
      left = {
        kind: "join",
        type: type === "cross" ? "inner" : (type ?? "inner"),
        left,
        right,
        lateral,
        ...criteria,
        origin,
      };
    }
  }
}

function parseJoinType(parser: Parser): ParsedJoin["type"] | "cross" | undefined {
  const side = parser.acceptOneOf("LEFT", "RIGHT", "FULL");
  const filtering = side === undefined || side === "LEFT" ? parser.acceptOneOf("SEMI", "ANTI") : undefined;
  if (side && !filtering) parser.accept("OUTER");
  const word = filtering ?? side ?? parser.acceptOneOf("INNER", "CROSS");
  return word?.toLowerCase() as Lowercase<NonNullable<typeof word>> | undefined; // `toLowerCase` forgets which word.
}

function parseCriteria(parser: Parser): Pick<ParsedJoin, "on" | "using"> {
  if (parser.accept("ON")) return { on: parser.expression() };
  return parser.accept("USING") ? { using: parseNames(parser) } : {};
}

function parseTable(parser: Parser): ParsedPlan {
  if (parser.at("VALUES") && parser.atQuery()) return parseValues(parser);
  const source = parseSource(parser);
  if (parser.at("VERSION", "AS") || parser.at("TIMESTAMP", "AS") || parser.at("FOR"))
    parser.unsupported("Time travel (AS OF)");
  const sampled = parser.accept("TABLESAMPLE") ? parseSample(parser, source) : source;
  const aliased = parseAlias(parser, sampled);
  return parser.accept("TABLESAMPLE") ? parseSample(parser, aliased) : aliased;
}

function parseSource(parser: Parser): ParsedPlan {
  if (parser.at("(")) {
    // Without a name of its own, a subquery still hides the names of the tables inside it.
    return parser.parenthesized(() =>
      parser.atQuery() ? { kind: "alias", child: parser.query() } : parseFrom(parser),
    );
  }
  if (parser.peek(1).key !== "(" || parser.atQuery(2)) return parseTableName(parser);

  const first = parser.peek();
  const name = parser.name();
  const args = parser.parenthesized(() => parseArguments(parser, name));
  return { kind: "tableFunction", name, args, origin: parser.since(first) };
}

export function parseTableName(parser: Parser): ParsedPlan {
  const first = parser.peek();
  if (first.kind === "string") return { kind: "table", name: ["", parser.next().text], origin: parser.since(first) };
  const name = [parser.atName() ? parser.name() : parser.unexpected("a table")];
  while (parser.accept(".")) name.push(parser.anyName());
  // A name from a parameter may choose among the views, but may not open a file.
  return { kind: "table", name: first.spelled ? [name.join(".")] : name, origin: parser.since(first) };
}

function parseAlias(parser: Parser, child: ParsedPlan): ParsedPlan {
  const first = parser.peek();
  if (!parser.accept("AS") && !parser.atBareAlias()) return child;
  const name = parser.anyName();
  const columns = parser.at("(") ? parseNames(parser) : undefined;
  return { kind: "alias", child, name, columns, origin: parser.since(first) };
}

export function parseValues(parser: Parser): ParsedPlan {
  const origin = parser.originOf(parser.next());
  const cells = (row: Syntax): readonly Syntax[] => (row.kind === "call" && row.name === "struct" ? row.args : [row]);
  return parseAlias(parser, { kind: "values", rows: parser.list(() => cells(parser.expression())), origin });
}
