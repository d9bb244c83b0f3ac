import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import { fileSystemFor } from "../../../base/files/file-system.js";
import type { Field } from "../../columns/data-type.js";
import { answeringTo } from "../../columns/name-matching.js";
import { batchToRows } from "../../columns/rows.js";
import type { Value } from "../../columns/value.js";
import { collectBatches, execute } from "../../dataframe/execution.js";
import type { Query, TableLayout } from "../../dataframe/query.js";
import { mergeOptions, type SourceOptions, splitPath } from "../../dataframe/source-options.js";
import { bound } from "../../dataframe/syntax.js";
import { assigned, type Given, matchedByName, withinLength } from "../../dataframe/verbs/assign.js";
import { formatNamed } from "../../formats/registry.js";
import { writeTable } from "../../formats/write-table.js";
import type { RelationColumn } from "../../planner/logical/relation.js";
import type { Insert } from "../../planner/syntax/statement.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { requireNoTableAt, stageDescription } from "./description.js";
import type { StoredTable } from "./stored-table.js";
import { forReading, forWriting, requireWritable } from "./table-options.js";

export interface Insertion extends Pick<Insert, "overwrite" | "columns"> {
  readonly query: Query;
  /** The PARTITION clause. A value is given as the query that selects it. */
  readonly partition?: readonly (readonly [name: string, value: Query | undefined])[];
  /** What a writer was told. */
  readonly layout?: TableLayout;
}

/** Checks the columns and their types, and gives the work that is left. */
export function prepareInsert(
  table: StoredTable,
  insertion: Insertion,
): (options: { signal: AbortSignal }) => Promise<void> {
  const { description, location: path } = table;
  const { format, schema, partitionBy } = description;
  formatNamed(format);
  requireWritable(description.options);
  if (description.location !== undefined) requireNoTableAt(description.location);
  const options = mergeOptions(
    forWriting(description.options),
    insertion.layout && ownOptions(table, insertion.layout),
  );
  const fixed = fixedColumns(table, insertion);
  const open = schema.filter((field) => !fixed.has(field));
  const found = sourcesOf(open, insertion, table);
  const matching = insertion.columns === "byName" ? "byName" : "byPosition";
  const rowsWith = (values: ReadonlyMap<string, Value>): Query => {
    const columns = schema.map((field) => {
      const own = found[open.indexOf(field)];
      const constant: Syntax = { kind: "literal", value: values.get(field.name) ?? null, type: field.type };
      const given: Given | undefined = fixed.has(field)
        ? [constant, field.type]
        : own && [bound(own), own.attribute.type];
      const limit = description.notes?.find((note) => note.column === field.name && note.maxLength !== undefined);
      const value = assigned(given, field, matching);
      return limit ? withinLength(value, field.name, limit.maxLength!, limit.isChar === true) : value;
    });
    return insertion.query.derive((child) => ({ kind: "select", child, columns }));
  };
  rowsWith(new Map());

  return async (action) => {
    const only = new Map<string, Value>();
    for (const [{ name }, value] of fixed) {
      const batches = await collectBatches(value, "partition", action);
      only.set(name, batches.flatMap((batch) => batchToRows(value.schema, batch))[0]![0]!);
    }
    const mode = insertion.overwrite ? "overwrite" : "append";
    await execute(rowsWith(only), "insert", action, ({ execution: { rdd }, signal }) =>
      writeTable(rdd, schema, {
        ...{ format, path, mode, options, partitionBy, only, signal },
        async beforeCommit(staging, replacesFolder) {
          table.requireUnchanged();
          return replacesFolder && path === table.folder ? [await stageDescription(staging, description)] : [];
        },
      }),
    );
  };
}

/** The options for this write alone. Whatever else a writer was told must be true of the table, or its rows would be misread. */
function ownOptions({ name, description, location }: StoredTable, layout: TableLayout): SourceOptions {
  const [path, options] = splitPath(layout.options);
  const keys = (names: readonly string[]): string | undefined => names.join(", ").toLowerCase() || undefined;
  const stored = (key: string): string | undefined =>
    Object.entries(description.options)
      .find(([other]) => other.toLowerCase() === key.toLowerCase())?.[1]
      ?.toString();
  const facts = [
    ["format", description.format, layout.format],
    ["partitioning", keys(description.partitionBy), keys(layout.partitionBy)],
    ["path", location, path && fileSystemFor(path).resolve(path)],
    ...Object.entries(forReading(options)).map(([key, value]) => [`option ${key}`, stored(key), String(value)]),
  ];
  const [what, own = "none", given] = facts.find(([, own, given]) => given !== undefined && given !== own) ?? [];
  if (what === undefined) return forWriting(options);
  const message = `For its ${what}, the table "${name}" has ${own}, not ${given}. Leave that out, and the table's own is used.`;
  throw new AnalysisError("INCOMPATIBLE_DATA_FOR_TABLE", message);
}

/** The partition columns that the PARTITION clause gives a value, each with the query of that value in its type. */
function fixedColumns(table: StoredTable, { partition = [] }: Insertion): Map<Field, Query> {
  const { schema, partitionBy } = table.description;
  const keys = schema.filter(({ name }) => partitionBy.includes(name));
  const fields = fieldsNamed(
    partition.map(([name]) => name),
    keys,
    `a partition column of "${table.name}"`,
  );
  const fixed = new Map<Field, Query>();
  for (const [i, [, value]] of partition.entries()) {
    if (value === undefined) continue;
    const cast: Syntax = { kind: "cast", child: bound(value.columns[0]!), type: fields[i]!.type, lenient: false };
    fixed.set(
      fields[i]!,
      value.derive((child) => ({ kind: "select", child, columns: [cast] })),
    );
  }
  return fixed;
}

/** For each of the table's columns that the query has to fill, the query's column. */
function sourcesOf(
  open: readonly Field[],
  { query, columns }: Insertion,
  { name }: StoredTable,
): (RelationColumn | undefined)[] {
  const own = query.columns;
  if (columns === "byName") return matchedByName(own, open, "byName", `The table "${name}"`);
  const targets = columns ? fieldsNamed(columns, open, `a column of "${name}" that the query can fill`) : open;
  if (own.length !== targets.length) {
    const wanted = targets.map((field) => field.name).join(", ");
    throw new AnalysisError(
      "INSERT_COLUMN_ARITY_MISMATCH",
      `The table "${name}" is given ${own.length} columns, but takes ${targets.length}: ${wanted}.`,
    );
  }
  return open.map((field) => own[targets.indexOf(field)]);
}

function fieldsNamed(names: readonly string[], among: readonly Field[], role: string): Field[] {
  const fields = names.map((name) => {
    const [field] = answeringTo(among, name);
    if (field) return field;
    const advice = didYouMean(
      name,
      among.map((other) => other.name),
    );
    throw new AnalysisError("UNRESOLVED_COLUMN", `"${name}" is not ${role}.${advice}`);
  });
  const repeated = fields.find((field, i) => fields.indexOf(field) < i);
  if (repeated) throw new AnalysisError("COLUMN_ALREADY_EXISTS", `INSERT names the column "${repeated.name}" twice.`);
  return fields;
}
