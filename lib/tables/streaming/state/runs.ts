import type { Value } from "../../columns/value.js";
import { firstWhere } from "../../operators/sort/order.js";
import { damaged } from "../checkpoint/damaged.js";
import { type Folder, folderAt, type Place } from "../checkpoint/folder.js";
import type { Run, Segment } from "../checkpoint/records.js";
import { decodeRecords, type Entry, mayHold, type SegmentIndex, SegmentWriter, sizeOf } from "./segment.js";
import { keepOnly, recall, remember } from "./segment-cache.js";

/** Entries in order of their keys, some at a time. */
export type Pages = AsyncIterable<readonly Entry[]> | Iterable<readonly Entry[]>;

/** The keys from `from` up to but not including `to`. With `hash`, they are all of the group that has this hash. */
export interface KeyRange {
  readonly from: string;
  readonly to: string;
  readonly hash?: number;
}

export const ALL_KEYS: KeyRange = { from: "", to: "\uffff" };

const positionIn = (block: readonly Entry[], key: string): number =>
  firstWhere(0, block.length, (i) => block[i]![0] >= key);
const blockFor = ({ firsts }: SegmentIndex, key: string): number =>
  Math.max(0, firstWhere(0, firsts.length, (i) => firsts[i]! > key) - 1);
const segmentFor = ({ segments }: Run, key: string): number =>
  firstWhere(0, segments.length, (i) => segments[i]!.last >= key);

/** Reads and writes the runs of one partition of the state. */
export class RunFiles {
  readonly #folder: Folder;

  constructor(
    private readonly place: Place,
    private readonly owner: string,
    private readonly cacheBytes: number,
  ) {
    this.#folder = folderAt(place);
  }

  forgetAllBut(runs: readonly Run[]): void {
    keepOnly(this.owner, new Set(runs.flatMap(({ segments }) => segments.map(({ name }) => name))));
  }

  /** What the first run that has the key says of it. */
  async find(runs: readonly Run[], key: string, hash: number): Promise<Value> {
    for (const run of runs) {
      const segment = run.segments[segmentFor(run, key)];
      if (!segment || segment.first > key) continue;
      const index = this.#heldIndex(segment) ?? (await this.#index(segment));
      if (!mayHold(index, hash)) continue;
      const block = await this.#block(segment, index, blockFor(index, key));
      const entry = block[positionIn(block, key)];
      if (entry?.[0] === key) return entry[1];
    }
    return null;
  }

  async *read(run: Run, { from, to, hash }: KeyRange): AsyncGenerator<readonly Entry[]> {
    for (const segment of run.segments.slice(segmentFor(run, from))) {
      if (segment.first >= to) return;
      const index = this.#heldIndex(segment) ?? (await this.#index(segment));
      if (hash !== undefined && !mayHold(index, hash)) continue;
      for (let i = blockFor(index, from); i < index.firsts.length && index.firsts[i]! < to; i++) {
        const block = await this.#block(segment, index, i);
        yield block.slice(positionIn(block, from), positionIn(block, to));
      }
    }
  }

  async write(pages: Pages, keepsDeletions: boolean): Promise<Run> {
    const run: Run = { entries: 0, segments: [] };
    let writer = new SegmentWriter();
    for await (const page of pages) {
      for (const entry of page) {
        if (entry[1] === null && !keepsDeletions) continue;
        writer.add(entry);
        run.entries++;
        if (!writer.isFull) continue;
        run.segments.push(await writer.save(this.#folder));
        writer = new SegmentWriter();
      }
    }
    if (!writer.isEmpty) run.segments.push(await writer.save(this.#folder));
    return run;
  }

  #heldIndex({ name, indexAt }: Segment): SegmentIndex | undefined {
    return recall(name, indexAt) as SegmentIndex | undefined;
  }

  async #index(segment: Segment): Promise<SegmentIndex> {
    const [index] = (await this.#records(segment, segment.indexAt, segment.bytes)) as [SegmentIndex];
    return this.#remember(segment, segment.indexAt, index, sizeOf([index.firsts, index.starts, index.filter]));
  }

  async #block(segment: Segment, { starts }: SegmentIndex, block: number): Promise<readonly Entry[]> {
    const held = recall(segment.name, starts[block]!) as Entry[] | undefined;
    if (held) return held;
    const entries = (await this.#records(segment, starts[block]!, starts[block + 1]!)) as Entry[];
    return this.#remember(segment, starts[block]!, entries, sizeOf(entries));
  }

  #remember<T>({ name }: Segment, start: number, value: T, bytes: number): T {
    remember(start, { owner: this.owner, segment: name, value, bytes }, this.cacheBytes);
    return value;
  }

  async #records({ name }: Segment, start: number, end: number): Promise<unknown[]> {
    const bytes = await this.#folder.readRange(name, start, end);
    if (bytes?.length !== end - start) throw damaged(this.place.path, `${name} is missing or cut short`);
    try {
      return decodeRecords(bytes);
    } catch {
      throw damaged(this.place.path, `${name} is damaged`);
    }
  }
}

/** All the entries in order. Where several sources have a key, the first of them wins. */
export function merged(sources: readonly Pages[]): Pages {
  return sources.length === 0 ? [] : sources.reduce(mergedPair);
}

async function* mergedPair(newer: Pages, older: Pages): AsyncGenerator<readonly Entry[]> {
  const others = Symbol.asyncIterator in older ? older[Symbol.asyncIterator]() : older[Symbol.iterator]();
  let [page, at, hasEnded]: [readonly Entry[], number, boolean] = [[], 0, false];
  const turn = async (): Promise<void> => {
    const next = await others.next();
    [page, at, hasEnded] = [next.done ? [] : next.value, 0, next.done === true];
  };
  for await (const entries of newer) {
    let ready: Entry[] = [];
    for (const entry of entries) {
      while (!hasEnded) {
        while (at < page.length && page[at]![0] < entry[0]) ready.push(page[at++]!);
        if (at < page.length) break;
        if (ready.length > 0) yield ready;
        ready = [];
        await turn();
      }
      if (page[at]?.[0] === entry[0]) at++;
      ready.push(entry);
    }
    yield ready;
  }
  for (; !hasEnded; await turn()) yield page.slice(at);
}
