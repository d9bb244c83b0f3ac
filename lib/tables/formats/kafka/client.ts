/** The Kafka client, which is an optional peer, with Lineal's errors and one rule for trying again. */
import { setTimeout as sleep } from "node:timers/promises";
import type { BaseOptions, Consumer, GenericError } from "@platformatic/kafka" with { "resolution-mode": "import" };
import { IOError, LinealError, UsageError } from "../../../base/errors/lineal-error.js";
import { onDemandEsm } from "../../../base/on-demand.js";
import { cancellation } from "../../../core/scheduler/failure.js";
import type { Address } from "./address.js";

export type Kafka = typeof import("@platformatic/kafka", { with: { "resolution-mode": "import" } });

const library = onDemandEsm<Kafka>(module, "@platformatic/kafka");

const REQUEST_MS = 30_000;
const LONGEST_PAUSE_MS = 1000;

export async function loadKafka(): Promise<Kafka> {
  try {
    await library.prepare();
    return library();
  } catch (cause) {
    const message =
      "Kafka needs the package @platformatic/kafka, installed beside Lineal. Run: npm install @platformatic/kafka@1";
    throw new UsageError("MISSING_DEPENDENCY", message, { cause });
  }
}

/** The client's own retries are off, since they neither hear a signal nor look for a partition's new leader. */
export function clientOptions({ servers, clientId, patienceMs, tls, sasl }: Address): BaseOptions {
  const limit = Math.min(patienceMs, REQUEST_MS);
  return {
    clientId,
    bootstrapBrokers: [...servers],
    retries: 0,
    timeout: limit,
    connectTimeout: limit,
    requestTimeout: limit,
    ...(tls && { tls, tlsServerName: servers.every(({ host }) => /[a-z]/i.test(host) && !host.includes(":")) }),
    ...(sasl && { sasl }),
  };
}

/** It never joins its group: Lineal keeps the offsets itself. */
export const newConsumer = (kafka: Kafka, address: Address): Consumer =>
  new kafka.Consumer({ ...clientOptions(address), groupId: "lineal" });

export interface Attempt {
  readonly address: Address;
  readonly client: { clearMetadata(): void };
  /** Reads like `read the topic "trips"`. */
  readonly purpose: string;
  readonly signal?: AbortSignal | undefined;
  /** False at first contact, where a broker that does not answer is more likely a wrong address than a restart. */
  readonly isPatient?: boolean;
}

/** Repeats a request while its failure may pass, as when a broker restarts or a partition changes its leader. */
export async function request<T>(attempt: Attempt, send: () => Promise<T>): Promise<T> {
  const { address, client, purpose, signal, isPatient = true } = attempt;
  const deadline = Date.now() + address.patienceMs;
  for (let pause = 25; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    if (signal?.aborted) throw cancellation(signal.reason);
    try {
      return await unlessAborted(send(), signal);
    } catch (cause) {
      if (cause instanceof LinealError) throw cause;
      const causes = causesOf(cause);
      const isNetwork = causes.some(({ code }) => code === "PLT_KFK_NETWORK");
      const isRefusal = causes.some(isFinal);
      if (isRefusal || (isNetwork && !isPatient) || Date.now() + pause > deadline) {
        const reasons = new Set(causes.map(({ message }) => message.replace(/\.$/, "")));
        const message = `Kafka at ${address.display} could not ${purpose}: ${[...reasons].slice(-3).join(". ")}.`;
        throw new IOError(isNetwork ? "CONNECTION_FAILED" : "KAFKA_FAILED", message, { cause });
      }
    }
    client.clearMetadata();
    await sleep(pause);
  }
}

/** A topic is unknown for a moment while a broker makes it on demand, and when it has just been deleted. */
const isFinal = ({ code, canRetry, message }: Error & Partial<GenericError>): boolean =>
  canRetry === false && code !== "PLT_KFK_NETWORK" && !message.startsWith("Unknown topic");

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancellation(signal!.reason));
    signal?.addEventListener("abort", abort);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

/** The client wraps errors in one another. These are the ones that say something, the deepest last. */
function causesOf(error: unknown): (Error & Partial<GenericError>)[] {
  if (!(error instanceof Error)) return [];
  return error instanceof AggregateError ? error.errors.flatMap(causesOf) : [error, ...causesOf(error.cause)];
}
