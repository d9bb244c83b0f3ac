import { FrameWriter, readFrames } from "./frame-file.js";
import { Reservation, type Workspace } from "./memory.js";
import { estimateSize } from "./size.js";

/** A list of batches of any length: in memory while the budget allows, and on disk after that. */
export class SpillBuffer<T> {
  private held: T[][] = [];
  private heldBytes = 0;
  private file: FrameWriter | undefined;
  private readonly reservation: Reservation;

  constructor(private readonly workspace: Workspace) {
    this.reservation = new Reservation(workspace);
  }

  /** Keeps the batch itself, so the caller must leave it unchanged. */
  append(batch: T[]): void {
    if (batch.length === 0) return;
    this.held.push(batch);
    this.heldBytes += estimateSize(batch);
    if (!this.reservation.covers(this.heldBytes)) this.spill();
  }

  /** Everything appended so far, in order. It can be read any number of times. */
  batches(): Iterable<T[]> {
    const { file } = this;
    const end = file?.bytes;
    const held = [...this.held];
    return {
      *[Symbol.iterator]() {
        if (file) yield* readFrames(file.path, 0, end) as Iterable<T[]>;
        yield* held;
      },
    };
  }

  close(): void {
    this.forgetHeld();
    if (this.file) this.workspace.removeFile(this.file.path);
    this.file = undefined;
  }

  private spill(): void {
    const file = (this.file ??= new FrameWriter(this.workspace.tempFile()));
    const before = file.bytes;
    for (const batch of this.held) file.write(batch);
    this.workspace.spilledBytes += file.close().bytes - before;
    this.forgetHeld();
  }

  private forgetHeld(): void {
    this.held = [];
    this.heldBytes = 0;
    this.reservation.release();
  }
}
