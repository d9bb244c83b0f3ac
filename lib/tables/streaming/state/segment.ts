/*
 * A segment is a file of entries in order of their keys, which never changes. It is a series of blocks and then an index,
 * each made of frames (core/storage/frames.ts). The index has each block's first key and place, and a Bloom filter of the
 * groups, so that looking for a key reads one block at most, and usually none if the key is not there.
 */
import { randomUUID } from "node:crypto";
import { decodeFrame, encodeFrames, frameLength } from "../../../core/storage/frames.js";
import type { Value } from "../../columns/value.js";
import type { Folder } from "../checkpoint/folder.js";
import type { Segment } from "../checkpoint/records.js";
import { hashOf } from "./keys.js";

/** The value `null` says that the key was deleted. */
export type Entry = readonly [key: string, value: Value];

export interface SegmentIndex {
  readonly firsts: readonly string[];
  /** One more than there are blocks. */
  readonly starts: readonly number[];
  readonly filter: Uint8Array;
}

const BLOCK_BYTES = 2 ** 15;
const SEGMENT_BYTES = 2 ** 22;
const FILTER = { bitsPerKey: 12, probes: 5 };

/** About how much of the heap a value takes. */
export function sizeOf(value: Value): number {
  if (typeof value === "string") return 24 + value.length * 2;
  if (typeof value !== "object" || value === null) return 16;
  if (value instanceof Uint8Array) return 200 + value.length;
  let size = 48;
  for (const part of value) size += sizeOf(part);
  return size;
}

function bitOf(filter: Uint8Array, hash: number, probe: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d + probe * 0x3c6ef372);
  return Math.floor(((mixed >>> 0) / 2 ** 32) * filter.length * 8);
}

export function mayHold({ filter }: SegmentIndex, hash: number): boolean {
  for (let probe = 0; probe < FILTER.probes; probe++) {
    const bit = bitOf(filter, hash, probe);
    if ((filter[bit >>> 3]! & (1 << (bit & 7))) === 0) return false;
  }
  return true;
}

export function decodeRecords(bytes: Uint8Array): unknown[] {
  const first = frameLength(bytes);
  const records = decodeFrame(bytes.subarray(0, first));
  return first < bytes.length ? records.concat(decodeRecords(bytes.subarray(first))) : records;
}

export class SegmentWriter {
  readonly #frames: Uint8Array[] = [];
  readonly #firsts: string[] = [];
  readonly #starts = [0];
  readonly #hashes: number[] = [];
  #block: Entry[] = [];
  #blockBytes = 0;
  #last = "";

  get isEmpty(): boolean {
    return this.#hashes.length === 0;
  }

  get isFull(): boolean {
    return this.#starts.at(-1)! >= SEGMENT_BYTES;
  }

  add(entry: Entry): void {
    this.#block.push(entry);
    this.#hashes.push(hashOf((this.#last = entry[0])));
    if ((this.#blockBytes += sizeOf(entry)) >= BLOCK_BYTES) this.#endBlock();
  }

  async save(folder: Folder): Promise<Segment> {
    this.#endBlock();
    const filter = new Uint8Array(Math.ceil((this.#hashes.length * FILTER.bitsPerKey) / 8));
    for (const hash of this.#hashes) {
      for (let probe = 0; probe < FILTER.probes; probe++) {
        const bit = bitOf(filter, hash, probe);
        filter[bit >>> 3]! |= 1 << (bit & 7);
      }
    }
    const index: SegmentIndex = { firsts: this.#firsts, starts: this.#starts, filter };
    const [name, content] = [`${randomUUID()}.state`, Buffer.concat([...this.#frames, ...encodeFrames([index])])];
    await folder.write(name, content);
    return { name, first: this.#firsts[0]!, last: this.#last, indexAt: this.#starts.at(-1)!, bytes: content.length };
  }

  #endBlock(): void {
    if (this.#block.length === 0) return;
    const frames = encodeFrames(this.#block);
    this.#frames.push(...frames);
    this.#firsts.push(this.#block[0]![0]);
    this.#starts.push(frames.reduce((end, frame) => end + frame.length, this.#starts.at(-1)!));
    [this.#block, this.#blockBytes] = [[], 0];
  }
}
