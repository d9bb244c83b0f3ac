import type { CommonTable, ParsedPlan, Syntax } from "../../planner/syntax/tree.js";
import { parseFrom, parseTableName, parseValues } from "./from.js";
import type { Parser } from "./parser.js";
import { parseNames, parseSortKeys } from "./select-items.js";
import { parseSelect } from "./select.js";
import { parseWindowClause } from "./windows.js";

/** A caller that has read the WITH clause already passes its tables, and the token at which it began. */
export function parseQuery(parser: Parser, first = parser.peek(), tables = parseWith(parser)): ParsedPlan {
  const child = parseOrganization(parser, parseSetOperations(parser, ["UNION", "EXCEPT", "MINUS"]));
  if (parser.at("|>")) parser.unsupported("The pipe operator |>");
  if (parser.at("FETCH")) parser.unsupported("FETCH", "Use LIMIT.");
  return tables.length === 0 ? child : { kind: "with", tables, child, origin: parser.since(first) };
}

export function parseWith(parser: Parser): CommonTable[] {
  if (!parser.accept("WITH")) return [];
  const isRecursive = parser.atName(1) && parser.accept("RECURSIVE"); // A table may itself be called `recursive`.
  return parser.list(() => ({ ...parseCommonTable(parser), isRecursive }));
}

function parseCommonTable(parser: Parser): CommonTable {
  const origin = parser.originOf(parser.peek());
  const name = parser.name();
  const columns = parser.at("(") && !parser.atQuery(1) ? parseNames(parser) : undefined;
  parser.accept("AS");
  const query = parser.parenthesized(() => parser.query());
  return { name, origin, query: columns ? { kind: "alias", child: query, columns, origin } : query };
}

const OPERATORS = { UNION: "union", EXCEPT: "except", MINUS: "except", INTERSECT: "intersect" } as const;

/** INTERSECT binds more tightly than the others. */
function parseSetOperations(parser: Parser, keywords: readonly (keyof typeof OPERATORS)[]): ParsedPlan {
  const operand = (): ParsedPlan =>
    keywords.includes("INTERSECT") ? parseOperand(parser) : parseSetOperations(parser, ["INTERSECT"]);
  return parser.chain(() => {
    for (let left = operand(); ; parser.deepen()) {
      const origin = parser.originOf(parser.peek());
      const keyword = parser.acceptOneOf(...keywords);
      if (keyword === undefined) return left;
      const all = parser.acceptOneOf("ALL", "DISTINCT") === "ALL";
      if (parser.at("BY", "NAME")) parser.unsupported("BY NAME", "Use unionByName on DataFrames.");
      left = { kind: "setOperation", operator: OPERATORS[keyword], all, left, right: operand(), origin };
    }
  });
}

function parseOperand(parser: Parser): ParsedPlan {
  if (parser.at("SELECT")) return parseSelect(parser);
  if (parser.at("VALUES")) return parseValues(parser);
  if (parser.accept("TABLE")) return parseTableName(parser);
  if (parser.accept("FROM")) {
    const source = parseFrom(parser);
    return parser.at("SELECT")
      ? parseSelect(parser, source)
      : { kind: "select", child: source, columns: [{ kind: "star", qualifier: [] }] };
  }
  return parser.at("(") ? parser.parenthesized(() => parser.query()) : parser.unexpected("SELECT");
}

/** The clauses that arrange the rows of a whole query. */
function parseOrganization(parser: Parser, body: ParsedPlan): ParsedPlan {
  const expressions = (): Syntax[] => parser.list(() => parser.expression());
  const order = parser.accept("ORDER") ? (parser.expect("BY"), parseSortKeys(parser)) : undefined;
  const cluster = parser.accept("CLUSTER", "BY") ? expressions() : undefined;
  const keys = cluster ?? (parser.accept("DISTRIBUTE", "BY") ? expressions() : undefined);
  const local =
    cluster?.map((value) => ({ value, descending: false })) ??
    (parser.accept("SORT", "BY") ? parseSortKeys(parser) : undefined);
  if (order && (keys ?? local)) parser.unsupported("ORDER BY together with SORT BY, DISTRIBUTE BY or CLUSTER BY");

  // A global sort undoes whatever partitioning the hints of its select ask for.
  let plan = order ? withoutHints(body) : body;
  if (plan.kind === "select") plan = { ...plan, windows: [...(plan.windows ?? []), ...parseWindowClause(parser)] };
  if (keys) plan = { kind: "repartition", child: plan, keys, shuffle: true };
  if (order ?? local) plan = { kind: "sort", child: plan, keys: (order ?? local)!, global: order !== undefined };
  const count = parser.accept("LIMIT") && !parser.accept("ALL") ? parser.expression() : undefined;
  const offset = parser.accept("OFFSET") ? parser.expression() : undefined;
  return (count ?? offset) ? { kind: "limit", child: plan, count, offset } : plan;
}

const withoutHints = (plan: ParsedPlan): ParsedPlan => (plan.kind === "hint" ? withoutHints(plan.child) : plan);
