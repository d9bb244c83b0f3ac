import type { Grouping, ParsedPlan, Select, Syntax } from "../../planner/syntax/tree.js";
import { parseFrom } from "./from.js";
import type { Parser } from "./parser.js";
import { parseNamed } from "./select-items.js";
import { parseWindowClause } from "./windows.js";

interface Hint {
  readonly name: string;
  readonly args: readonly Syntax[];
}

/** `source` is the FROM clause of a query that has it first. */
export function parseSelect(parser: Parser, source?: ParsedPlan): ParsedPlan {
  const origin = parser.originOf(parser.next());
  const hints = parser.chain(() => parseHints(parser));
  const distinct =
    parser.at("ALL", "FROM") || parser.at("ALL", ",") ? false : parser.acceptOneOf("DISTINCT", "ALL") === "DISTINCT";
  if (distinct && parser.at("ON")) parser.unsupported("DISTINCT ON", "Filter on row_number(), or use dropDuplicates.");
  if (parser.at("TOP") && parser.peek(1).kind === "number") parser.unsupported("TOP", "Use LIMIT.");
  const columns = parser.list(() => parseNamed(parser));
  if (parser.at("USING")) parser.unsupported("TRANSFORM ... USING", "Register a function instead.");
  if (parser.at("INTO")) parser.unsupported("SELECT INTO", "Use CREATE TEMPORARY VIEW.");

  const hinted = (plan: ParsedPlan, chosen: readonly Hint[]): ParsedPlan =>
    chosen.reduce<ParsedPlan>((child, hint) => ({ kind: "hint", child, ...hint, origin }), plan);
  const onResult = hints.filter(({ name }) => /^(coalesce|repartition|rebalance)/i.test(name));
  const from: ParsedPlan = source ?? (parser.accept("FROM") ? parseFrom(parser) : { kind: "values", rows: [[]] });
  let child = hinted(
    from,
    hints.filter((hint) => !onResult.includes(hint)),
  );
  if (parser.accept("WHERE")) child = { kind: "filter", child, condition: parser.expression() };
  const groupBy = parser.accept("GROUP") ? (parser.expect("BY"), parseGroupBy(parser)) : undefined;
  const having = parser.accept("HAVING") ? parser.expression() : undefined;
  const windows = parseWindowClause(parser);
  const qualify = parser.accept("QUALIFY") ? parser.expression() : undefined;
  return hinted({ kind: "select", child, columns, distinct, groupBy, having, qualify, windows, origin }, onResult);
}

function parseHints(parser: Parser): Hint[] {
  const hints: Hint[] = [];
  while (parser.accept("/*+")) {
    while (!parser.accept("*/")) {
      const name = parser.anyName();
      const args = parser.at("(")
        ? parser.parenthesized(() => (parser.at(")") ? [] : parser.list(() => parser.expression())))
        : [];
      hints.push({ name, args });
      parser.accept(",");
      parser.deepen();
    }
  }
  return hints;
}

function parseGroupBy(parser: Parser): Select["groupBy"] {
  if (parser.at("ALL") && !/^[^\w);]/.test(parser.peek(1).key) && parser.accept("ALL")) return "all";
  const items = parser.list(() => parseGrouping(parser));
  const first = parser.peek();
  const suffix = parser.accept("WITH")
    ? (parser.acceptOneOf("ROLLUP", "CUBE") ?? parser.unexpected("ROLLUP or CUBE"))
    : undefined;
  if (!suffix && !parser.at("GROUPING", "SETS")) return items;
  const keys = items.map((item) =>
    item.kind === "key"
      ? [item.value]
      : parser.fail("PARSE_SYNTAX_ERROR", "Only plain expressions may come before this.", parser.originOf(first)),
  );
  if (suffix) return [{ kind: suffix === "ROLLUP" ? "rollup" : "cube", members: keys }];
  return [{ ...parseSets(parser), over: keys.flat() }];
}

function parseGrouping(parser: Parser): Grouping {
  if (parser.at("GROUPING", "SETS")) return parseSets(parser);
  const keyword = parser.peek(1).key === "(" ? parser.acceptOneOf("ROLLUP", "CUBE") : undefined;
  if (parser.accept("(", ")")) return { kind: "sets", members: [[]] };
  if (keyword === undefined) return { kind: "key", value: parser.expression() };
  const members = parser.parenthesized(() =>
    parser.list(() =>
      parser.at("(", ")")
        ? parser.fail("INVALID_SQL_SYNTAX", `${keyword} cannot have an empty set.`)
        : parseSet(parser),
    ),
  );
  return { kind: keyword === "ROLLUP" ? "rollup" : "cube", members };
}

function parseSets(parser: Parser): Grouping & { kind: "sets" } {
  parser.expect("GROUPING", "SETS");
  const nests = (): boolean => parser.at("GROUPING", "SETS") || parser.at("ROLLUP", "(") || parser.at("CUBE", "(");
  return {
    kind: "sets",
    members: parser.parenthesized(() => parser.list(() => (nests() ? parseGrouping(parser) : parseSet(parser)))),
  };
}

/** `(a, b)`, `()` or `a`. */
function parseSet(parser: Parser): readonly Syntax[] {
  if (parser.accept("(", ")")) return [];
  const listed = parser.at("(");
  const value = parser.expression();
  return listed && value.kind === "call" && value.name === "struct" ? value.args : [value];
}
