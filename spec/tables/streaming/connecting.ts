import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { DataFrame, DataStreamWriter } from "lineal";

/** Runs a query until it has used up the input that exists. */
export async function drain<T>(writer: DataStreamWriter<T>, checkpoint?: string, path?: string): Promise<void> {
  const query = await writer.trigger({ availableNow: true }).options({ checkpointLocation: checkpoint }).start(path);
  await query.awaitTermination();
}

/** The rows of each batch of such a run. */
export async function batchesOf<T>(stream: DataFrame<T>, checkpoint?: string): Promise<T[][]> {
  const batches: T[][] = [];
  await drain(
    stream.writeStream.foreachBatch(async (rows) => batches.push(await rows.collect())),
    checkpoint,
  );
  return batches;
}

/** Runs one batch of a query without state, and leaves the checkpoint as a crash just after the sink's commit would. */
export async function forgettingLastCommit(checkpoint: string, run: () => Promise<void>): Promise<void> {
  const path = join(checkpoint, "committed.json");
  const before = existsSync(path) ? readFileSync(path) : undefined;
  await run();
  if (before) writeFileSync(path, before);
  else rmSync(path);
}
