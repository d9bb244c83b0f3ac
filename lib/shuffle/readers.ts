/* The reduce side of a shuffle. Frames carry no types, so each cast here trusts the writer that is named. */
import { decodeColumns } from "../storage/frames.js";
import type { Workspace } from "../storage/memory.js";
import type { Combiner } from "./combiner-table.js";
import { combining } from "./combining.js";
import { readSegments, readSegmentsWith, type Segment } from "./map-output.js";
import type { PairOperator } from "./operator.js";

/** What `pairWriter` wrote, in the order of the segments. */
export function readPairs<K, V>(segments: readonly Segment[]): Iterable<[K, V][]> {
  return readSegments(segments) as Iterable<[K, V][]>;
}

/** What `routedWriter` wrote, in the order of the segments. */
export function readRouted<V>(segments: readonly Segment[]): Iterable<V[]> {
  return readSegments(segments) as Iterable<V[]>;
}

/** Adds what `pairWriter` wrote to one side of an operator. Quicker than `readPairs`, as it allocates no pairs. */
export function feedPairs<K, V>(
  segments: readonly Segment[],
  operator: PairOperator<K, V, unknown>,
  side: number,
): void {
  for (const [keys, values] of readSegmentsWith(decodeColumns, segments))
    operator.addColumns(side, keys as K[], values as V[]);
}

/** One result for each key, merged from what `combiningWriter` wrote, in the order of the segments. */
export function* readCombined<K, V, C>(
  segments: readonly Segment[],
  combiner: Combiner<V, C>,
  workspace: Workspace,
): Iterable<[K, C][]> {
  const operator = combining<K, C, C>({ create: (partial) => partial, add: combiner.merge }, workspace);
  feedPairs(segments, operator, 0);
  yield* operator.finish();
}
