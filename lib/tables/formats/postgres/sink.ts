import { AnalysisError } from "../../../base/errors/lineal-error.js";
import type { SaveMode } from "../../../base/files/contract.js";
import { runPartitions, transform } from "../../../core/rdd/primitives.js";
import type { RDD } from "../../../core/rdd/rdd.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import { flag, type GivenOptions, Options, text } from "../options.js";
import { addressOf, CONNECTION_OPTIONS } from "./address.js";
import { withConnection } from "./connection.js";
import { parseTableName } from "./names.js";
import { sqlTypeOf } from "./wire-types.js";
import { type Destination, planFor, publish } from "./write/publish.js";
import { createStaging, dropAbandoned, dropStaging, sealStaging } from "./write/staging.js";
import { stagePartition } from "./write/write-task.js";

const WRITE_OPTIONS = { ...CONNECTION_OPTIONS, truncate: flag, stagingSchema: text };

/** A server allows 100 connections unless it is told otherwise, and other clients need theirs. */
const DEFAULT_CONNECTIONS = 16;

export interface PostgresDestination {
  readonly mode: SaveMode;
  readonly options: GivenOptions;
  readonly signal?: AbortSignal;
}

/**
 * Writes a table, all or nothing: tasks COPY into a staging table, and one transaction publishes it. The driver holds
 * no connection while they run.
 */
export async function writePostgres(batches: RDD<ColumnBatch>, schema: Schema, to: PostgresDestination): Promise<void> {
  const { context } = batches;
  const { mode, signal } = to;
  const given = new Options("writing PostgreSQL", to.options);
  const options = given.decode(WRITE_OPTIONS);
  if (options.dbtable === undefined) throw given.invalid("dbtable", "must name the table");
  checkColumns(schema);
  const address = addressOf(options);
  const purpose = `write the table ${options.dbtable}`;
  const destination: Destination = {
    table: parseTableName(options.dbtable),
    schema,
    mode,
    keepTable: options.truncate ?? false,
    timeZone: context.conf.get("sql.session.timeZone"),
  };

  const staging = await withConnection(address, purpose, signal, async (connection) => {
    await connection.begin();
    const plan = await planFor(connection, destination);
    await connection.run("COMMIT");
    if (plan.kind === "skip") return undefined;
    const stagingSchema = options.stagingSchema ?? plan.schema;
    await dropAbandoned(connection, stagingSchema);
    return createStaging(connection, stagingSchema, schema, plan.kind !== "insert");
  });
  if (staging === undefined) return;

  try {
    const tasks = Math.min(
      options.maxConnections ?? options.numPartitions ?? DEFAULT_CONNECTIONS,
      options.numPartitions ?? Infinity,
    );
    const name = "write postgresql";
    const copying = transform(name, [batches.coalesce(tasks)], stagePartition({ address, purpose, schema, staging }));
    const hadRows = (await runPartitions(copying, { name, signal })).flat();
    await withConnection(address, purpose, signal, async (connection) => {
      await connection.begin("ISOLATION LEVEL READ COMMITTED");
      await sealStaging(connection, staging, hadRows.filter(Boolean).length);
      const warning = await publish(connection, destination, staging);
      await connection.commit();
      if (warning !== undefined) context.warn("TABLE_REPLACED", warning);
    });
  } catch (error) {
    // If the server cannot be reached for this either, a later write removes the tables.
    await withConnection(address, purpose, undefined, (connection) => dropStaging(connection, staging)).catch(
      () => undefined,
    );
    throw error;
  }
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
