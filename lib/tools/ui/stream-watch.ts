import type { StreamingQueries, StreamingQuery } from "../../tables/dataframe/streaming-query.js";

const KEPT = 20;

/** The streaming queries that are running, and the last few that the UI has seen end. */
export class StreamWatch {
  readonly #seen = new Set<StreamingQuery>();
  readonly close: () => void;

  constructor(
    private readonly streams: StreamingQueries,
    private readonly changed: () => void,
  ) {
    this.close = streams.onProgress(() => {
      this.look();
      changed();
    });
    this.look();
  }

  /** The oldest first. */
  look(): StreamingQuery[] {
    for (const query of this.streams.active) {
      if (this.#seen.has(query)) continue;
      this.#seen.add(query);
      query.awaitTermination().then(this.changed, this.changed);
    }
    for (const query of [...this.#seen].filter(({ isActive }) => !isActive).slice(0, -KEPT)) this.#seen.delete(query);
    return [...this.#seen];
  }
}
