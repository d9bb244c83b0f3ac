import { setTimeout as sleep } from "node:timers/promises";
import { IOError } from "../../../../base/errors/lineal-error.js";
import { Connection, sqlStateOf } from "../connection.js";
import type { Staging } from "./staging.js";

/** How long COMMIT may go unanswered before another connection asks what became of it. */
const PATIENCE_MS = 5000;
/** For how long, and how often, to ask once the answer is known to be lost. */
const INQUIRY = { lastsMs: 10_000, everyMs: 250 };

interface Transaction {
  readonly id: string;
  readonly pid: number;
}

/**
 * Commits the transaction that published and dropped the staging tables. If the answer is lost, it finds out what
 * happened: it fails only if nothing was committed, or else with the code COMMIT_UNKNOWN.
 */
export async function commit(connection: Connection, staging: Staging, table: string): Promise<void> {
  const transaction = await connection.row<Transaction>("SELECT txid_current()::text AS id, pg_backend_pid() AS pid");
  connection.ignoreSignal(); // A commit that is cut off may still happen, and be reported as cancelled.
  const inquire = async (everyMs: number, signal: AbortSignal): Promise<boolean> => {
    for (;;) {
      await sleep(everyMs, undefined, { signal });
      const committed = await hasCommitted(connection, transaction, staging, signal).catch(() => undefined);
      if (committed !== undefined) return committed;
    }
  };

  const answered = new AbortController();
  let committed: boolean | undefined;
  let cause: unknown;
  try {
    committed = await Promise.race([connection.run("COMMIT").then(() => true), inquire(PATIENCE_MS, answered.signal)]);
  } catch (error) {
    if (/^(2|4|P0)/.test(sqlStateOf(error))) throw error; // The server answered, and refused.
    cause = error;
    connection.destroy();
    committed = await inquire(INQUIRY.everyMs, AbortSignal.timeout(INQUIRY.lastsMs)).catch(() => undefined);
  } finally {
    answered.abort();
  }
  if (committed) return;
  const lost = `The connection to PostgreSQL at ${connection.address.display} was lost while a write to ${table} was being committed`;
  if (committed === false)
    throw new IOError("DATABASE_FAILED", `${lost}. The table is unchanged: write again.`, { cause });
  throw new IOError(
    "COMMIT_UNKNOWN",
    `${lost}, and the server cannot be asked what happened. The table has all of the rows or none. Before you write ` +
      `again, look at it, or run SELECT txid_status(${transaction.id}).`,
    { cause },
  );
}

/**
 * The transaction holds the ledger's lock, and drops it by committing. That is better evidence than the transaction's id,
 * which a server that has crashed may give out again. It throws while the outcome is open.
 */
async function hasCommitted(
  { address }: Connection,
  { id, pid }: Transaction,
  { ledger }: Staging,
  signal: AbortSignal,
): Promise<boolean | undefined> {
  const connection = await Connection.open(address, "look up a transaction", signal);
  try {
    // If COMMIT never arrived, the transaction would go on waiting for it, and keep its locks.
    await connection.rows(
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
       WHERE pid = $1 AND backend_xid::text = ($2::bigint % 4294967296)::text AND state = 'idle in transaction'`,
      [pid, id],
    );
    try {
      await connection.run(`BEGIN; SET LOCAL lock_timeout = '1s'; LOCK TABLE ${ledger}; ROLLBACK`);
      return false;
    } catch (error) {
      if (sqlStateOf(error) !== "42P01") throw error;
    }
    await connection.run("ROLLBACK");
    const { status } = await connection.row<{ status: string | null }>("SELECT txid_status($1) AS status", [id]);
    return status === "committed" ? true : status === "aborted" ? false : undefined;
  } finally {
    await connection.close();
  }
}
