import { AnalysisError } from "../../base/errors/lineal-error.js";
import { StorageLevel } from "../../core/storage/storage-level.js";
import { count } from "../dataframe/actions/collect.js";
import { explainAnalyze, explainString } from "../dataframe/actions/explain.js";
import { choice, text } from "../dataframe/arguments.js";
import { valueSyntax } from "../dataframe/column.js";
import type { Command } from "../dataframe/commands.js";
import { invalidArgument } from "../dataframe/invalid-argument.js";
import { Later } from "../dataframe/later.js";
import { openSource } from "../dataframe/open-source.js";
import { Query } from "../dataframe/query.js";
import { rowShapeOf } from "../dataframe/schema/specification.js";
import type { Environment } from "../planner/analysis/environment.js";
import type { Statement } from "../planner/syntax/statement.js";
import type { ParsedPlan, Syntax } from "../planner/syntax/tree.js";
import { describe, describeFunction, listing, reset, settings, show, showPartitions } from "./listings.js";
import { parseStatement } from "./parser/parse.js";
import type { IfExists, SqlState } from "./sql-state.js";
import type { ViewLookup } from "./views.js";

type Parameters = Environment["parameters"];

export function runSql(state: SqlState, source: unknown, given: unknown): Query {
  const parameters = parametersOf(given);
  const textOf = (name: string): string | undefined => {
    const value = parameters && "get" in parameters ? parameters.get(name) : undefined;
    return value?.kind === "literal" && typeof value.value === "string" ? value.value : undefined;
  };
  const sql = text(source, "sql", "SQL text");
  const statement = parseStatement(sql, textOf);
  const query = runStatement(state, statement, parameters);
  // Other statements may hold options, such as a password.
  if (statement.kind === "query" || statement.kind === "explain") query.text = sql;
  return query;
}

function parametersOf(given: unknown): Parameters {
  if (given === undefined) return undefined;
  if (typeof given !== "object" || given === null)
    throw invalidArgument("sql", "its parameters as an array or an object", given);
  const constant = (value: unknown, key: string | number): Syntax => {
    if (value !== undefined) return valueSyntax(value);
    throw invalidArgument("sql", `a value for parameter ${key}`, value, " For SQL's NULL, give null.");
  };
  if (Array.isArray(given)) return Array.from(given, (value, index) => constant(value, index + 1));
  return new Map(Object.entries(given).map(([name, value]) => [name, constant(value, name)]));
}

/** A command takes effect now, and its result has no columns. A change to a table begins now, and an action on its result waits for it. */
function runStatement(state: SqlState, statement: Statement, parameters: Parameters): Query {
  const { timeZone } = state.environment(); // A view keeps it, even when it is analysed again.
  const analyse = (plan: ParsedPlan, lookup?: ViewLookup): Query =>
    new Query(state, () => plan, { ...state.environment(lookup), timeZone, parameters });
  const createView = (name: string, plan: ParsedPlan, ifExists: IfExists): void =>
    state.defineView(name, (lookup) => analyse(plan, lookup), ifExists);
  const done = (awaited?: () => unknown): Query => listing(state, [], () => (awaited?.(), []));
  const resultOf = (command: Command): Query => {
    const ended = new Later("a statement that is still running", (options) => command.result(options));
    return done(() => ended.value);
  };

  switch (statement.kind) {
    case "query":
      return analyse(statement.query);
    case "createView": {
      createView(statement.name, statement.query, statement.ifExists);
      const view = state.view(statement.name);
      return done(() => view.plan);
    }
    case "createSourceView": {
      const { name, format, options, schema, ifExists } = statement;
      const shape = schema && rowShapeOf(schema, "CREATE VIEW");
      const source = new Later(`the source of "${name}"`, () =>
        openSource(state, { format, paths: [], options, shape }),
      );
      state.createView(name, new Query(state, () => source.value.plan), ifExists);
      const view = state.view(name);
      return done(() => view.plan);
    }
    case "drop": {
      const { name, what, ifExists } = statement;
      if (state.dropView(name)) return done();
      if (what === "table") return resultOf(state.tables.drop(name, ifExists));
      if (!state.has(name) && ifExists) return done();
      state.view(name);
      throw new AnalysisError("WRONG_COMMAND_FOR_OBJECT_TYPE", `"${name}" is a table, not a view. Use DROP TABLE.`);
    }
    case "createTable": {
      const query = statement.query && analyse(statement.query);
      return resultOf(state.tables.create(statement.name, { ...statement, query }, statement.ifExists));
    }
    case "insert": {
      const select = (value: Syntax): Query =>
        analyse({ kind: "select", child: { kind: "values", rows: [[]] }, columns: [value] });
      const partition = statement.partition.map(([name, value]) => [name, value && select(value)] as const);
      return resultOf(
        state.tables.insert(statement.name, { ...statement, partition, query: analyse(statement.query) }),
      );
    }
    case "truncate":
      return resultOf(state.tables.truncate(statement.name));
    case "refresh":
      state.refresh(statement.name);
      return done();
    case "showPartitions":
      return showPartitions(state, statement.name);
    case "cache": {
      const level = choice(statement.storageLevel ?? StorageLevel.MEMORY_AND_DISK, StorageLevel, "a storage level");
      if (statement.query) createView(statement.name, statement.query, "error");
      const view = state.view(statement.name);
      state.cache.add(view, level);
      const filled = new Later("CACHE TABLE", (options) => count(view, options));
      return done(() => statement.lazy || filled.value);
    }
    case "uncache":
      if (state.has(statement.name) || !statement.ifExists) state.cache.remove(state.view(statement.name));
      return done();
    case "clearCache":
      state.cache.clear();
      return done();
    case "explain": {
      const [query, { mode }] = [analyse(statement.query), statement];
      const analyzed = new Later("EXPLAIN ANALYZE", (options) => explainAnalyze(query, options));
      return listing(state, ["plan"], () => [[mode === "analyze" ? analyzed.value : explainString(query, mode)]]);
    }
    case "describe": {
      const query = analyse(statement.query);
      const isNamed = statement.query.kind === "table" && !state.hasView(statement.query.name.join("."));
      return describe(state, query, () => (isNamed ? state.tables.tableOf(query) : undefined), statement.isExtended);
    }
    case "showColumns": {
      const query = analyse(statement.query);
      return listing(state, ["col_name"], () => query.schema.map((field) => [field.name]));
    }
    case "describeFunction":
      return describeFunction(state, statement.name);
    case "show":
      return show(state, statement.what, statement.pattern);
    case "set":
      return settings(state, statement.key, statement.value);
    case "reset":
      reset(state, statement.key);
      return done();
  }
}
