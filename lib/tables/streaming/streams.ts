import { UsageError } from "../../base/errors/lineal-error.js";
import type { Query, QueryHost } from "../dataframe/query.js";
import type {
  StreamingQueries,
  StreamingQuery,
  StreamingQueryProgress,
  StreamRequest,
} from "../dataframe/streaming-query.js";

/** A session's streaming queries. */
export class Streams implements StreamingQueries {
  readonly #active = new Set<StreamingQuery>();
  readonly #listeners = new Set<(progress: StreamingQueryProgress) => void>();

  constructor(readonly host: QueryHost) {}

  get active(): StreamingQuery[] {
    return [...this.#active];
  }

  get(id: string): StreamingQuery | undefined {
    return this.active.find((query) => query.id === id);
  }

  onProgress(listener: (progress: StreamingQueryProgress) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  async start(_query: Query, _request: StreamRequest): Promise<StreamingQuery> {
    throw new UsageError("UNSUPPORTED_FEATURE", "Streaming queries cannot be started.");
  }
}
