import { FrameWriter, readBytes } from "../storage/frame-file.js";
import { frameContentHash, frameRawLength } from "../storage/frames.js";
import { Reservation, type Workspace } from "../storage/memory.js";
import { SharedWriter } from "../storage/shared-memory.js";
import type { MapOutput } from "./map-output.js";
import { identityOrder } from "./radix-sort.js";

const FRAME_OVERHEAD = 200;
const COPY_BYTES = 1 << 20;
/** Up to this many buckets, listing the empty ones too costs less than naming the others. */
const FEW_BUCKETS = 64;

/** Collects frames for buckets in any order, spilling as it must, and writes them bucket after bucket. */
export class BucketFile {
  private readonly held = new Map<number, Uint8Array[]>();
  private heldBytes = 0;
  private rawBytes = 0;
  private spillFile: FrameWriter | undefined;
  /** For each bucket that has spilled, where each of its parts starts and ends in the spill file. */
  private readonly spilled = new Map<number, number[]>();
  private readonly reservation: Reservation;
  private readonly digest = Int32Array.of(0, 0);

  constructor(
    private readonly buckets: number,
    private readonly workspace: Workspace,
  ) {
    this.reservation = new Reservation(workspace);
  }

  add(bucket: number, frames: readonly Uint8Array[]): void {
    for (const frame of frames) {
      listIn(this.held, bucket).push(frame);
      this.rawBytes += frameRawLength(frame);
      this.heldBytes += frame.length + FRAME_OVERHEAD;
      this.note(bucket);
      this.note(frameContentHash(frame));
    }
    if (!this.reservation.covers(this.heldBytes)) this.spill();
  }

  /** `records` has a count for every bucket. */
  finish(path: string, records: Float64Array, sharedRoom = 0): MapOutput {
    const filled = Int32Array.from(new Set([...this.spilled.keys(), ...this.held.keys()])).sort();
    const listsAll = this.buckets <= FEW_BUCKETS || filled.length === this.buckets;
    const listed = listsAll ? identityOrder(this.buckets) : filled;
    const offsets = new Float64Array(listed.length + 1);
    const file =
      this.spillFile === undefined && this.heldBytes < sharedRoom ? new SharedWriter() : new FrameWriter(path);
    listed.forEach((bucket, i) => {
      this.writeBucket(file, bucket);
      offsets[i + 1] = file.bytes;
    });
    const memory = file instanceof SharedWriter ? file.close() : void file.close();
    this.forgetHeld();
    if (this.spillFile) this.workspace.removeFile(this.spillFile.path);
    return {
      path,
      ...(memory && { memory }),
      buckets: listsAll ? undefined : listed,
      offsets,
      records: Float64Array.from(listed, (bucket) => records[bucket]!),
      rawBytes: this.rawBytes,
      digest: Buffer.from(this.digest.buffer).toString("hex"),
    };
  }

  private note(word: number): void {
    const { digest } = this;
    digest[0] = Math.imul(digest[0]! ^ (digest[0]! >>> 15) ^ word, 0x9e3779b1) + 1;
    digest[1] = Math.imul(digest[1]! ^ (digest[1]! >>> 13), 0x85ebca6b) + word;
  }

  private spill(): void {
    const file = (this.spillFile ??= new FrameWriter(this.workspace.tempFile()));
    const before = file.bytes;
    for (const [bucket, frames] of this.held) {
      const start = file.bytes;
      for (const frame of frames) file.writeBytes(frame);
      listIn(this.spilled, bucket).push(start, file.bytes);
    }
    this.workspace.spilledBytes += file.close().bytes - before;
    this.forgetHeld();
  }

  /** Appends the parts of a bucket that have spilled, and then those that are held. */
  private writeBucket(file: FrameWriter | SharedWriter, bucket: number): void {
    const parts = this.spilled.get(bucket) ?? [];
    for (let part = 0; part < parts.length; part += 2) {
      for (let at = parts[part]!, end = parts[part + 1]!; at < end; at += COPY_BYTES) {
        file.writeBytes(readBytes(this.spillFile!.path, at, Math.min(COPY_BYTES, end - at)));
      }
    }
    for (const frame of this.held.get(bucket) ?? []) file.writeBytes(frame);
  }

  private forgetHeld(): void {
    this.held.clear();
    this.heldBytes = 0;
    this.reservation.release();
  }
}

function listIn<T>(lists: Map<number, T[]>, bucket: number): T[] {
  let list = lists.get(bucket);
  if (list === undefined) lists.set(bucket, (list = []));
  return list;
}
