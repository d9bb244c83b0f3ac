import type { Settings } from "../../../base/config/configuration.js";
import type { Exchange, ShuffleRead } from "../physical/plan.js";

/** What the adaptive rules work with. */
export interface Adaptation {
  readonly settings: Settings;
  readonly parallelism: number;
  /** Runs the map stage of a shuffle. Sizes are by map task and then by bucket. */
  write(exchange: Exchange): Promise<{ bytes: number[][]; records: number[][] }>;
  /** Records a change, as a sentence for `explain`. */
  readonly note: (change: string) => void;
}

export const sum = (numbers: readonly number[]): number => numbers.reduce((total, n) => total + n, 0);

export const totalBytes = ({ bytes }: ShuffleRead): number => sum(bytes.map(sum));

/** The size of each bucket, over all the map tasks of these shuffles. */
export function bucketBytes(...reads: readonly ShuffleRead[]): number[] {
  const sizes = new Array<number>(reads[0]!.child.partitions).fill(0);
  for (const { bytes } of reads) for (const output of bytes) output.forEach((size, bucket) => (sizes[bucket]! += size));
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
