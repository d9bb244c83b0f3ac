import type { Origin } from "../../planner/logical/origin.js";
import type { Statement } from "../../planner/syntax/statement.js";
import type { ParsedPlan } from "../../planner/syntax/tree.js";
import { parseColumnDefinitions } from "./data-type.js";
import { parseTableName } from "./from.js";
import { UNSUPPORTED_STATEMENTS } from "./keywords.js";
import { parseOptions } from "./options.js";
import type { Parser } from "./parser.js";
import { parseQuery, parseWith } from "./query.js";
import { parseCreateTable, parseInsert, parseStoredName } from "./table-statements.js";

export function parseOneStatement(parser: Parser): Statement & { readonly origin: Origin } {
  const first = parser.peek();
  parser.positionalParameters = 0;
  return { ...parseBody(parser), origin: parser.since(first) };
}

const REWRITE = "Write the table again, with INSERT OVERWRITE or CREATE OR REPLACE TABLE.";

function parseBody(parser: Parser): Statement {
  if (parser.accept("CREATE")) return parseCreate(parser);
  if (parser.accept("DROP")) return parseDrop(parser);
  if (parser.accept("CACHE")) return parseCache(parser);
  if (parser.accept("CLEAR", "CACHE")) return { kind: "clearCache" };
  if (parser.accept("UNCACHE", "TABLE"))
    return { kind: "uncache", ifExists: parser.accept("IF", "EXISTS"), name: parseStoredName(parser) };
  if (parser.accept("EXPLAIN")) return parseExplain(parser);
  if (parser.acceptOneOf("DESCRIBE", "DESC")) return parseDescribe(parser);
  if (parser.accept("SHOW")) return parseShow(parser);
  if (parser.accept("SET")) return parseSet(parser);
  if (parser.accept("RESET")) return { kind: "reset", key: unquoted(restOfStatement(parser)) || undefined };
  if (parser.accept("TRUNCATE", "TABLE")) return { kind: "truncate", name: parseStoredName(parser) };
  if (parser.accept("REFRESH", "TABLE")) return { kind: "refresh", name: parseStoredName(parser) };
  const { key } = parser.peek();
  const advice = /^(ALTER|DELETE|MERGE|UPDATE)$/.test(key) ? REWRITE : "";
  if (UNSUPPORTED_STATEMENTS.has(key)) parser.unsupported(`The ${key} statement`, advice);
  return parseQueryOrInsert(parser);
}

/** A WITH clause may stand before an INSERT as well as before a query. */
function parseQueryOrInsert(parser: Parser): Statement {
  const first = parser.peek();
  const tables = parseWith(parser);
  if (!parser.accept("INSERT")) return { kind: "query", query: parseQuery(parser, first, tables) };
  const insert = parseInsert(parser);
  return { ...insert, query: { kind: "with", tables, child: insert.query } };
}

function parseViewName(parser: Parser): string {
  const name = parser.name();
  return parser.at(".") ? parser.unsupported("A name with a database", "Views have plain names.") : name;
}

function parseCreate(parser: Parser): Statement {
  const replace = parser.accept("OR", "REPLACE");
  if (parser.at("GLOBAL")) parser.unsupported("A GLOBAL view", "A view belongs to one session.");
  if (parser.accept("TABLE") || parser.accept("EXTERNAL", "TABLE")) return parseCreateTable(parser, replace);
  parser.acceptOneOf("TEMPORARY", "TEMP");
  if (parser.at("TABLE")) parser.unsupported("CREATE TEMPORARY TABLE", "Use CREATE TEMPORARY VIEW.");
  if (/^(FUNCTION|DATABASE|SCHEMA|NAMESPACE|INDEX|MATERIALIZED)$/.test(parser.peek().key)) {
    parser.unsupported(`CREATE ${parser.peek().key}`);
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

function parseDrop(parser: Parser): Statement {
  parser.acceptOneOf("TEMPORARY", "TEMP");
  const what = parser.accept("TABLE") ? "table" : "view";
  if (what === "view" && !parser.accept("VIEW")) {
    if (/^(FUNCTION|DATABASE|SCHEMA|NAMESPACE|INDEX)$/.test(parser.peek().key))
      parser.unsupported(`DROP ${parser.peek().key}`);
    parser.unexpected("TABLE or VIEW");
  }
  const [ifExists, name] = [parser.accept("IF", "EXISTS"), parseStoredName(parser)];
  parser.accept("PURGE"); // There is no trash to keep the files out of.
  return { kind: "drop", what, ifExists, name };
}

function parseCache(parser: Parser): Statement {
  const lazy = parser.accept("LAZY");
  parser.expect("TABLE");
  const name = parseStoredName(parser);
  const options = Object.entries(parseOptions(parser));
  const unknown = options.find(([key]) => key.toLowerCase() !== "storagelevel");
  if (unknown) parser.unsupported(`The option "${unknown[0]}" of CACHE TABLE`, "It takes only storageLevel.");
  const query = parser.accept("AS") || parser.atQuery() ? parser.query() : undefined;
  return { kind: "cache", name, lazy, storageLevel: options[0]?.[1].toUpperCase(), query };
}

const EXPLAIN_MODES = {
  EXTENDED: "extended",
  COST: "extended",
  CODEGEN: "codegen",
  FORMATTED: "simple",
  ANALYZE: "analyze",
} as const;

function parseExplain(parser: Parser): Statement {
  const mode = EXPLAIN_MODES[parser.acceptOneOf("EXTENDED", "COST", "CODEGEN", "FORMATTED", "ANALYZE") ?? "FORMATTED"];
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
  const isExtended = modifier("EXTENDED", "FORMATTED");
  const query: ParsedPlan = modifier("QUERY") || parser.atQuery() ? parser.query() : parseTableName(parser);
  return { kind: "describe", query, isExtended };
}

const LISTS = { TABLES: "tables", VIEWS: "views", FUNCTIONS: "functions" } as const;

function parseShow(parser: Parser): Statement {
  if (parser.accept("COLUMNS")) {
    if (!parser.acceptOneOf("FROM", "IN")) parser.unexpected("FROM");
    return { kind: "showColumns", query: parseTableName(parser) };
  }
  if (parser.accept("PARTITIONS")) return { kind: "showPartitions", name: parseStoredName(parser) };
  parser.accept("ALL");
  const list = parser.acceptOneOf("TABLES", "VIEWS", "FUNCTIONS");
  if (!list)
    parser.unsupported(
      `SHOW ${parser.peek().key}`.trim(),
      "There are SHOW TABLES, VIEWS, COLUMNS, PARTITIONS and FUNCTIONS.",
    );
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
