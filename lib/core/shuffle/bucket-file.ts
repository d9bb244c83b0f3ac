import { FrameWriter, readBytes } from "../storage/frame-file.js";
import { frameContentHash } from "../storage/frames.js";
import { Reservation, type Workspace } from "../storage/memory.js";
import type { MapOutput } from "./map-output.js";

const FRAME_OVERHEAD = 200;
const COPY_BYTES = 1 << 20;

/** Collects frames for buckets in any order, spilling as it must, and writes them bucket after bucket. */
export class BucketFile {
  private held: (Uint8Array[] | undefined)[] = [];
  private heldBytes = 0;
  private spillFile: FrameWriter | undefined;
  /** For each spill, where each bucket starts in the spill file. */
  private readonly spills: Float64Array[] = [];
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
      (this.held[bucket] ??= []).push(frame);
      this.heldBytes += frame.length + FRAME_OVERHEAD;
      this.note(bucket);
      this.note(frameContentHash(frame));
    }
    if (!this.reservation.covers(this.heldBytes)) this.spill();
  }

  finish(path: string, records: Float64Array): MapOutput {
    const offsets = this.writeBuckets(new FrameWriter(path), this.spills);
    if (this.spillFile) this.workspace.removeFile(this.spillFile.path);
    return { path, offsets, records, digest: Buffer.from(this.digest.buffer).toString("hex") };
  }

  private note(word: number): void {
    const { digest } = this;
    digest[0] = Math.imul(digest[0]! ^ (digest[0]! >>> 15) ^ word, 0x9e3779b1) + 1;
    digest[1] = Math.imul(digest[1]! ^ (digest[1]! >>> 13), 0x85ebca6b) + word;
  }

  private spill(): void {
    const offsets = this.writeBuckets((this.spillFile ??= new FrameWriter(this.workspace.tempFile())), []);
    this.workspace.spilledBytes += offsets[this.buckets]! - offsets[0]!;
    this.spills.push(offsets);
  }

  /** Appends each bucket to a file: its part of each of `spills`, and then what is held. */
  private writeBuckets(file: FrameWriter, spills: readonly Float64Array[]): Float64Array {
    const offsets = new Float64Array(this.buckets + 1);
    for (let bucket = 0; bucket < this.buckets; bucket++) {
      offsets[bucket] = file.bytes;
      for (const spill of spills) {
        for (let at = spill[bucket]!, end = spill[bucket + 1]!; at < end; at += COPY_BYTES) {
          file.writeBytes(readBytes(this.spillFile!.path, at, Math.min(COPY_BYTES, end - at)));
        }
      }
      for (const frame of this.held[bucket] ?? []) file.writeBytes(frame);
    }
    offsets[this.buckets] = file.close().bytes;
    this.held = [];
    this.heldBytes = 0;
    this.reservation.release();
    return offsets;
  }
}
