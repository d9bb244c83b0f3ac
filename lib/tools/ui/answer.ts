import { decodeFrame } from "../../core/storage/frames.js";

const MAX_BYTES = 2 ** 20;

/** A copy of what a job's tasks sent to the driver, if that is little. */
export class Answer {
  readonly #frames = new Map<number, readonly Uint8Array[]>();
  #bytes = 0;

  constructor(private readonly partitions: readonly number[]) {}

  add(partition: number, frames: readonly Uint8Array[]): void {
    for (const { byteLength } of frames) this.#bytes += byteLength;
    if (this.#bytes > MAX_BYTES) this.#frames.clear();
    else
      this.#frames.set(
        partition,
        frames.map((frame) => Uint8Array.from(frame)),
      );
  }

  /** By partition. There are none until every partition has come, or if they were too large. */
  records(): unknown[][] | undefined {
    if (this.#frames.size < this.partitions.length) return undefined;
    return this.partitions.map((partition) => this.#frames.get(partition)!.flatMap((frame) => decodeFrame(frame)));
  }
}
