import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import type { Context } from "../../../core/rdd/context.js";
import { fromResolvedSplits } from "../../../core/rdd/primitives.js";
import { parseSchema } from "../../columns/ddl.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { field } from "../../columns/types.js";
import { type Decoded, flag, type GivenOptions, Options, text } from "../options.js";
import type { TableSource } from "../table-source.js";
import { addressOf, CONNECTION_OPTIONS } from "./address.js";
import { type Connection, READING, withConnection } from "./connection.js";
import { columnNamed, findRelation, parseTableName, qualified, type Relation, WITH_TREE } from "./names.js";
import { columnsOf, fingerprint, type SourceColumn } from "./read/columns.js";
import { conditionFor } from "./read/conditions.js";
import { columnRanges, type Ranges, tableRanges, WHOLE } from "./read/partitioning.js";
import { portionAlone, portionsInSnapshot } from "./read/portions.js";
import { scanPostgres } from "./read/read-task.js";
import { namesMonoid, warnOfRounding } from "./read/rounding.js";

const READ_OPTIONS = {
  ...CONNECTION_OPTIONS,
  query: text,
  partitionColumn: text,
  lowerBound: text,
  upperBound: text,
  customSchema: text,
  pushDownPredicate: flag,
};
type ReadOptions = Decoded<typeof READ_OPTIONS>;

/** With no `numPartitions`, a partition gets at least the first of these, and at most the second. */
const PARTITION_BYTES = { least: 4 * 1024 * 1024, most: 256 * 1024 * 1024 };

/** Looks at a table or a query now, for its columns and size. Each action then reads the rows as they are by then. */
export async function openPostgres(context: Context, given: GivenOptions): Promise<TableSource> {
  const options = decodeOptions(given);
  const address = addressOf(options);
  const label = subqueryOf(options) === undefined ? `the table ${options.dbtable}` : "a query";
  const { from, table, fields, columns, bytes, ranges, isUtf8 } = await withConnection(
    address,
    `read ${label}`,
    undefined,
    (connection) => inspect(connection, context, options),
  );
  const description = `postgresql ${address.display} ${table ? `${table.schema}.${table.name}` : "(query)"}`;
  const { maxConnections = Infinity, pushDownPredicate = true } = options;
  // One of the connections holds the snapshot. A single task needs none, and reads everything with one statement.
  const splits = maxConnections > 2 ? ranges : WHOLE;
  const rounded = context.tally(namesMonoid(), (names) => warnOfRounding(context, label, names));

  return {
    description,
    schema: columns.map(({ name, type }) => field(name, type)),
    sizeInBytes: bytes,
    hasSnapshots: true,
    scan({ columns: wanted, filters, limit, sharesSnapshot }) {
      const pushed = pushDownPredicate ? filters : [];
      const task = scanPostgres(
        {
          label,
          from,
          isNamed: table !== undefined,
          fingerprint: fingerprint(fields),
          columns: wanted.map((position) => columns[position]!),
          conditions: pushed.flatMap((filter) => conditionFor(filter, columns[filter.column]!, isUtf8) ?? []),
          limit,
        },
        rounded,
      );
      const needsSnapshot = splits.length > 1 || (sharesSnapshot === true && maxConnections > 2);
      const resolve = needsSnapshot ? portionsInSnapshot(context, address, from) : portionAlone(address);
      const rdd = fromResolvedSplits(context, description, [...splits.entries()], resolve, task);
      return splits.length > 1 && splits.length >= maxConnections ? rdd.coalesce(maxConnections - 1) : rdd;
    },
  };
}

function decodeOptions(given: GivenOptions): ReadOptions {
  const options = new Options("reading PostgreSQL", given);
  const decoded = options.decode(READ_OPTIONS);
  if ((decoded.dbtable === undefined) === (decoded.query === undefined)) {
    throw options.invalid("dbtable", 'or the option "query" must be given, and not both');
  }
  if (decoded.partitionColumn === undefined && (decoded.lowerBound ?? decoded.upperBound) !== undefined) {
    throw options.invalid("partitionColumn", "must be given along with its bounds");
  }
  return decoded;
}

/** The SQL to select from, if it is not a table. The line break ends a comment that the query may end in. */
function subqueryOf({ query, dbtable = "" }: ReadOptions): string | undefined {
  if (query !== undefined) return `(${query.replace(/[\s;]+$/, "")}\n) AS query`;
  if (!dbtable.trimStart().startsWith("(")) return undefined;
  return `(SELECT * FROM ${dbtable}\n) AS query`;
}

async function inspect(connection: Connection, context: Context, options: ReadOptions) {
  await connection.begin(READING);
  const subquery = subqueryOf(options);
  const table = subquery === undefined ? await requireTable(connection, options.dbtable!) : undefined;
  const from = subquery ?? qualified(table!);
  const fields = await connection.describe(`SELECT * FROM ${from}`);
  const columns = await columnsOf(connection, fields, options.customSchema ? parseSchema(options.customSchema) : []);
  const bytes = await sizeOf(connection, table);
  const ranges = await rangesOf(connection, context, options, { from, table, columns, bytes });
  const [encoding] = await connection.rows<{ server_encoding: string }>("SHOW server_encoding");
  await connection.run("COMMIT");
  return { from, table, fields, columns, bytes, ranges, isUtf8: encoding!.server_encoding === "UTF8" };
}

async function requireTable(connection: Connection, name: string): Promise<Relation> {
  const table = await findRelation(connection, parseTableName(name));
  if (table !== undefined) return table;
  const visible = await connection.rows<{ relname: string }>(
    `SELECT relname FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND pg_table_is_visible(oid)
     AND relnamespace <> 'pg_catalog'::regnamespace`,
  );
  const advice = /^\s*(select|with)\s/i.test(name)
    ? ' Give SQL as the option "query".'
    : didYouMean(
        name,
        visible.map(({ relname }) => relname),
      );
  throw new AnalysisError("TABLE_OR_VIEW_NOT_FOUND", `The database has no table or view named ${name}.${advice}`);
}

/** The bytes on disk, partitions included. The server's estimate for a view or a query can be wrong by any factor. */
async function sizeOf(connection: Connection, table: Relation | undefined): Promise<number> {
  if (table === undefined || !"rpm".includes(table.kind)) return Infinity;
  const [size] = await connection.rows<{ bytes: number }>(
    `${WITH_TREE} SELECT sum(pg_table_size(oid))::float8 AS bytes FROM tree`,
    [table.oid],
  );
  return size!.bytes;
}

async function rangesOf(
  connection: Connection,
  { defaultParallelism, conf }: Context,
  options: ReadOptions,
  {
    from,
    table,
    columns,
    bytes,
  }: { from: string; table: Relation | undefined; columns: SourceColumn[]; bytes: number },
): Promise<Ranges> {
  if (options.partitionColumn !== undefined) {
    const column =
      columns[
        columnNamed(
          options.partitionColumn,
          columns.map(({ name }) => name),
          "partitionColumn",
        )
      ]!;
    const zone = timeZoneNamed(conf.get("sql.session.timeZone"));
    return columnRanges(connection, from, column, options.numPartitions ?? defaultParallelism, options, zone);
  }
  if (table === undefined || bytes === Infinity) return WHOLE;
  const bySize = Math.max(Math.min(defaultParallelism, bytes / PARTITION_BYTES.least), bytes / PARTITION_BYTES.most);
  const count = options.numPartitions ?? Math.ceil(bySize);
  return count > 1 ? tableRanges(connection, table, columns, count) : WHOLE;
}
