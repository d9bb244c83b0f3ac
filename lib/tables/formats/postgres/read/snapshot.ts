import type { Context } from "../../../../core/rdd/context.js";
import type { SessionEvent } from "../../../../core/scheduler/events.js";
import type { Address } from "../address.js";
import { Connection } from "../connection.js";

/** An open transaction on the driver whose view of the database tasks can adopt. */
interface Lease {
  readonly url: string;
  readonly signal: AbortSignal | undefined;
  readonly snapshot: string;
  readonly release: () => void;
}

const leases = new WeakMap<Context, Set<Lease>>();

// A DataFrame action announces its end. An action on `df.rdd` does not, so these bound what it can leave open.
const MAX_LEASES = 4;
const IDLE_MS = { withoutSignal: 1000, withSignal: 60_000 };

/**
 * Exports a snapshot and keeps it valid until the action with this signal has ended. All the action's scans of one
 * database share it, so that they also agree with each other.
 */
export async function leaseSnapshot(
  context: Context,
  address: Address,
  given: AbortSignal | undefined,
): Promise<string> {
  const signal = given && context.querySignals.has(given) ? given : undefined;
  const open = leases.get(context) ?? new Set();
  leases.set(context, open);
  const shared = [...open].find(
    (lease) => signal !== undefined && lease.signal === signal && lease.url === address.url,
  );
  if (shared !== undefined) return shared.snapshot;
  [...open]
    .filter((lease) => lease.signal === undefined)
    .slice(0, 1 - MAX_LEASES)
    .forEach((lease) => lease.release());

  const connection = await Connection.open(address, "export a snapshot", given);
  try {
    await connection.beginReading();
    await connection.run("SET LOCAL idle_in_transaction_session_timeout = 0");
    const [exported] = await connection.rows<{ id: string }>("SELECT pg_export_snapshot() AS id");
    connection.unref();
    const release = untilActionEnds(context, signal, () => {
      open.delete(lease);
      void connection.close();
    });
    const lease: Lease = { url: address.url, signal, snapshot: exported!.id, release };
    open.add(lease);
    return lease.snapshot;
  } catch (error) {
    await connection.close();
    throw error;
  }
}

/** Calls `done` once: at the end of the action, when the session has gone idle or stops, or when the result is called. */
function untilActionEnds(context: Context, signal: AbortSignal | undefined, done: () => void): () => void {
  const running = new Set<number>();
  const idle = setTimeout(
    () => running.size === 0 && end(),
    signal ? IDLE_MS.withSignal : IDLE_MS.withoutSignal,
  ).unref();
  const listen = (event: SessionEvent): void => {
    if (event.kind === "jobStart") running.add(event.job);
    if (event.kind === "jobEnd" && running.delete(event.job)) idle.refresh();
    if (event.kind === "query" && signal && context.jobsOf(signal).some((job) => event.jobs.includes(job))) end();
  };
  const end = (): void => {
    if (!context.listeners.delete(listen)) return;
    context.finalizers.delete(end);
    clearTimeout(idle);
    done();
  };
  context.listeners.add(listen);
  context.finalizers.add(end);
  return end;
}
