import { bucketAt, type MapOutput, placeOf, type Segment } from "./map-output.js";

/** Buckets `start` to `end`, of map outputs `mapStart` to `mapEnd`. Ends are exclusive. */
export interface ShuffleSlice {
  readonly start: number;
  readonly end: number;
  readonly mapStart?: number;
  readonly mapEnd?: number;
}

/** What one map task wrote to one bucket. */
export interface Cell {
  readonly map: number;
  readonly records: number;
  /** About how large it is without compression. */
  readonly rawBytes: number;
}

/**
 * The outputs of a shuffle, turned round to say which map tasks wrote to each bucket. Building it and reading it cost
 * in proportion to the buckets that were written to, and not to the map tasks times the buckets.
 */
export class OutputIndex {
  /** The cells of bucket `b` are those from `starts[b]` up to `starts[b + 1]`, in the order of the map tasks. */
  private readonly starts: Int32Array;
  private readonly maps: Int32Array;

  constructor(
    readonly outputs: readonly MapOutput[],
    buckets: number,
  ) {
    const next = new Int32Array(buckets + 2);
    forEachCell(outputs, (bucket) => next[bucket + 2]!++);
    for (let bucket = 2; bucket < next.length; bucket++) next[bucket]! += next[bucket - 1]!;
    const maps = (this.maps = new Int32Array(next.at(-1)!));
    forEachCell(outputs, (bucket, map) => (maps[next[bucket + 1]!++] = map));
    this.starts = next;
  }

  /** What a task must read for a slice, in the order of the map tasks, and how many records that is. */
  read({ start, end, mapStart = 0, mapEnd = Infinity }: ShuffleSlice): { segments: Segment[]; records: number } {
    const segments: Segment[] = [];
    let records = 0;
    for (const map of this.candidates(start, end)) {
      if (map < mapStart || map >= mapEnd) continue;
      const output = this.outputs[map]!;
      const { path, memory, offsets, records: counts } = output;
      const [from, to] = [placeOf(output, start), placeOf(output, end)];
      if (offsets[to]! > offsets[from]!)
        segments.push({ path, ...(memory && { memory }), start: offsets[from]!, end: offsets[to]! });
      for (let place = from; place < to; place++) records += counts[place]!;
    }
    return { segments, records };
  }

  cellsOf(bucket: number): Cell[] {
    const cells: Cell[] = [];
    for (const map of this.mapsOf(bucket, bucket + 1)) {
      const output = this.outputs[map]!;
      const [{ offsets, records, rawBytes }, place] = [output, placeOf(output, bucket)];
      const share = (offsets[place + 1]! - offsets[place]!) / offsets[offsets.length - 1]!;
      cells.push({ map, records: records[place]!, rawBytes: Math.round(rawBytes * share) });
    }
    return cells;
  }

  private mapsOf(start: number, end: number): Int32Array {
    return this.maps.subarray(this.starts[start], this.starts[end]);
  }

  /** The map tasks that may have written to these buckets, in order. For many cells it is quicker to try them all. */
  private candidates(start: number, end: number): Iterable<number> {
    const maps = this.mapsOf(start, end);
    if (end === start + 1) return maps;
    return maps.length >= this.outputs.length ? this.outputs.keys() : new Set(maps.toSorted());
  }
}

function forEachCell(outputs: readonly MapOutput[], visit: (bucket: number, map: number) => void): void {
  outputs.forEach((output, map) => {
    const { offsets } = output;
    for (let place = 0; place + 1 < offsets.length; place++) {
      if (offsets[place + 1]! > offsets[place]!) visit(bucketAt(output, place), map);
    }
  });
}
