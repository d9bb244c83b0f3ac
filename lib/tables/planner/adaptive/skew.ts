import type { ShuffleSlice } from "../../../core/lineage/node.js";
import type { JoinType } from "../logical/plan.js";
import { canRepeat, otherSide } from "../physical/joins.js";
import type { JoinSide, ShuffleRead } from "../physical/plan.js";
import { mergedRuns } from "./coalesce.js";
import { type Adaptation, bucketBytes, runsOf, sizeText, sum } from "./sizes.js";

type Reads = Readonly<Record<JoinSide, ShuffleRead>>;

/**
 * Divides a partition that is far larger than the rest among several tasks, by the map tasks that wrote it. Each of
 * them reads the whole of the matching partition on the other side.
 */
export function splitSkew(type: JoinType, reads: Reads, adaptation: Adaptation): Reads {
  if (!adaptation.settings["sql.adaptive.skewJoin.enabled"] || reads.left.child.fixed || reads.right.child.fixed)
    return reads;
  const splitsOf = (side: JoinSide): Map<number, ShuffleSlice[]> =>
    canRepeat(type, otherSide(side)) ? skewedBuckets(reads[side], side, adaptation) : new Map();
  const splits = { left: splitsOf("left"), right: splitsOf("right") };
  const skewed = [...new Set([...splits.left.keys(), ...splits.right.keys()])].sort((a, b) => a - b);
  if (skewed.length === 0) return reads;

  const sizes = bucketBytes(reads.left, reads.right);
  const pairs: [ShuffleSlice, ShuffleSlice][] = [];
  let next = 0;
  for (const bucket of [...skewed, sizes.length]) {
    for (const { start, end } of bucket > next ? mergedRuns(sizes.slice(next, bucket), sum(sizes), adaptation) : []) {
      const run = { start: next + start, end: next + end };
      pairs.push([run, run]);
    }
    if (bucket === sizes.length) break;
    const whole = [{ start: bucket, end: (next = bucket + 1) }];
    for (const left of splits.left.get(bucket) ?? whole)
      for (const right of splits.right.get(bucket) ?? whole) pairs.push([left, right]);
  }
  return {
    left: { ...reads.left, slices: pairs.map(([left]) => left) },
    right: { ...reads.right, slices: pairs.map(([, right]) => right) },
  };
}

function skewedBuckets(
  read: ShuffleRead,
  side: JoinSide,
  { settings, notes }: Adaptation,
): Map<number, ShuffleSlice[]> {
  const sizes = bucketBytes(read);
  const median = sizes.toSorted((a, b) => a - b)[(sizes.length - 1) >> 1]!;
  const bound = Math.max(
    median * settings["sql.adaptive.skewJoin.skewedPartitionFactor"],
    settings["sql.adaptive.skewJoin.skewedPartitionThresholdInBytes"],
  );
  const target = Math.max(median, Math.min(bound, settings["sql.adaptive.advisoryPartitionSizeInBytes"]));
  const splits = new Map<number, ShuffleSlice[]>();
  sizes.forEach((size, bucket) => {
    const maps = size > bound ? runsOf(read.bytesByMap(bucket), target) : [];
    if (maps.length < 2) return;
    notes.add(
      `Split skewed partition ${bucket} of the ${side} side into ${maps.length}: it holds ${sizeText(size)}, and the median ${sizeText(median)}.`,
    );
    splits.set(
      bucket,
      maps.map(({ start, end }) => ({ start: bucket, end: bucket + 1, mapStart: start, mapEnd: end })),
    );
  });
  return splits;
}
