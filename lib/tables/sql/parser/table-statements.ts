import type { Field } from "../../columns/data-type.js";
import { field, NULL } from "../../columns/types.js";
import type { ColumnNote, CreateTable, Insert } from "../../planner/syntax/statement.js";
import type { ParsedPlan, Syntax } from "../../planner/syntax/tree.js";
import { parseColumnDefinitions, parseDataType } from "./data-type.js";
import { parseOptions } from "./options.js";
import type { Parser } from "./parser.js";
import { parseNames } from "./select-items.js";

/** A table's name, which may begin with those of Spark's default catalog and database. It then cannot mean a view. */
export function parseStoredName(parser: Parser): string {
  const parts = [parser.name()];
  while (parser.accept(".")) parts.push(parser.anyName());
  const name = parts.pop()!;
  if (parts.length === 0) return name;
  if (/^(spark_catalog\.)?default$/i.test(parts.join("."))) return `default.${name}`;
  return parser.unsupported("A name with a database", "Tables and views have plain names.");
}

/** What follows `CREATE [OR REPLACE] TABLE`. The clauses after USING may come in any order. */
export function parseCreateTable(parser: Parser, replace: boolean): CreateTable {
  const ifExists = replace ? "replace" : parser.accept("IF", "NOT", "EXISTS") ? "ignore" : "error";
  const name = parseStoredName(parser);
  if (parser.at("LIKE")) parser.unsupported("CREATE TABLE LIKE", "Write AS SELECT * FROM the other table LIMIT 0.");
  const hasColumns = parser.at("(") && !parser.atQuery(1);
  const notes = hasColumns ? notesAhead(parser) : [];
  const declared = hasColumns ? parseColumnDefinitions(parser) : undefined;
  const format = parser.accept("USING") ? parser.name().toLowerCase() : "parquet";

  const seen = new Set<string>();
  const clause = (...keys: string[]): boolean => !seen.has(keys[0]!) && parser.at(...keys) && !!seen.add(keys[0]!);
  const afterKeyword = (): string => (parser.next(), parser.string());
  let options: Record<string, string> = {};
  let partitions: (string | Field)[] = [];
  let [location, comment]: (string | undefined)[] = [];
  for (;;) {
    if (clause("OPTIONS")) options = parseOptions(parser);
    else if (clause("PARTITIONED", "BY")) partitions = parsePartitionColumns(parser, notes);
    else if (clause("LOCATION")) location = afterKeyword();
    else if (clause("COMMENT")) comment = afterKeyword();
    else break;
  }
  if (parser.at("CLUSTERED") || parser.at("CLUSTER")) parser.unsupported("Bucketing", "Use PARTITIONED BY.");
  if (parser.at("STORED") || parser.at("ROW")) parser.unsupported("A Hive table", "Name the format with USING.");
  if (parser.at("TBLPROPERTIES")) parser.unsupported("TBLPROPERTIES", "A format's options go in OPTIONS.");
  if (location !== undefined && Object.keys(options).some((key) => key.toLowerCase() === "path")) {
    parser.fail("INVALID_SQL_SYNTAX", "LOCATION and the option path say the same thing. Give one of them.");
  }

  const added = partitions.filter((column) => typeof column !== "string");
  const schema = declared || added.length > 0 ? [...(declared ?? []), ...added] : undefined;
  const hasQuery = parser.accept("AS") || parser.atQuery();
  if (hasQuery && schema) {
    parser.fail("INVALID_SQL_SYNTAX", "A table made AS SELECT takes its columns from the query. Do not list them.");
  }
  return {
    kind: "createTable",
    name,
    ifExists,
    schema,
    notes,
    format,
    options: location === undefined ? options : { ...options, path: location },
    partitionBy: partitions.map((column) => (typeof column === "string" ? column : column.name)),
    comment,
    query: hasQuery ? parser.query() : undefined,
  };
}

/** Looks through the column definitions that come next for what a schema does not keep. It takes no token. */
function notesAhead(parser: Parser): ColumnNote[] {
  const notes: ColumnNote[] = [];
  for (let at = 0, depth = 0, column = ""; at < parser.afterParentheses(0); at++) {
    const [token, next] = [parser.peek(at), parser.peek(at + 1)];
    if (token.kind === "symbol")
      for (const mark of token.key) depth += "<(".includes(mark) ? 1 : ">)".includes(mark) ? -1 : 0;
    if (depth !== 1) continue;
    if (token.key === "(" || token.key === ",") column = next.text;
    else if (token.key === "COMMENT" && next.kind === "string") notes.push({ column, comment: next.text });
    else if (/^(VARCHAR|CHAR|CHARACTER)$/.test(token.key) && next.key === "(") {
      notes.push({ column, maxLength: Number(parser.peek(at + 2).text), isChar: token.key !== "VARCHAR" });
    }
  }
  return notes;
}

/** Each is the name of a column, or a new column with its type, which may add to `notes`. */
function parsePartitionColumns(parser: Parser, notes: ColumnNote[]): (string | Field)[] {
  parser.expect("PARTITIONED", "BY");
  if (parser.at("(")) notes.push(...notesAhead(parser));
  const column = (): string | Field => {
    const name = parser.anyName();
    if (parser.at("(")) parser.unsupported("Partitioning by a function", "Store its value as a column.");
    return parser.at(",") || parser.at(")") ? name : field(name, parseDataType(parser));
  };
  return parser.parenthesized(() => parser.list(column));
}

/** What follows INSERT. */
export function parseInsert(parser: Parser): Insert {
  const overwrite = (parser.acceptOneOf("INTO", "OVERWRITE") ?? parser.unexpected("INTO or OVERWRITE")) === "OVERWRITE";
  if (parser.at("LOCAL", "DIRECTORY") || (parser.at("DIRECTORY") && parser.peek(1).kind === "string")) {
    parser.unsupported("INSERT OVERWRITE DIRECTORY", "Use df.write.");
  }
  parser.accept("TABLE");
  const name = parseStoredName(parser);
  const entry = (): [string, Syntax | undefined] => [parser.anyName(), parser.accept("=") ? parser.value() : undefined];
  const partition = parser.accept("PARTITION") ? parser.parenthesized(() => parser.list(entry)) : [];
  const isListed = parser.at("(") && !parser.atQuery(1);
  const columns = isListed ? parseNames(parser) : parser.accept("BY", "NAME") ? "byName" : undefined;
  return { kind: "insert", name, overwrite, partition, columns, query: withDefaults(parser.query()) };
}

/** No column has a default value, so DEFAULT in a list of VALUES is null. */
function withDefaults(query: ParsedPlan): ParsedPlan {
  const cell = (value: Syntax): Syntax =>
    value.kind === "name" && /^default$/i.test(value.parts.join("."))
      ? { kind: "literal", value: null, type: NULL }
      : value;
  return query.kind === "values" ? { ...query, rows: query.rows.map((row) => row.map(cell)) } : query;
}
