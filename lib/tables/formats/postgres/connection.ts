import type { Socket } from "node:net";
import type { Client, DatabaseError, FieldDef, Submittable } from "pg";
import { AnalysisError, DataError, IOError, LinealError } from "../../../base/errors/lineal-error.js";
import { onDemand } from "../../../base/on-demand.js";
import { cancellation } from "../../../core/scheduler/failure.js";
import type { Address } from "./address.js";

const pg = onDemand<typeof import("pg")>(module, "pg");
export const copyStreams = onDemand<typeof import("pg-copy-streams")>(module, "pg-copy-streams");

const DEFAULT_CONNECT_SECONDS = 30;

/**
 * One connection. Its failures are LinealErrors, and aborting the signal cuts it, which rolls back its transaction.
 * It sets nothing beyond a transaction, so that it also works through a pooler.
 */
export class Connection {
  private readonly cut = (): void => void this.socket.destroy();

  private constructor(
    private readonly client: Client,
    private readonly address: Address,
    /** Reads like `read "sales"`. */
    private readonly purpose: string,
    private readonly signal: AbortSignal | undefined,
  ) {
    client.on("error", () => undefined); // The query in progress, or the next one, fails with the same news.
    signal?.addEventListener("abort", this.cut);
  }

  static async open(address: Address, purpose: string, signal?: AbortSignal): Promise<Connection> {
    if (signal?.aborted) throw cancellation(signal.reason);
    const seconds = Number(new URL(address.url).searchParams.get("connectTimeout") ?? DEFAULT_CONNECT_SECONDS);
    let connection: Connection | undefined;
    try {
      const client = new (pg().Client)({
        connectionString: address.url,
        connectionTimeoutMillis: seconds * 1000,
        keepAlive: true,
      });
      connection = new Connection(client, address, purpose, signal);
      await client.connect();
      return connection;
    } catch (cause) {
      connection?.destroy();
      if (signal?.aborted) throw cancellation(signal.reason);
      const message = `Cannot connect to PostgreSQL at ${address.display}: ${reasonOf(cause)}. Check the URL, user and password.`;
      throw new IOError("CONNECTION_FAILED", message, { cause });
    }
  }

  private get socket(): Socket {
    return this.client.connection.stream as Socket; // `pg` makes a TCP or TLS socket unless it is given another stream.
  }

  async begin(mode = ""): Promise<void> {
    await this.run(`BEGIN ${mode}`);
    await this.configure();
  }

  /** Begins a read-only transaction that sees an exported snapshot. False if that is gone: it then sees the present. */
  async beginReading(snapshot?: string): Promise<boolean> {
    const mode = "ISOLATION LEVEL REPEATABLE READ READ ONLY";
    if (snapshot !== undefined) {
      const adopt = this.client.query(`BEGIN ${mode}; SET TRANSACTION SNAPSHOT ${pg().escapeLiteral(snapshot)}`);
      if (
        await adopt.then(
          () => true,
          () => false,
        )
      )
        return this.configure().then(() => true);
      await this.run("ROLLBACK");
    }
    await this.begin(mode);
    return false;
  }

  private async configure(): Promise<void> {
    // Otherwise a long statement, or one that waits for a lock, carries on after its connection has been cut.
    await this.run(
      `SELECT set_config(name, '1s', true) FROM pg_settings
       WHERE name = 'client_connection_check_interval' AND version() ~* 'linux'`,
    );
    const { searchPath } = this.address;
    if (searchPath !== undefined) await this.rows("SELECT set_config('search_path', $1, true)", [searchPath]);
  }

  /** From here on the signal is ignored: a commit that is cut off may still happen, and be reported as cancelled. */
  async commit(): Promise<void> {
    this.signal?.removeEventListener("abort", this.cut);
    await this.run("COMMIT");
  }

  /** Runs statements that hold no values. */
  async run(sql: string): Promise<void> {
    await this.guard(this.client.query(sql));
  }

  /** `R` is what the caller's SQL selects. */
  async rows<R>(sql: string, values: readonly unknown[] = []): Promise<R[]> {
    return (await this.guard(this.client.query(sql, [...values]))).rows as R[];
  }

  /** The columns of a query, which is not run. The parameter also makes the server refuse a second statement. */
  async describe(select: string): Promise<FieldDef[]> {
    return (await this.guard(this.client.query(`${select} LIMIT $1`, [0]))).fields;
  }

  /** Starts a COPY. The caller passes the stream's errors to `failure`. */
  submit<S extends Submittable>(stream: S): S {
    return this.client.query(stream);
  }

  async guard<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (cause) {
      throw this.failure(cause);
    }
  }

  /** Only an IOError is retried, so that is for what may pass: a lost connection, a deadlock, a full server. */
  failure(cause: unknown): LinealError {
    if (cause instanceof LinealError) return cause;
    if (this.signal?.aborted) return cancellation(this.signal.reason);
    const message = `PostgreSQL at ${this.address.display} could not ${this.purpose}: ${reasonOf(cause)}.`;
    const state = cause instanceof pg().DatabaseError ? (cause.code ?? "") : "";
    if (/^(22|23|P0)/.test(state)) return new DataError("DATABASE_REJECTED_DATA", message, { cause });
    if (state === "42P01") return new AnalysisError("TABLE_OR_VIEW_NOT_FOUND", message, { cause });
    if (/^(42|0A|2B|3F|25|54)/.test(state)) return new AnalysisError("DATABASE_REJECTED_QUERY", message, { cause });
    return new IOError("DATABASE_FAILED", message, { cause });
  }

  /** Lets the process exit while this is open. */
  unref(): void {
    this.socket.unref();
  }

  /** Waits until the server has let go, so that a following connection does not count as one more. Never fails. */
  async close(): Promise<void> {
    await this.client.end().catch(() => undefined);
    this.destroy();
  }

  destroy(): void {
    this.signal?.removeEventListener("abort", this.cut);
    this.cut();
  }
}

export async function withConnection<T>(
  address: Address,
  purpose: string,
  signal: AbortSignal | undefined,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = await Connection.open(address, purpose, signal);
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}

function reasonOf(cause: unknown): string {
  const { message, code, detail } = cause as Partial<DatabaseError>; // Socket errors have the first two as well.
  return [message || code, detail].filter(Boolean).join(". ").replace(/\.$/, "");
}
