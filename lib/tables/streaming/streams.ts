import { JobError, UsageError } from "../../base/errors/lineal-error.js";
import { onDemand } from "../../base/on-demand.js";
import { invalidArgument } from "../dataframe/invalid-argument.js";
import type { Query, QueryHost, StreamHost } from "../dataframe/query.js";
import type {
  StreamingQueries,
  StreamingQuery,
  StreamingQueryProgress,
  StreamRequest,
} from "../dataframe/streaming-query.js";
import { RunningQuery } from "./running-query.js";
import { openParts, paceOf, textOption } from "./start.js";

const verbs = onDemand<typeof import("./verbs.js")>(module, "./verbs.js");

/** A session's streaming queries. */
export class Streams implements StreamingQueries, StreamHost {
  readonly #active = new Set<StreamingQuery>();
  readonly #names = new Set<string | null>();
  readonly #listeners = new Set<(progress: StreamingQueryProgress) => void>();
  readonly #host: QueryHost;

  constructor(host: QueryHost) {
    this.#host = host;
  }

  get active(): StreamingQuery[] {
    return [...this.#active];
  }

  get verbs(): StreamHost["verbs"] {
    return verbs();
  }

  get(id: string): StreamingQuery | undefined {
    return this.active.find((query) => query.id === id);
  }

  onProgress(listener: (progress: StreamingQueryProgress) => void): () => void {
    if (typeof listener !== "function") throw invalidArgument("onProgress", "a function", listener);
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  async start(query: Query, request: StreamRequest): Promise<StreamingQuery> {
    const { context } = this.#host;
    if (context.isStopped)
      throw new JobError("SESSION_STOPPED", "The session has been stopped, so no query can start.");
    const [name, pace] = [textOption(request.options, "queryName") ?? null, paceOf(request.trigger)];
    if (name !== null && this.#names.has(name)) {
      throw new UsageError(
        "QUERY_NAME_IN_USE",
        `A query named "${name}" is running already. Stop it, or choose another name.`,
      );
    }
    const stopper = new AbortController();
    let running: RunningQuery | undefined;
    const [abort, stop] = [() => stopper.abort(), () => running?.stop()];
    const closers: (() => Promise<void> | undefined)[] = [];
    const close = async (): Promise<void> => {
      const failures: unknown[] = [];
      for (const closer of closers.toReversed()) await closer()?.catch((error: unknown) => failures.push(error));
      this.#names.delete(name);
      if (running) this.#active.delete(running);
      context.finalizers.delete(abort);
      context.atStop.delete(stop);
      if (failures.length > 0) throw failures[0];
    };
    this.#names.add(name);
    context.finalizers.add(abort);
    context.atStop.add(stop);
    try {
      running = new RunningQuery(name, await openParts(query, request, stopper.signal, closers), pace, stopper, {
        close,
        report: (progress) => this.#report(progress),
        warn: (error) =>
          context.warn("STREAM_FAILED", `The streaming query ${name ?? running!.id} failed: ${error.message}`),
      });
    } catch (error) {
      await close().catch(() => undefined); // The first failure says more.
      throw error;
    }
    this.#active.add(running);
    return running;
  }

  #report(progress: StreamingQueryProgress): void {
    for (const listener of [...this.#listeners]) {
      try {
        listener(progress);
      } catch (error) {
        this.#host.context.warn("LISTENER_FAILED", `A listener given to onProgress threw: ${String(error)}`);
      }
    }
  }
}
