import { existsSync } from "node:fs";
import { sep } from "node:path";
import { AnalysisError, LinealError } from "../../../base/errors/lineal-error.js";
import { beginOutput, type SaveMode } from "../../../base/files/commit.js";
import { fileSystemFor, isLocal, isOnWeb } from "../../../base/files/file-system.js";
import { listWithFolders } from "../../../base/files/listing.js";
import { destinationOf } from "../../../base/files/local/swaps.js";
import type { Context } from "../../../core/rdd/context.js";
import type { Schema } from "../../columns/data-type.js";
import { declaredSchema } from "../../columns/marks.js";
import { execute } from "../../dataframe/execution.js";
import { Query, type QueryHost, type TableLayout } from "../../dataframe/query.js";
import { isDatabase, mergeOptions, splitPath } from "../../dataframe/source-options.js";
import { bound } from "../../dataframe/syntax.js";
import { asDeclared } from "../../dataframe/verbs/as-declared.js";
import { withNullableFields } from "../../dataframe/verbs/assign.js";
import { columnsNamed } from "../../dataframe/verbs/columns.js";
import { openTable } from "../../formats/open-table.js";
import { Options } from "../../formats/options.js";
import { formatNamed } from "../../formats/registry.js";
import { partitionPairs } from "../../formats/table/partition-names.js";
import { TABLE_READ_OPTIONS } from "../../formats/table/shared-options.js";
import { writeTable } from "../../formats/write-table.js";
import { rowsRelation } from "../../planner/analysis/relations.js";
import { type Description, requireNoTableAt, stageDescription } from "./description.js";
import { forReading, forWriting, requireWritable } from "./table-options.js";

/** A table to make: from a query, from a list of columns, or with neither from the files at its location. */
export interface NewTable extends TableLayout {
  readonly query?: Query | undefined;
  readonly schema?: Schema | undefined;
  readonly comment?: string | undefined;
  readonly notes?: Description["notes"];
  /** Whether it takes the place of a table of that name, and of the files at its location if it has a query. */
  readonly replaces: boolean;
}

type Signalled = { readonly signal: AbortSignal };

/** Checks what can be checked without a look at any file, and gives the work that is left. */
export function prepareCreate(
  host: QueryHost,
  folder: string,
  table: NewTable,
  exists: boolean,
): (options: Signalled) => Promise<void> {
  const { context } = host;
  const { format = "parquet", query, schema, comment, notes } = table;
  if (isDatabase(format)) {
    const advice = "Its description would hold the password. Use CREATE TEMPORARY VIEW ... USING jdbc.";
    throw new AnalysisError("UNSUPPORTED_FEATURE", `A stored table cannot be USING jdbc. ${advice}`);
  }
  const [path, options] = splitPath(table.options);
  const location = path === undefined ? undefined : locationOf(path, folder);
  if (location === undefined || query || format !== "delta") formatNamed(format);
  const mode = exists ? "overwrite" : "error";
  if (!exists && existsSync(folder)) {
    const message = `The table's folder, ${folder}, exists already and is no table. Move it, or choose another name.`;
    throw new AnalysisError("LOCATION_ALREADY_EXISTS", message);
  }
  const describe = (rows: Query, partitionBy: readonly string[]): [Description, Query] => {
    const [arranged, keys] = withPartitionsLast(asDeclared(rows), partitionBy);
    const columns = declaredSchema(arranged.schema).map(({ name, type, nullable }) => ({
      name,
      type: withNullableFields(type),
      nullable: nullable || schema === undefined,
    }));
    return [{ format, schema: columns, partitionBy: keys, options, location, comment, notes }, arranged];
  };
  const noRows = (columns: Schema): Query => Query.of(host, rowsRelation(columns, []));

  const given = query ?? (schema && noRows(schema));
  if (given === undefined) {
    if (location === undefined) {
      throw new AnalysisError("CANNOT_INFER_SCHEMA", "A table needs a list of columns, a query or a LOCATION.");
    }
    return async () => {
      const found = await openTable(context, { format, paths: location, options: forReading(options) });
      const [description] = describe(noRows(found.schema), await partitionColumnsAt(location));
      await commitDescription(folder, mode, description);
    };
  }

  const [description, rows] = describe(given, table.partitionBy);
  return async (action) => {
    await checkReadOptions(context, description);
    if (query || location === undefined) requireWritable(options);
    if (location === undefined) {
      return writeRows(rows, description, folder, mode, action).catch((error: unknown) => {
        if (!(error instanceof LinealError && error.code === "PATH_EXISTS")) throw error;
        throw new AnalysisError("TABLE_OR_VIEW_ALREADY_EXISTS", `Another session has made ${folder} meanwhile.`);
      });
    }
    if (query) requireNoTableAt(location);
    const isFree = await holdsNoFiles(location);
    if (query)
      await writeRows(rows, description, location, table.replaces ? "overwrite" : isFree ? "append" : "error", action);
    else if (isFree) await writeRows(rows, description, location, "append", action);
    await commitDescription(folder, mode, description);
  };
}

/** An overwrite of the rows must not take the description with it, nor the other way round. */
function locationOf(path: string, folder: string): string {
  const location = fileSystemFor(path).resolve(path);
  if (!isLocal(location)) return location;
  const [rows, own] = [location, folder].map((each) => destinationOf(each).replace(/[\\/]?$/, sep)) as [string, string];
  if (!rows.startsWith(own) && !own.startsWith(rows)) return location;
  throw new AnalysisError(
    "INVALID_LOCATION",
    `The location ${location} overlaps the table's own folder, ${folder}. Choose another, or give none.`,
  );
}

/** As in Spark, the partition columns move to the end. Also gives their names as the query spells them. */
function withPartitionsLast(query: Query, names: readonly string[]): [Query, string[]] {
  const spelled = query.columns.map(({ name }) => name.toLowerCase());
  const repeated = [spelled, names.map((name) => name.toLowerCase())].flatMap((list) =>
    list.filter((name, i) => list.indexOf(name) < i),
  );
  if (repeated[0] !== undefined) {
    throw new AnalysisError("COLUMN_ALREADY_EXISTS", `A table cannot have "${repeated[0]}" twice. Rename or drop one.`);
  }
  const keys = names.map((name) => columnsNamed(query, name)[0]!);
  const columns = [...query.columns.filter((column) => !keys.includes(column)), ...keys].map(bound);
  return [query.derive((child) => ({ kind: "select", child, columns })), keys.map(({ name }) => name)];
}

/** A wrong option would otherwise show only when the table is read. */
async function checkReadOptions(
  context: Context,
  { format, options: given, schema, partitionBy }: Description,
): Promise<void> {
  if (format === "delta") return;
  const [, options] = new Options(`a table of ${format}`, forReading(given)).take(TABLE_READ_OPTIONS);
  const [stored, timeZone] = [
    schema.slice(0, schema.length - partitionBy.length),
    context.conf.get("sql.session.timeZone"),
  ];
  if (stored.length > 0)
    await formatNamed(format).open({ context, files: [], options, schema: stored, timeZone, partitions: [] });
}

async function holdsNoFiles(location: string): Promise<boolean> {
  if (isOnWeb(location)) return false;
  const found = await fileSystemFor(location).stat(location);
  if (found === undefined) return !/[*?[{]/.test(location); // A glob names files, and is no place to make a folder.
  return found === "folder" && (await listWithFolders(location)).length === 0;
}

async function partitionColumnsAt(location: string): Promise<string[]> {
  const [first] = await listWithFolders(location);
  return partitionPairs(first?.folders ?? []).map(([name]) => name);
}

function writeRows(
  rows: Query,
  description: Description,
  path: string,
  mode: SaveMode,
  action: Signalled,
): Promise<void> {
  const { format, schema, partitionBy, location } = description;
  const options = mergeOptions(forWriting(description.options), { partitionOverwriteMode: "static" });
  return execute(rows, "saveAsTable", action, ({ execution: { rdd }, signal }) =>
    writeTable(rdd, schema, {
      ...{ format, path, mode, options, partitionBy, signal },
      beforeCommit: async (staging) => (location === undefined ? [await stageDescription(staging, description)] : []),
    }),
  );
}

async function commitDescription(folder: string, mode: "error" | "overwrite", description: Description): Promise<void> {
  const job = (await beginOutput(folder, mode))!;
  try {
    await job.commit([await stageDescription(job.staging, description)]);
  } catch (error) {
    await job.abort();
    throw error;
  }
}
