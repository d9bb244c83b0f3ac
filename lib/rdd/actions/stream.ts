import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { removeLeftover } from "../../files/scratch.js";
import { cancellation } from "../../scheduler/failure.js";
import { readFrames } from "../../storage/frame-file.js";
import type { Action, Draft } from "../draft.js";
import { parking } from "../kernels/folds.js";
import { transformOf } from "../operators/narrow.js";
import { runDraft } from "../run.js";

type Parked = { path: string; bytes: number };

/**
 * Gives an RDD's records in order, holding one frame at a time. Each partition is a job that writes a file. Once the
 * reader has gone past the first, the next few are computed ahead of it.
 */
export async function* stream<T>(draft: Draft, action: Action): AsyncGenerator<T, void> {
  const { context } = draft;
  context.assertRunning();
  const { partitions } = await draft.settled(action);
  const folder = mkdtempSync(join(context.scratch.path, "stream-"));
  const parked = transformOf([draft], action.name, parking(folder));
  const left = new AbortController();
  const forward = (): void => left.abort(action.signal?.reason);
  const jobs: Promise<Parked[][]>[] = [];
  action.signal?.addEventListener("abort", forward);
  try {
    for (let partition = 0; partition < partitions; partition++) {
      if (action.signal?.aborted) throw cancellation(action.signal.reason);
      const ahead = Math.min(partitions, partition + 1 + Math.min(partition, context.defaultParallelism));
      while (partition + jobs.length < ahead) {
        const job = runDraft<Parked>(parked, { ...action, signal: left.signal }, [partition + jobs.length]);
        job.catch(() => undefined); // It is awaited in its turn, unless the reader leaves first.
        jobs.push(job);
      }
      const { path, bytes } = (await jobs.shift()!)[0]![0]!;
      for (const batch of readFrames(path, 0, bytes)) {
        for (const record of batch) {
          if (action.signal?.aborted) throw cancellation(action.signal.reason);
          yield record as T;
        }
      }
      rmSync(path);
    }
  } finally {
    action.signal?.removeEventListener("abort", forward);
    left.abort();
    removeLeftover(folder);
  }
}
