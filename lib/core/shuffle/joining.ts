import type { Option } from "fp-ts/lib/Option.js";
import type { Workspace } from "../storage/memory.js";
import { SpillBuffer } from "../storage/spill-buffer.js";
import { ExternalSorter } from "./external-sorter.js";
import { keysEqual } from "./keys.js";
import { pairOperator, type PairOperator } from "./operator.js";
import { type Chunk, CHUNK_ENTRIES } from "./sorted-runs.js";

export type JoinType = "inner" | "left" | "right" | "full" | "anti";

const RIGHT = 1;

// Written out, because loading fp-ts would slow the start of every executor.
const some = <A>(value: A): Option<A> => ({ _tag: "Some", value });
const none: Option<never> = Object.freeze({ _tag: "None" });

/**
 * A sort-merge join. The right side (1) must be added before the left (0), so that a key's right values come first
 * in the stable sort; each left value then meets them in turn. No side of a key, nor their product, has to fit in
 * memory. It gives `[key, [left, right]]`, with an Option for a side that may be missing, or for "anti" the left
 * pairs that have no match.
 */
export function joining<K>(type: JoinType, workspace: Workspace): PairOperator<K, unknown, [K, unknown]> {
  const sorter = new ExternalSorter<K, unknown>(workspace);
  return pairOperator(
    (side, keys, values) =>
      sorter.addColumns(keys, type === "anti" && side === RIGHT ? values.map(() => 0) : values, side),
    () => new Merge<K>(type, workspace).run(sorter.sorted()),
  );
}

/** One key's right values: the earlier ones in `overflow` if there are many, the latest in `values`. */
interface Match<K> {
  readonly key: K;
  values: unknown[];
  overflow: SpillBuffer<unknown> | undefined;
  met: boolean;
  /** Another key with the same hash. */
  next: Match<K> | undefined;
}

class Merge<K> {
  private results: [K, unknown][] = [];
  private hash = 0;
  private matches: Match<K> | undefined;
  private readonly keepsLeft: boolean;
  private readonly keepsRight: boolean;

  constructor(
    private readonly type: JoinType,
    private readonly workspace: Workspace,
  ) {
    this.keepsLeft = type === "left" || type === "full";
    this.keepsRight = type === "right" || type === "full";
  }

  *run(chunks: Iterable<Chunk<K, unknown>>): Generator<[K, unknown][], void> {
    for (const chunk of chunks) {
      const [keys, values, hashes] = chunk;
      for (let at = this.advance(chunk, 0); at < keys.length; at = this.advance(chunk, at)) {
        if (this.results.length >= CHUNK_ENTRIES) yield this.take();
        else if (hashes[at] !== this.hash) yield* this.leaveHash();
        else yield* this.meetAll(keys[at]!, values[at++], this.find(keys[at - 1]!)!);
      }
      this.shelve(hashes[0] === this.hash);
      if (this.results.length > 0) yield this.take();
    }
    yield* this.leaveHash();
    if (this.results.length > 0) yield this.take();
  }

  /** The hot loop, outside the generator. It stops at an entry that needs a yield: a full batch or a large match. */
  private advance([keys, values, hashes, sides]: Chunk<K, unknown>, at: number): number {
    for (; at < keys.length && this.results.length < CHUNK_ENTRIES; at++) {
      if (hashes[at] !== this.hash) {
        if (!this.leaveSmallHash()) return at;
        this.hash = hashes[at]!;
      }
      const key = keys[at]!;
      const match = this.find(key);
      if (sides[at] === RIGHT) {
        if (match === undefined) this.open(key, values[at]);
        else if (this.type !== "anti") match.values.push(values[at]);
      } else if (match === undefined) {
        if (this.type === "anti") this.results.push([key, values[at]]);
        else if (this.keepsLeft) this.results.push([key, [this.keepsRight ? some(values[at]) : values[at], none]]);
      } else if (this.type !== "anti") {
        if (match.overflow) return at;
        match.met = true;
        this.meet(key, values[at], match.values);
      }
    }
    return at;
  }

  private find(key: K): Match<K> | undefined {
    let match = this.matches;
    while (match && !keysEqual(match.key, key)) match = match.next;
    return match;
  }

  private open(key: K, value: unknown): void {
    this.matches = { key, values: [value], overflow: undefined, met: false, next: this.matches };
  }

  private meet(key: K, left: unknown, rights: readonly unknown[]): void {
    for (let i = 0; i < rights.length; i++) {
      this.results.push([key, [this.keepsRight ? some(left) : left, this.keepsLeft ? some(rights[i]) : rights[i]]]);
    }
  }

  private *meetAll(key: K, left: unknown, match: Match<K>): Generator<[K, unknown][], void> {
    match.met = true;
    for (const rights of batchesOf(match)) {
      this.meet(key, left, rights);
      if (this.results.length > 0) yield this.take();
    }
  }

  private unmatched(key: K, rights: readonly unknown[]): void {
    for (const right of rights) this.results.push([key, [none, this.keepsLeft ? some(right) : right]]);
  }

  /** Finishes the keys of the current hash, stopping at one that has overflowed. */
  private leaveSmallHash(): boolean {
    for (; this.matches; this.matches = this.matches.next) {
      if (this.matches.overflow) return false;
      if (this.keepsRight && !this.matches.met) this.unmatched(this.matches.key, this.matches.values);
    }
    return true;
  }

  private *leaveHash(): Generator<[K, unknown][], void> {
    for (; this.matches; this.matches = this.matches.next) {
      const match = this.matches;
      for (const rights of this.keepsRight && !match.met ? batchesOf(match) : []) {
        this.unmatched(match.key, rights);
        if (this.results.length > 0) yield this.take();
      }
      match.overflow?.close();
    }
  }

  /** Once a hash has filled a whole chunk, its right values may be many, and they go where they can spill. */
  private shelve(filledChunk: boolean): void {
    for (let match = this.matches; filledChunk && match; match = match.next) {
      if (match.met || match.values.length < 2) continue;
      (match.overflow ??= new SpillBuffer(this.workspace)).append(match.values);
      match.values = [];
    }
  }

  private take(): [K, unknown][] {
    const { results } = this;
    this.results = [];
    return results;
  }
}

function* batchesOf<K>({ overflow, values }: Match<K>): Generator<readonly unknown[], void> {
  if (overflow) yield* overflow.batches();
  yield values;
}
