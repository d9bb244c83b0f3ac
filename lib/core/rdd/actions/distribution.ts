/** Actions that say how the records are distributed. */
import { DataError } from "../../../base/errors/lineal-error.js";
import { invalid, wholeNumber } from "../arguments.js";
import type { Action, Draft } from "../draft.js";
import { bucketing } from "../kernels/numbers.js";
import { estimate, mergingSketches, sketching } from "../kernels/sketch.js";
import { transformOf } from "../operators/narrow.js";
import { gather, mergedInTree, nonEmpty, stats } from "./folds.js";

/** `counts[i]` is how many numbers lie from `edges[i]` up to `edges[i + 1]`. Only the last bucket has its upper edge. */
export type Histogram = [edges: number[], counts: number[]];

export const histogram = (draft: Draft, action: Action, buckets: number | readonly number[]): Promise<Histogram> =>
  action.scope.during(async () => {
    const edges = typeof buckets === "number" ? await evenEdges(draft, action, buckets) : checkedEdges(buckets);
    const parts = await gather<Float64Array>(draft, action, bucketing(edges));
    return [edges, edges.slice(1).map((_, bucket) => parts.reduce((sum, counts) => sum + counts[bucket]!, 0))];
  });

function checkedEdges(edges: readonly number[]): number[] {
  const rises = (edge: number, i: number): boolean => typeof edge === "number" && (i === 0 || edge > edges[i - 1]!);
  if (Array.isArray(edges) && edges.length >= 2 && edges.every(rises)) return [...edges];
  throw invalid("histogram", "a number of buckets, or two or more edges in rising order", edges);
}

async function evenEdges(draft: Draft, action: Action, buckets: number): Promise<number[]> {
  wholeNumber("histogram", "the number of buckets", buckets, 1);
  const { count, min, max } = await stats(draft, action);
  if (count === 0) nonEmpty([], "histogram");
  if (!Number.isFinite((max - min) * buckets)) {
    const message = `histogram cannot cut the range from ${min} to ${max} evenly. Filter such numbers out, or give the edges.`;
    throw new DataError("NOT_FINITE", message);
  }
  return min === max
    ? [min, max]
    : [...Array.from({ length: buckets }, (_, i) => min + (i * (max - min)) / buckets), max];
}

/** At this, each partition's sketch takes 4 MB. */
const LEAST_DEVIATION = 0.0006;

export async function countApproxDistinct(draft: Draft, action: Action, deviation: number): Promise<number> {
  if (!(typeof deviation === "number" && deviation >= LEAST_DEVIATION))
    throw invalid(action.name, `a relative standard deviation of ${LEAST_DEVIATION} or more`, deviation);
  const bits = Math.max(4, Math.ceil(2 * Math.log2(1.054 / deviation)));
  const sketches = transformOf([draft], action.name, sketching(bits));
  return estimate(await mergedInTree(sketches, action, mergingSketches(), 2, [new Uint8Array(2 ** bits)]));
}
