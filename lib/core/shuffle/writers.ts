/*
 * The map side of a shuffle. Where a writer cuts its frames, and when it stops combining, depend on the records and
 * the settings, never on the memory that is free, so every attempt writes the same frames. That costs a fixed working space;
 * only the finished frames are charged to the budget, and spill.
 */
import { UsageError } from "../../base/errors/lineal-error.js";
import { detachStrings } from "../storage/detach.js";
import { encodeColumns, encodeFrames } from "../storage/frames.js";
import type { Workspace } from "../storage/memory.js";
import { SizeGauge } from "../storage/size-gauge.js";
import { BucketFile } from "./bucket-file.js";
import type { Combiner } from "./combiner-table.js";
import { hashKey } from "./keys.js";
import type { MapOutput } from "./map-output.js";
import { PartialCombiner } from "./partial-combiner.js";

export type { Combiner };

export interface ShuffleWriter<K = unknown, V = unknown> {
  add(key: K, value: V): void;
  /** Stops the records that it holds from keeping alive the input that they were cut from. Call it now and then. */
  detachStrings(): void;
  /** A writer may leave an output of up to `sharedRoom` bytes in shared memory. */
  finish(sharedRoom?: number): MapOutput;
}

export interface ShuffleTarget<K = unknown> {
  readonly path: string;
  readonly buckets: number;
  /** By default, `hashKey(key) % buckets`. */
  readonly bucketOf?: ((key: K) => number) | undefined;
  readonly workspace: Workspace;
}

const FRAME_RECORDS = 2048;
/** Records wait to be encoded until they take this much for each bucket, within these bounds in all. */
const WAITING_BYTES = { each: 128 << 10, least: 2 << 20, most: 16 << 20 };

/** Writes pairs, each bucket in order of arrival. */
export function pairWriter<K, V>(target: ShuffleTarget<K>): ShuffleWriter<K, V> {
  const buckets = new Buckets(target, true);
  const bucketOf = target.bucketOf ?? ((key: K) => hashKey(key) % target.buckets);
  return {
    add: (key, value) => buckets.add(bucketOf(key), key, value, 1),
    detachStrings: () => buckets.detachStrings(),
    finish: () => buckets.finish(),
  };
}

/** Writes values to the buckets given as their keys. `weigh` says how many records a value counts as. */
export function routedWriter<V>(
  target: Omit<ShuffleTarget, "bucketOf">,
  weigh?: (value: V) => number,
): ShuffleWriter<number, V> {
  const buckets = new Buckets(target, false);
  return {
    add: (bucket, value) => buckets.add(bucket, undefined, value, weigh ? weigh(value) : 1),
    detachStrings: () => buckets.detachStrings(),
    finish: (sharedRoom) => buckets.finish(sharedRoom),
  };
}

/** Writes pairs of a key and a partial result. A key may have several, which are in the order of their values. */
export function combiningWriter<K, V, C>(target: ShuffleTarget<K>, combiner: Combiner<V, C>): ShuffleWriter<K, V> {
  const output = pairWriter<K, C>(target);
  const partials = new PartialCombiner(combiner, output);
  return {
    add: (key, value) => partials.add(key, value),
    detachStrings() {
      partials.detachStrings();
      output.detachStrings();
    },
    finish() {
      partials.flush();
      return output.finish();
    },
  };
}

interface Waiting {
  readonly keys: unknown[];
  readonly values: unknown[];
  bytes: number;
}

/** Gathers records by bucket and encodes them a frame at a time. */
class Buckets {
  private readonly waiting: (Waiting | undefined)[];
  private waitingBytes = 0;
  private readonly maxWaitingBytes: number;
  private readonly records: Float64Array;
  private readonly file: BucketFile;
  private readonly keyGauge = new SizeGauge();
  private readonly valueGauge = new SizeGauge();

  constructor(
    private readonly target: Omit<ShuffleTarget, "bucketOf">,
    private readonly keyed: boolean,
  ) {
    const { buckets, workspace } = target;
    this.waiting = new Array<Waiting | undefined>(buckets).fill(undefined);
    const wanted = Math.min(buckets * WAITING_BYTES.each, WAITING_BYTES.most, workspace.limit / 8);
    this.maxWaitingBytes = Math.max(wanted, WAITING_BYTES.least);
    this.records = new Float64Array(buckets);
    this.file = new BucketFile(buckets, workspace);
  }

  add(bucket: number, key: unknown, value: unknown, weight: number): void {
    const waiting = ((bucket | 0) === bucket && this.waiting[bucket]) || this.open(bucket);
    const size = this.keyGauge.sizeOf(key) + this.valueGauge.sizeOf(value);
    if (this.keyed) waiting.keys.push(key);
    waiting.bytes += size;
    this.waitingBytes += size;
    this.records[bucket]! += weight;
    if (waiting.values.push(value) === FRAME_RECORDS) this.encode(bucket);
    else if (this.waitingBytes > this.maxWaitingBytes) this.encodeAll();
  }

  detachStrings(): void {
    for (const waiting of this.waiting)
      if (waiting) for (const column of [waiting.keys, waiting.values]) detachStrings(column);
  }

  finish(sharedRoom = 0): MapOutput {
    this.encodeAll();
    return this.file.finish(this.target.path, this.records, sharedRoom);
  }

  private open(bucket: number): Waiting {
    const { buckets } = this.target;
    if (!Number.isInteger(bucket) || bucket < 0 || bucket >= buckets) {
      throw new UsageError(
        "INVALID_PARTITION",
        `The partitioner gave ${String(bucket)} for a key. It must give a whole number from 0 to ${buckets - 1}.`,
      );
    }
    return (this.waiting[bucket] = { keys: [], values: [], bytes: 0 });
  }

  private encodeAll(): void {
    for (let bucket = 0; bucket < this.waiting.length; bucket++) this.encode(bucket);
  }

  private encode(bucket: number): void {
    const waiting = this.waiting[bucket];
    if (waiting === undefined) return;
    this.waiting[bucket] = undefined;
    this.waitingBytes -= waiting.bytes;
    this.file.add(bucket, this.keyed ? encodeColumns([waiting.keys, waiting.values]) : encodeFrames(waiting.values));
  }
}
