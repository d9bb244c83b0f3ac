import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DataFrame, OutputMode, Session, StreamingQuery } from "../../../index.js";
import type { Codec } from "../../../tables/dataframe/schema/codec.js";
import { mapInputs, type Named } from "../pipelines/conditions.js";
import type { Batch } from "./schedules.js";

export interface Subject {
  readonly session: Session;
  readonly codecs: Named<Codec>;
  readonly outputMode: OutputMode;
  build(inputs: Named<DataFrame<unknown>>): Promise<DataFrame<unknown>>;
}

/** What each of the query's batches wrote, or else the first of the given batches that held a late row. */
export type Streamed = { readonly written: unknown[][] } | { readonly lateIn: number };

/** Feeds the batches to a query whose sink is exactly once: it keeps the first rows that it gets under each id. */
export async function runStream(subject: Subject, batches: readonly Batch[]): Promise<Streamed> {
  const { session, codecs, outputMode } = subject;
  const streams = mapInputs(codecs, (codec) => session.readStream.schema(codec).memory());
  const folder = mkdtempSync(join(tmpdir(), "lineal-check-"));
  const written = new Map<number, unknown[]>();
  const crash = new Error("checkStream stopped this batch on purpose.");
  let [mustCrash, lateRows] = [false, 0];

  const start = async (): Promise<StreamingQuery> =>
    (await subject.build(mapInputs(streams, (stream) => stream.toDF()))).writeStream
      .outputMode(outputMode)
      .option("checkpointLocation", folder)
      .foreachBatch(async (rows, id) => {
        const collected = await rows.collect();
        if (!written.has(id)) written.set(id, collected);
        if (mustCrash) throw crash;
      })
      .start();

  const stopListening = session.streams.onProgress(({ numLateRows }) => void (lateRows += numLateRows));
  let query: StreamingQuery | undefined;
  try {
    query = await start();
    for (const [index, { rows, ending }] of batches.entries()) {
      mustCrash = ending === "crash";
      for (const [name, stream] of Object.entries(streams)) stream.addData(rows[name]!);
      await query.processAllAvailable().catch((error: Error) => {
        if (error !== crash && error.cause !== crash) throw error;
      });
      mustCrash = false;
      if (ending !== "next") {
        await query.stop();
        query = await start();
        await query.processAllAvailable();
      }
      if (lateRows > 0) return { lateIn: index };
    }
    for (const stream of Object.values(streams)) stream.end();
    await query.processAllAvailable();
    return { written: [...written.values()] };
  } finally {
    stopListening();
    await query?.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
