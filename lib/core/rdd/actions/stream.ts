import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { removeLeftover } from "../../../base/files/scratch.js";
import { download } from "../../../base/files/transfer.js";
import { cancellation } from "../../scheduler/failure.js";
import { readFrames } from "../../storage/frame-file.js";
import type { Action, Draft } from "../draft.js";
import { parking } from "../kernels/files.js";
import { transformOf } from "../operators/narrow.js";
import { runDraft } from "../run.js";

/**
 * Gives an RDD's records in order, holding one frame at a time. Each partition is a job that writes a file. Once the
 * reader has gone past the first, the next few are computed ahead of it.
 */
export async function* stream<T>(draft: Draft, action: Action): AsyncGenerator<T, void> {
  const {
    scheduler: { shared },
    scratch,
    defaultParallelism,
  } = draft.context;
  const { partitions } = await draft.settled(action);
  const name = `stream-${randomUUID()}-`;
  const sameDisk = shared.path === scratch.path;
  const parked = transformOf([draft], action.name, parking(`${shared.path}/${name}`, sameDisk));
  const left = new AbortController();
  const signal = AbortSignal.any([left.signal, ...(action.signal ? [action.signal] : [])]);
  const localFile = (partition: number): string => join(scratch.path, name + partition);
  const remove = (partition: number): void => {
    removeLeftover(localFile(partition));
    shared.remove(name + partition);
  };

  const jobs = new Map<number, Promise<number[][]>>();
  const release = action.scope.hold();
  try {
    for (let partition = 0; partition < partitions; partition++) {
      const ahead = Math.min(partitions, partition + 1 + Math.min(partition, defaultParallelism));
      for (let next = partition + jobs.size; next < ahead; next++) {
        const job = runDraft<number>(parked, { ...action, signal }, [next]);
        job.catch(() => undefined); // It is awaited in its turn, unless the reader leaves first.
        jobs.set(next, job);
      }
      const bytes = (await jobs.get(partition))![0]![0]!;
      if (!sameDisk) await download(`${shared.path}/${name}${partition}`, localFile(partition), 0, bytes);
      for (const batch of readFrames(localFile(partition), 0, bytes)) {
        for (const record of batch) {
          if (signal.aborted) throw cancellation(signal.reason);
          yield record as T;
        }
      }
      jobs.delete(partition);
      remove(partition);
    }
  } finally {
    left.abort();
    release();
    for (const partition of jobs.keys()) remove(partition);
  }
}
