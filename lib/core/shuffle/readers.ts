/* The reduce side of a shuffle. Frames carry no types, so each cast here trusts the writer that is named. */
import { decodeColumns } from "../storage/frames.js";
import type { Workspace } from "../storage/memory.js";
import type { Combiner } from "./combiner-table.js";
import { combining } from "./combining.js";
import { readSegments, readSegmentsWith, type Segment } from "./map-output.js";

const RECORDS_BETWEEN_PAUSES = 1 << 16;

/** What `pairWriter` wrote, in the order of the segments. */
export function readPairs<K, V>(segments: readonly Segment[]): Iterable<[K, V][]> {
  return readSegments(segments) as Iterable<[K, V][]>;
}

/** What `routedWriter` wrote, in the order of the segments. */
export function readRouted<V>(segments: readonly Segment[]): Iterable<V[]> {
  return readSegments(segments) as Iterable<V[]>;
}

/** Like `readPairs`, but gives each batch as its keys and its values, and so allocates no pairs. */
export function readPairColumns<K, V>(segments: readonly Segment[]): Iterable<[keys: K[], values: V[]]> {
  return readSegmentsWith(decodeColumns, segments) as Iterable<[K[], V[]]>;
}

/**
 * One result for each key, merged from what `combiningWriter` wrote, in the order of the segments. It gives empty
 * batches while it is still reading, so that its consumer can notice a cancellation.
 */
export function* readCombined<K, V, C>(
  segments: readonly Segment[],
  combiner: Combiner<V, C>,
  workspace: Workspace,
): Iterable<[K, C][]> {
  const operator = combining<K, C, C>({ create: (partial) => partial, add: combiner.merge }, workspace);
  let unreported = 0;
  for (const [keys, partials] of readPairColumns<K, C>(segments)) {
    operator.addColumns(0, keys, partials);
    if ((unreported += keys.length) < RECORDS_BETWEEN_PAUSES) continue;
    unreported = 0;
    yield [];
  }
  yield* operator.finish();
}
