import { UsageError } from "../../base/errors/lineal-error.js";
import type { DataFrame } from "./dataframe.js";
import type { Query } from "./query.js";
import type { StreamRequest } from "./streaming-query.js";

/** A batch that the query holds open until the loop has taken its rows. */
interface Offer<T> {
  readonly rows: DataFrame<T>;
  readonly signal: AbortSignal;
  taken(): void;
}

/** Runs a streaming query at the pace of a `for await` loop. */
export async function* streamedRows<T>(query: Query, request: StreamRequest): AsyncIterableIterator<T> {
  if (request.format !== "parquet") {
    throw new UsageError("INVALID_ARGUMENT", "A loop over a stream is its sink, so give no format or foreachBatch.");
  }
  let offered: Offer<T> | undefined;
  let hasEnded = false;
  let wake = (): void => undefined;
  const eachBatch = (rows: DataFrame<T>, _id: number, { signal }: { signal: AbortSignal }): Promise<void> =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const abort = (): void => reject(signal.reason);
      signal.addEventListener("abort", abort);
      offered = { rows, signal, taken: () => (signal.removeEventListener("abort", abort), resolve()) };
      wake();
    });

  const running = await query.host.streams.start(query, { ...request, format: "foreachbatch", eachBatch });
  const end = (): void => ((hasEnded = true), wake());
  running.awaitTermination().then(end, end);
  try {
    while (!hasEnded) {
      if (offered === undefined) await new Promise<void>((resolve) => (wake = resolve));
      const offer: Offer<T> | undefined = offered;
      offered = undefined;
      if (offer === undefined) continue;
      try {
        yield* offer.rows.toLocalIterator({ signal: offer.signal });
        offer.taken();
      } catch (error) {
        if (!offer.signal.aborted) throw error;
      }
    }
    await running.awaitTermination();
  } finally {
    await running.stop();
  }
}
