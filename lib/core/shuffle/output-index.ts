import { bucketAt, type MapOutput, type Segment } from "./map-output.js";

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
  /** Each cell's place among the buckets that its output lists. */
  private readonly places: Int32Array;

  constructor(
    readonly outputs: readonly MapOutput[],
    buckets: number,
  ) {
    const next = new Int32Array(buckets + 2);
    forEachCell(outputs, (bucket) => next[bucket + 2]!++);
    for (let bucket = 2; bucket < next.length; bucket++) next[bucket]! += next[bucket - 1]!;
    [this.maps, this.places] = [new Int32Array(next.at(-1)!), new Int32Array(next.at(-1)!)];
    forEachCell(outputs, (bucket, map, place) => {
      const cell = next[bucket + 1]!++;
      this.maps[cell] = map;
      this.places[cell] = place;
    });
    this.starts = next;
  }

  /** What a task must read for a slice, in the order of the map tasks, and how many records that is. */
  read({ start, end, mapStart = 0, mapEnd = Infinity }: ShuffleSlice): { segments: Segment[]; records: number } {
    const byMap = new Map<number, Segment>();
    let records = 0;
    for (let cell = this.starts[start]!; cell < this.starts[end]!; cell++) {
      const [map, place] = [this.maps[cell]!, this.places[cell]!];
      if (map < mapStart || map >= mapEnd) continue;
      const { path, offsets, records: counts } = this.outputs[map]!;
      byMap.set(map, { path, start: byMap.get(map)?.start ?? offsets[place]!, end: offsets[place + 1]! });
      records += counts[place]!;
    }
    return { segments: Array.from(Int32Array.from(byMap.keys()).sort(), (map) => byMap.get(map)!), records };
  }

  cellsOf(bucket: number): Cell[] {
    const cells: Cell[] = [];
    for (let cell = this.starts[bucket]!; cell < this.starts[bucket + 1]!; cell++) {
      const [map, place] = [this.maps[cell]!, this.places[cell]!];
      const { offsets, records, rawBytes } = this.outputs[map]!;
      const share = (offsets[place + 1]! - offsets[place]!) / offsets[offsets.length - 1]!;
      cells.push({ map, records: records[place]!, rawBytes: Math.round(rawBytes * share) });
    }
    return cells;
  }
}

function forEachCell(outputs: readonly MapOutput[], visit: (bucket: number, map: number, place: number) => void): void {
  outputs.forEach((output, map) => {
    const { offsets } = output;
    for (let place = 0; place + 1 < offsets.length; place++) {
      if (offsets[place + 1]! > offsets[place]!) visit(bucketAt(output, place), map, place);
    }
  });
}
