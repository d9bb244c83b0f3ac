import type { Scope } from "../../../../core/lineage/scope.js";
import type { Context } from "../../../../core/rdd/context.js";
import type { Address } from "../address.js";
import { Connection, READING, withConnection } from "../connection.js";

/** A view of the database that tasks can adopt, for as long as the driver keeps its transaction open. */
export interface Snapshot {
  readonly id: string;
  /** Of the one server that knows it. */
  readonly address: Address;
}

/** How long a pooler may take to provide a second connection before it counts as having none. */
const SPARE_CONNECTION_MS = 2000;

/**
 * The snapshot that all of an action's scans of one database share. It is exported when the first task needs it, and
 * lasts until the action ends. There is none if holding it would leave tasks without a connection.
 */
export const snapshotFor = (
  context: Context,
  scope: Scope,
  address: Address,
  from: string,
): Promise<Snapshot | undefined> =>
  scope.share(JSON.stringify(address), (ended) => holdSnapshot(context, address, from, ended));

async function holdSnapshot(
  context: Context,
  address: Address,
  from: string,
  ended: AbortSignal,
): Promise<Snapshot | undefined> {
  const connection = await Connection.open(address, "export a snapshot", ended);
  const release = (): void => {
    if (context.finalizers.delete(release)) void connection.run("ROLLBACK").then(close, close);
  };
  const close = (): Promise<void> => connection.close();
  context.finalizers.add(release);
  try {
    await waitForOverwrites(connection, from);
    await connection.begin(READING);
    await connection.run(
      `SELECT set_config(name, '0', true) FROM pg_settings
       WHERE name IN ('idle_in_transaction_session_timeout', 'transaction_timeout')`,
    );
    const { id } = await connection.row<{ id: string }>("SELECT pg_export_snapshot() AS id");
    if (((await connection.isPooled()) && !(await hasSpareConnection(connection.address))) || ended.aborted) {
      return void release();
    }
    connection.ignoreSignal();
    connection.unref();
    ended.addEventListener("abort", release);
    return { id, address: connection.address };
  } catch (error) {
    release();
    throw error;
  }
}

/**
 * A snapshot taken during an overwrite would be of no use, so this waits for the tables' locks. It does not keep them:
 * an overwrite would then wait for the driver, the tasks would queue behind the overwrite, and nothing would move.
 */
async function waitForOverwrites(connection: Connection, from: string): Promise<void> {
  await connection.begin("READ ONLY");
  await connection.describe(`SELECT * FROM ${from}`);
  await connection.run("COMMIT");
}

const hasSpareConnection = (address: Address): Promise<boolean> =>
  withConnection(address, "try a connection", AbortSignal.timeout(SPARE_CONNECTION_MS), (spare) =>
    spare.run("SELECT 1"),
  ).then(
    () => true,
    () => false,
  );
