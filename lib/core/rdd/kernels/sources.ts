import { remote } from "../../closure/remote.js";
import { BATCH_RECORDS } from "../../lineage/batches.js";
import type { Read } from "../../lineage/node.js";
import { decodeFrame } from "../../storage/frames.js";

export const decoding = remote(
  module,
  (): Read<readonly Uint8Array[], unknown> =>
    function* (frames) {
      for (const frame of frames) yield decodeFrame(frame);
    },
);

/** Elements `from` to `to` of the sequence that begins at `start`. */
export const counting = remote(
  module,
  (start: number, step: number): Read<{ from: number; to: number }, number> =>
    function* ({ from, to }) {
      for (let first = from; first < to; first += BATCH_RECORDS) {
        yield numbers(start, step, first, Math.min(to, first + BATCH_RECORDS));
      }
    },
);

function numbers(start: number, step: number, from: number, to: number): number[] {
  const batch = new Array<number>(to - from);
  for (let i = from; i < to; i++) batch[i - from] = start + i * step;
  return batch;
}
