import { AnalysisError, LinealError } from "../../../base/errors/lineal-error.js";
import type { SaveMode } from "../../../base/files/contract.js";
import type { Context } from "../../../core/rdd/context.js";
import { runPartitions, transform } from "../../../core/rdd/primitives.js";
import type { RDD } from "../../../core/rdd/rdd.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import { type Decoded, flag, type GivenOptions, Options, text } from "../options.js";
import { addressOf, CONNECTION_OPTIONS } from "./address.js";
import { type Connection, withConnection } from "./connection.js";
import { columnNamed, parseTableName, qualified } from "./names.js";
import { sqlTypeOf } from "./wire-types.js";
import { type Batch, claimBatch } from "./write/batch-log.js";
import { commit } from "./write/commit.js";
import { type Destination, planFor, stagedSchema } from "./write/plan.js";
import { publish } from "./write/publish.js";
import { createStaging, dropAbandoned, dropStaging, sealStaging } from "./write/staging.js";
import { type PostgresOutput, stagePartition } from "./write/write-task.js";

const WRITE_OPTIONS = { ...CONNECTION_OPTIONS, truncate: flag, stagingSchema: text };

/** A server allows 100 connections unless it is told otherwise, and other clients need theirs. */
const DEFAULT_CONNECTIONS = 16;

export interface PostgresDestination {
  readonly mode: SaveMode;
  /** Makes an append an upsert. */
  readonly keys?: readonly string[];
  readonly options: GivenOptions;
  readonly signal?: AbortSignal;
  /** Makes the write do nothing if the database has had this batch of a streaming query. */
  readonly once?: Batch;
}

/**
 * Writes a table, all or nothing: tasks COPY into a staging table, and one transaction publishes it. The driver holds
 * no connection while they run.
 */
export async function writePostgres(batches: RDD<ColumnBatch>, schema: Schema, to: PostgresDestination): Promise<void> {
  const { context } = batches;
  const { signal, once } = to;
  const { options, purpose, destination } = decode(context, schema, to);
  const output = await withConnection(addressOf(options), purpose, signal, (connection) =>
    prepare(connection, purpose, destination, options.stagingSchema),
  );
  if (output === undefined) return;
  const { address, staging } = output;

  try {
    const tasks = Math.min(
      options.maxConnections ?? options.numPartitions ?? DEFAULT_CONNECTIONS,
      options.numPartitions ?? Infinity,
    );
    const name = "write postgresql";
    const copying = transform(name, [batches.coalesce(tasks)], stagePartition(output));
    const hadRows = (await runPartitions(copying, { name, signal })).flat();
    await withConnection(address, purpose, signal, async (connection) => {
      await connection.begin();
      await sealStaging(connection, staging, hadRows.filter(Boolean).length);
      const isNew = !once || (await claimBatch(connection, output.home, once));
      const warnings = isNew ? await publish(connection, destination, staging) : [];
      if (!isNew) await dropStaging(connection, staging);
      await commit(connection, staging, qualified(destination.table));
      for (const warning of warnings) context.warn(...warning);
    });
  } catch (error) {
    // The ledger of a commit whose outcome is unknown may still be locked. What stays is removed by a later write.
    if (error instanceof LinealError && error.code === "COMMIT_UNKNOWN") throw error;
    await withConnection(address, purpose, undefined, (connection) => dropStaging(connection, staging)).catch(
      () => undefined,
    );
    throw error;
  }
}

/** Fails now if a write of these columns would, and changes nothing. */
export async function checkPostgres(context: Context, schema: Schema, to: PostgresDestination): Promise<void> {
  const { options, purpose, destination } = decode(context, schema, to);
  await withConnection(addressOf(options), purpose, to.signal, async (connection) => {
    await connection.begin();
    await planFor(connection, destination);
  });
}

interface Write {
  readonly options: Decoded<typeof WRITE_OPTIONS>;
  readonly purpose: string;
  readonly destination: Destination;
}

function decode(context: Context, schema: Schema, to: PostgresDestination): Write {
  const { mode } = to;
  const given = new Options("writing PostgreSQL", to.options);
  const options = given.decode(WRITE_OPTIONS);
  if (options.dbtable === undefined) throw given.invalid("dbtable", "must name the table");
  checkColumns(schema);
  const purpose = `write the table ${options.dbtable}`;
  const destination: Destination = {
    table: parseTableName(options.dbtable),
    schema,
    mode,
    keys: keyNames(schema, to.keys ?? []),
    keepTable: options.truncate ?? false,
    timeZone: context.conf.get("sql.session.timeZone"),
  };
  return { options, purpose, destination };
}

/** Fails early if the write cannot succeed, and otherwise makes the staging tables. Undefined if there is nothing to do. */
async function prepare(
  connection: Connection,
  purpose: string,
  to: Destination,
  stagingSchema: string | undefined,
): Promise<(PostgresOutput & { readonly home: string }) | undefined> {
  await connection.begin();
  const plan = await planFor(connection, to);
  const isPooled = await connection.isPooled();
  await connection.run("COMMIT");
  if (plan.kind === "skip") return undefined;
  const home = stagingSchema ?? plan.schema;
  await dropAbandoned(connection, home);
  const staging = await createStaging(connection, home, stagedSchema(plan, to.schema), plan.kind !== "insert");
  return { address: connection.address, purpose, schema: to.schema, staging, timeZone: to.timeZone, isPooled, home };
}

function keyNames(schema: Schema, keys: readonly string[]): string[] {
  const names = schema.map(({ name }) => name);
  return [...new Set(keys.map((key) => names[columnNamed(key, names, "upsertBy")]!))];
}

function checkColumns(schema: Schema): void {
  if (schema.length === 0) throw new AnalysisError("NO_COLUMNS_TO_WRITE", "A table needs at least one column.");
  for (const [position, { name, type }] of schema.entries()) {
    if (schema.findIndex((other) => other.name === name) !== position) {
      throw new AnalysisError("DUPLICATE_COLUMN", `Cannot write the column "${name}" twice. Rename or drop one.`);
    }
    if (sqlTypeOf(type) === undefined) {
      const message = `PostgreSQL has no type for the column "${name}", which is ${typeName(type)}. Select its parts, or cast it to a string.`;
      throw new AnalysisError("UNSUPPORTED_SCHEMA", message);
    }
  }
}
