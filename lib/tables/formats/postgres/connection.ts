import type { Socket } from "node:net";
import type { Client, DatabaseError, FieldDef, Submittable } from "pg";
import { AnalysisError, DataError, IOError, LinealError } from "../../../base/errors/lineal-error.js";
import { onDemand } from "../../../base/on-demand.js";
import { cancellation } from "../../../core/scheduler/failure.js";
import type { Address } from "./address.js";
import { tlsOptions } from "./tls.js";

const pg = onDemand<typeof import("pg")>(module, "pg");
export const copyStreams = onDemand<typeof import("pg-copy-streams")>(module, "pg-copy-streams");

/** How long a connection may be silent before the system checks that the server is still there. */
const KEEP_ALIVE_MS = 30_000;

export const READING = "ISOLATION LEVEL REPEATABLE READ READ ONLY";

/**
 * One connection. Its failures are LinealErrors, and aborting the signal cuts it, which rolls back its transaction.
 * It sets nothing beyond a transaction, so that it also works through a pooler.
 */
export class Connection {
  private readonly cut = (): void => void this.socket.destroy();

  private constructor(
    private readonly client: Client,
    /** Leads to this very server, whichever others the URL named. */
    readonly address: Address,
    /** Reads like `read "sales"`. */
    private readonly purpose: string,
    private readonly signal: AbortSignal | undefined,
  ) {
    client.on("error", () => undefined); // The query in progress, or the next one, fails with the same news.
    signal?.addEventListener("abort", this.cut);
  }

  /** Connects to the first server that answers and has the role that the URL asks for. */
  static async open(address: Address, purpose: string, signal?: AbortSignal): Promise<Connection> {
    const failures: unknown[] = [];
    for (const role of address.roles) {
      for (const server of address.balanced ? shuffled(address.servers) : address.servers) {
        for (const tls of server.tls) {
          if (signal?.aborted) throw cancellation(signal.reason);
          const only: Address = { ...address, servers: [{ ...server, tls: [tls] }], roles: [role] };
          try {
            return await Connection.connect(only, purpose, signal);
          } catch (cause) {
            failures.push(cause);
            if (!mayDependOnTls(cause)) break;
          }
        }
      }
    }
    if (signal?.aborted) throw cancellation(signal.reason);
    const reasons = [...new Set(failures.map(reasonOf))].join("; ");
    const advice = failures.some(isUntrustedServer)
      ? `Set "sslrootcert" to the certificate's issuer, and connect by a host name that the certificate lists.`
      : "Check the URL, user and password.";
    const message = `Cannot connect to PostgreSQL at ${address.display}: ${reasons}. ${advice}`;
    throw new IOError("CONNECTION_FAILED", message, { cause: failures.at(-1) });
  }

  /** The address must leave no choice. */
  private static async connect(address: Address, purpose: string, signal?: AbortSignal): Promise<Connection> {
    const [{ url, tls }, role] = [address.servers[0]!, address.roles[0]!];
    const client = new (pg().Client)({
      connectionString: url,
      ...tlsOptions(tls[0]!),
      connectionTimeoutMillis: address.connectSeconds * 1000,
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    });
    const connection = new Connection(client, address, purpose, signal);
    try {
      await client.connect();
      if (role === "any") return connection;
      const { rows } = await client.query("SELECT current_setting('transaction_read_only')::boolean AS secondary");
      if (rows[0].secondary === (role === "secondary")) return connection;
      throw new Error(`the server is not a ${role}`);
    } catch (cause) {
      connection.destroy();
      throw cause;
    }
  }

  private get socket(): Socket {
    return this.client.connection.stream as Socket; // `pg` makes a TCP or TLS socket unless it is given another stream.
  }

  /** `first` are statements that must come before the transaction's first query. */
  async begin(mode = "ISOLATION LEVEL READ COMMITTED", first = ""): Promise<void> {
    await this.run(`BEGIN ${mode}; ${first}`);
    await this.configure();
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

  /** From here on, aborting the signal does nothing. */
  ignoreSignal(): void {
    this.signal?.removeEventListener("abort", this.cut);
  }

  /** A pooler makes up the process id that it gives a client. Its clients may have to wait for each other. */
  async isPooled(): Promise<boolean> {
    const { pid } = await this.row<{ pid: number }>("SELECT pg_backend_pid() AS pid");
    return pid !== (this.client as Client & { processID: number }).processID; // The typings leave it out.
  }

  /** Does some work inside the transaction, which stays usable if the work fails. */
  async withSavepoint<T>(work: () => Promise<T>): Promise<T> {
    await this.run("SAVEPOINT lineal");
    try {
      const result = await work();
      await this.run("RELEASE lineal");
      return result;
    } catch (error) {
      await this.run("ROLLBACK TO lineal; RELEASE lineal");
      throw error;
    }
  }

  /** Runs statements that hold no values. */
  async run(sql: string): Promise<void> {
    await this.guard(this.client.query(sql));
  }

  /** `R` is what the caller's SQL selects. */
  async rows<R>(sql: string, values: readonly unknown[] = []): Promise<R[]> {
    return (await this.guard(this.client.query(sql, [...values]))).rows as R[];
  }

  /** For a query that always gives one row. */
  async row<R>(sql: string, values: readonly unknown[] = []): Promise<R> {
    return (await this.rows<R>(sql, values))[0]!;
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
    const state = sqlStateOf(cause);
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
    this.ignoreSignal();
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

/** The SQLSTATE of the server's error, or of the one behind a connection's failure, or "" if the server sent none. */
export function sqlStateOf(error: unknown): string {
  const cause = error instanceof LinealError ? error.cause : error;
  return cause instanceof pg().DatabaseError ? (cause.code ?? "") : "";
}

/** Whether a server that failed with TLS may do without it, or the other way round. */
function mayDependOnTls(cause: unknown): boolean {
  if (cause instanceof pg().DatabaseError) return cause.code === "28000" || cause.code === "08P01";
  return /SSL/.test(reasonOf(cause));
}

/** Node's own refusals of a certificate, as opposed to the server's. */
const isUntrustedServer = (cause: unknown): boolean =>
  /SELF_SIGNED_CERT|^UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_ALTNAME/.test((cause as NodeJS.ErrnoException).code ?? "");

const shuffled = <T>(items: readonly T[]): T[] =>
  items
    .map((item) => ({ item, rank: Math.random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);

function reasonOf(cause: unknown): string {
  const { message, code, detail } = cause as Partial<DatabaseError>; // Socket errors have the first two as well.
  return [message || code, detail].filter(Boolean).join(". ").replace(/\.$/, "");
}
