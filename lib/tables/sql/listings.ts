// The statements whose answer is a small table of text about the session.
import type { ConfigKey } from "../../base/config/configuration.js";
import { AnalysisError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import { listWithFolders } from "../../base/files/listing.js";
import type { Field } from "../columns/data-type.js";
import { typeName } from "../columns/type-names.js";
import { BOOLEAN, field, STRING } from "../columns/types.js";
import type { Value } from "../columns/value.js";
import { Later } from "../dataframe/later.js";
import { Query } from "../dataframe/query.js";
import { namedTypes } from "../dataframe/schema/text.js";
import { rowsRelation } from "../planner/analysis/relations.js";
import { builtInFunctions } from "./built-in-functions.js";
import type { SqlState } from "./sql-state.js";
import type { StoredTable } from "./warehouse/stored-table.js";

export function listing(state: SqlState, columns: readonly (string | Field)[], rows: () => Value[][]): Query {
  const schema = columns.map((column) => (typeof column === "string" ? field(column, STRING) : column));
  return new Query(state, () => ({ kind: "analyzed", relation: rowsRelation(schema, rows()) }));
}

export const allFunctionNames = (state: SqlState): string[] =>
  [...new Set([...builtInFunctions.keys(), ...state.functionNames])].sort();

/** `*` stands for any text, and `|` separates alternatives. Matching piece by piece never backtracks. */
function matches(name: string, pattern = "*"): boolean {
  return pattern
    .toLowerCase()
    .split("|")
    .some((alternative) => {
      const [head = "", ...pieces] = alternative.trim().split("*");
      const [text, tail] = [name.toLowerCase(), pieces.pop()];
      if (tail === undefined) return text === head;
      let at = text.startsWith(head) ? head.length : Infinity;
      for (const piece of pieces) at = text.includes(piece, at) ? text.indexOf(piece, at) + piece.length : Infinity;
      return at + tail.length <= text.length && text.endsWith(tail);
    });
}

export function show(state: SqlState, what: "tables" | "views" | "functions", pattern: string | undefined): Query {
  const matching = (names: readonly string[]): string[] => names.filter((name) => matches(name, pattern));
  if (what === "functions")
    return listing(state, ["function"], () => matching(allFunctionNames(state)).map((name) => [name]));
  const tables = matching(what === "tables" ? state.tables.names : []).map((name) => ["default", name, false]);
  const views = matching(state.viewNames).map((name) => ["", name, true]);
  const columns = ["namespace", what === "tables" ? "tableName" : "viewName", field("isTemporary", BOOLEAN)];
  return listing(state, columns, () => [...tables, ...views]);
}

/** The columns of a query. For a stored table, Spark's further sections follow. */
export function describe(
  state: SqlState,
  query: Query,
  stored: () => StoredTable | undefined,
  isExtended: boolean,
): Query {
  return listing(state, ["col_name", "data_type", "comment"], () => {
    const table = stored();
    const rows = namedTypes(query.schema).map(([name, type]): Value[] => {
      const notes = table?.description.notes?.filter(({ column }) => column === name) ?? [];
      const limit = notes.find(({ maxLength }) => maxLength !== undefined);
      return [
        name,
        limit ? `${limit.isChar ? "char" : "varchar"}(${limit.maxLength})` : type,
        notes.find(({ comment }) => comment)?.comment ?? null,
      ];
    });
    if (table === undefined) return rows;
    const { format, partitionBy, options, location, comment } = table.description;
    const keys = rows.slice(rows.length - partitionBy.length);
    if (keys.length > 0)
      rows.push(["# Partition Information", "", ""], ["# col_name", "data_type", "comment"], ...keys);
    if (!isExtended) return rows;
    const details = Object.entries({
      "": "",
      "# Detailed Table Information": "",
      Table: table.name,
      Type: location === undefined ? "MANAGED" : "EXTERNAL",
      Provider: format,
      ...(comment !== undefined && { Comment: comment }),
      Location: table.location,
      "Storage Properties": `[${Object.entries(options)
        .map((pair) => pair.join("="))
        .join(", ")}]`,
    });
    return [...rows, ...details.map((pair) => [...pair, ""])];
  });
}

/** The folders of a table's partitions, such as `year=2024/month=1`. */
export function showPartitions(state: SqlState, name: string): Query {
  const query = state.view(name);
  const folders = new Later("the table's folders", async (options) => {
    await query.ready(options);
    const table = state.hasView(name) ? undefined : state.tables.tableOf(query);
    if (!table?.description.partitionBy.length) {
      throw new AnalysisError("INVALID_PARTITION_OPERATION", `"${name}" is not a partitioned table.`);
    }
    const paths = (await listWithFolders(table.location)).map(({ folders }) => folders.join("/"));
    return [...new Set(paths)].filter((path) => path !== "").sort();
  });
  return listing(state, ["partition"], () => folders.value.map((path) => [path]));
}

export function describeFunction(state: SqlState, name: string): Query {
  const registered = state.environment().catalog.userFunction(name);
  const usage = registered
    ? `A registered function that returns ${typeName(registered.type)}.`
    : builtInFunctions.get(name.toLowerCase());
  if (usage === undefined) {
    throw new AnalysisError(
      "UNRESOLVED_ROUTINE",
      `There is no function "${name}".${didYouMean(name, allFunctionNames(state))}`,
    );
  }
  return listing(state, ["function_desc"], () => [[`Function: ${name}`], [`Usage: ${usage}`]]);
}

// The configuration checks its keys at run time, so the casts below are safe.

/** Changes a setting if there is a value, and lists that setting, or all of them. */
export function settings(state: SqlState, key: string | undefined, value: string | undefined): Query {
  const { conf } = state.context;
  if (key !== undefined && /\.(ansi|legacy)\./.test(key)) return fixedSetting(state, key, value);
  if (key !== undefined && value !== undefined) conf.set(key as ConfigKey, value);
  const shown = key === undefined ? Object.keys(conf.getAll()).sort() : [key];
  const rows = shown.map((name) => [name, value ?? String(conf.get(name as ConfigKey) ?? "<undefined>")]);
  return listing(state, ["key", "value"], () => rows);
}

/** A script from Spark may ask for ANSI mode, which is all there is, but for no other dialect. */
function fixedSetting(state: SqlState, key: string, value = "true"): Query {
  if (key.endsWith("sql.ansi.enabled") && value.toLowerCase() === "true")
    return listing(state, ["key", "value"], () => [[key, value]]);
  throw new AnalysisError(
    "UNSUPPORTED_FEATURE",
    `Setting ${key} is not supported. ANSI mode is always on, and there are no legacy options.`,
  );
}

/** Restores the default of one setting, or of every SQL setting. */
export function reset({ context: { conf } }: SqlState, key: string | undefined): void {
  const keys = key === undefined ? Object.keys(conf.getAll()).filter((name) => name.startsWith("sql.")) : [key];
  for (const name of keys) conf.unset(name as ConfigKey);
}
