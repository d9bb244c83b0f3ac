import type { Origin } from "../../planner/logical/origin.js";
import type { Statement } from "../../planner/syntax/statement.js";
import type { ParsedPlan } from "../../planner/syntax/tree.js";
import { parseColumnDefinitions } from "./data-type.js";
import { parseTableName } from "./from.js";
import { UNSUPPORTED_STATEMENTS } from "./keywords.js";
import type { Parser } from "./parser.js";

export function parseOneStatement(parser: Parser): Statement & { readonly origin: Origin } {
  const first = parser.peek();
  parser.positionalParameters = 0;
  return { ...parseBody(parser), origin: parser.since(first) };
}

function parseBody(parser: Parser): Statement {
  if (parser.accept("CREATE")) return parseCreate(parser);
  if (parser.accept("DROP")) return parseDrop(parser);
  if (parser.accept("CACHE")) return parseCache(parser);
  if (parser.accept("CLEAR", "CACHE")) return { kind: "clearCache" };
  if (parser.accept("UNCACHE", "TABLE"))
    return { kind: "uncache", ifExists: parser.accept("IF", "EXISTS"), name: parseViewName(parser) };
  if (parser.accept("EXPLAIN")) return parseExplain(parser);
  if (parser.acceptOneOf("DESCRIBE", "DESC")) return parseDescribe(parser);
  if (parser.accept("SHOW")) return parseShow(parser);
  if (parser.accept("SET")) return parseSet(parser);
  if (parser.accept("RESET")) return { kind: "reset", key: unquoted(restOfStatement(parser)) || undefined };
  const { key } = parser.peek();
  if (UNSUPPORTED_STATEMENTS.has(key)) parser.unsupported(`The ${key} statement`, ONLY_VIEWS);
  return { kind: "query", query: parser.query() };
}

const ONLY_VIEWS = "The catalog holds temporary views, and df.write stores data.";

function parseViewName(parser: Parser): string {
  const name = parser.name();
  return parser.at(".") ? parser.unsupported("A name with a database", "Views have plain names.") : name;
}

function parseCreate(parser: Parser): Statement {
  const replace = parser.accept("OR", "REPLACE");
  if (parser.at("GLOBAL")) parser.unsupported("A GLOBAL view", "A view belongs to one session.");
  parser.acceptOneOf("TEMPORARY", "TEMP");
  if (/^(TABLE|EXTERNAL|FUNCTION|DATABASE|SCHEMA|NAMESPACE|INDEX|MATERIALIZED)$/.test(parser.peek().key)) {
    parser.unsupported(`CREATE ${parser.peek().key}`, ONLY_VIEWS);
  }
  parser.expect("VIEW");
  const ifExists = replace ? "replace" : parser.accept("IF", "NOT", "EXISTS") ? "ignore" : "error";
  const first = parser.peek();
  const name = parseViewName(parser);
  if (parser.peek(parser.at("(") ? parser.afterParentheses(0) : 0).key === "USING") {
    const schema = parser.at("(") ? parseColumnDefinitions(parser) : undefined;
    parser.expect("USING");
    return { kind: "createSourceView", name, ifExists, schema, format: parser.name(), options: parseOptions(parser) };
  }
  const commented = <T>(item: T): T => (parser.accept("COMMENT") && parser.string(), item);
  const columns = parser.at("(")
    ? parser.parenthesized(() => parser.list(() => commented(parser.anyName())))
    : undefined;
  const origin = commented(parser.since(first));
  parser.expect("AS");
  const child = parser.query();
  return { kind: "createView", name, ifExists, query: columns ? { kind: "alias", child, columns, origin } : child };
}

/** `OPTIONS (key 'value', key = 1)`. */
function parseOptions(parser: Parser): Record<string, string> {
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

function parseDrop(parser: Parser): Statement {
  parser.acceptOneOf("TEMPORARY", "TEMP");
  if (!parser.acceptOneOf("VIEW", "TABLE")) {
    if (/^(FUNCTION|DATABASE|SCHEMA|NAMESPACE|INDEX)$/.test(parser.peek().key))
      parser.unsupported(`DROP ${parser.peek().key}`);
    parser.unexpected("VIEW");
  }
  return { kind: "dropView", ifExists: parser.accept("IF", "EXISTS"), name: parseViewName(parser) };
}

function parseCache(parser: Parser): Statement {
  const lazy = parser.accept("LAZY");
  parser.expect("TABLE");
  const name = parseViewName(parser);
  const options = Object.entries(parseOptions(parser));
  const unknown = options.find(([key]) => key.toLowerCase() !== "storagelevel");
  if (unknown) parser.unsupported(`The option "${unknown[0]}" of CACHE TABLE`, "It takes only storageLevel.");
  const query = parser.accept("AS") || parser.atQuery() ? parser.query() : undefined;
  return { kind: "cache", name, lazy, storageLevel: options[0]?.[1].toUpperCase(), query };
}

const EXPLAIN_MODES = { EXTENDED: "extended", COST: "extended", CODEGEN: "codegen", FORMATTED: "simple" } as const;

function parseExplain(parser: Parser): Statement {
  const mode = EXPLAIN_MODES[parser.acceptOneOf("EXTENDED", "COST", "CODEGEN", "FORMATTED") ?? "FORMATTED"];
  if (parser.at("ANALYZE")) parser.unsupported("EXPLAIN ANALYZE", "Call explain(true) after an action.");
  return { kind: "explain", mode, query: parser.query() };
}

const atEnd = (parser: Parser, ahead = 0): boolean =>
  parser.peek(ahead).kind === "end" || parser.peek(ahead).key === ";";

function parseDescribe(parser: Parser): Statement {
  const modifier = (...keys: string[]): boolean => !atEnd(parser, 1) && parser.acceptOneOf(...keys) !== undefined;
  if (modifier("FUNCTION")) {
    modifier("EXTENDED");
    return { kind: "describeFunction", name: atEnd(parser) ? parser.name() : parser.next().text };
  }
  modifier("TABLE");
  modifier("EXTENDED", "FORMATTED");
  const query: ParsedPlan = modifier("QUERY") || parser.atQuery() ? parser.query() : parseTableName(parser);
  return { kind: "describe", query };
}

const LISTS = { TABLES: "tables", VIEWS: "views", FUNCTIONS: "functions" } as const;

function parseShow(parser: Parser): Statement {
  if (parser.accept("COLUMNS")) {
    if (!parser.acceptOneOf("FROM", "IN")) parser.unexpected("FROM");
    return { kind: "showColumns", query: parseTableName(parser) };
  }
  parser.accept("ALL");
  const list = parser.acceptOneOf("TABLES", "VIEWS", "FUNCTIONS");
  if (!list)
    parser.unsupported(`SHOW ${parser.peek().key}`.trim(), "There are SHOW TABLES, VIEWS, COLUMNS and FUNCTIONS.");
  return {
    kind: "show",
    what: LISTS[list],
    pattern: parser.accept("LIKE") || !atEnd(parser) ? parser.string() : undefined,
  };
}

function parseSet(parser: Parser): Statement {
  if (parser.accept("TIME", "ZONE")) {
    const value = parser.accept("LOCAL") ? Intl.DateTimeFormat().resolvedOptions().timeZone : parser.string();
    return { kind: "set", key: "sql.session.timeZone", value };
  }
  if (parser.at("VAR") || parser.at("VARIABLE")) parser.unsupported("SET VARIABLE", "Pass parameters to session.sql.");
  const [key, ...value] = restOfStatement(parser).split("=") as [string, ...string[]];
  if (value.length > 0) return { kind: "set", key: unquoted(key), value: unquoted(value.join("=")) };
  return { kind: "set", key: key === "" || key === "-v" ? undefined : unquoted(key) };
}

/** Settings are not SQL, so they are taken as they were written. */
function restOfStatement(parser: Parser): string {
  const first = parser.peek();
  while (!atEnd(parser)) parser.next();
  const { start, end } = parser.since(first);
  return parser.text.slice(start, end);
}

const unquoted = (text: string): string => text.trim().replace(/^(['"`])(.*)\1$/s, "$2");
