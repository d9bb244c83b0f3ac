import type { Settings } from "../../../base/config/configuration.js";
import type { OutputIndex } from "../../../core/shuffle/output-index.js";
import type { Vector } from "../../columns/batch.js";
import type { Attribute } from "../../expressions/expression.js";
import type { Broadcast, Exchange, PhysicalPlan, ShuffleRead } from "../physical/plan.js";
import type { Notes } from "./branches.js";

/** What the adaptive rules work with. */
export interface Adaptation {
  readonly settings: Settings;
  readonly parallelism: number;
  /** How many partitions a new shuffle has. */
  readonly partitions: number;
  /** Runs the map stage of a shuffle. */
  write(exchange: Exchange): Promise<OutputIndex>;
  /** Computes a side that is to be broadcast, and says whether it has passed its `mostBytes`. */
  isMisjudged(side: Broadcast): Promise<boolean>;
  /** One column of a side that has been broadcast or written, unless it has more than `mostRows`. */
  keysOf(side: PhysicalPlan, key: Attribute, mostRows: number): Promise<readonly Vector[] | undefined>;
  /** The reads of the subplans that several operators share. */
  readonly shared: Map<Exchange, Promise<ShuffleRead>>;
  readonly notes: Notes;
}

export const sum = (numbers: readonly number[]): number => numbers.reduce((total, n) => total + n, 0);

export const totalBytes = ({ bytes }: ShuffleRead): number => sum(bytes);

/** The size of each bucket, over all the map tasks of these shuffles. */
export function bucketBytes(...reads: readonly ShuffleRead[]): number[] {
  const sizes = new Array<number>(reads[0]!.child.partitions).fill(0);
  for (const { bytes } of reads) bytes.forEach((size, bucket) => (sizes[bucket]! += size));
  return sizes;
}

/** Cuts a list into runs of neighbours that come as near to `target` as they can. Ends are exclusive. */
export function runsOf(sizes: readonly number[], target: number): { start: number; end: number }[] {
  const runs = [{ start: 0, end: 0 }];
  let held = 0;
  sizes.forEach((size, at) => {
    if (held > 0 && size > 0 && held + size / 2 > target) {
      runs.push({ start: at, end: at });
      held = 0;
    }
    runs.at(-1)!.end++;
    held += size;
  });
  return runs;
}

export function sizeText(bytes: number): string {
  if (bytes < 2 ** 10) return `${bytes} B`;
  return bytes < 2 ** 20 ? `${(bytes / 2 ** 10).toFixed(1)} KB` : `${(bytes / 2 ** 20).toFixed(1)} MB`;
}
