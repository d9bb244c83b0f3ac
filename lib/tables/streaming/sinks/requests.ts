import { UsageError } from "../../../base/errors/lineal-error.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { RDD } from "../../../core/rdd/rdd.js";
import { execute } from "../../dataframe/execution.js";
import { asDeclared } from "../../dataframe/verbs/as-declared.js";
import type { MicroBatch, SinkRequest } from "./sink.js";

const USES = { path: "files", partitionBy: "files", upsertBy: "a database table" };

/** Refuses those of these settings that the user has given, and that the sink has no use for. */
export function refuseSettings(request: SinkRequest, sink: string, ...settings: (keyof typeof USES)[]): void {
  const given = settings.find((setting) => request[setting]?.length);
  if (given === undefined) return;
  const name = given === "path" ? "A path" : given;
  throw new UsageError("INVALID_ARGUMENT", `${name} applies only to ${USES[given]}, and this stream goes to ${sink}.`);
}

/** Runs `write` on a batch's rows, whose columns have their declared types. */
export const writing = (
  { rows, signal }: MicroBatch,
  action: string,
  write: (rows: RDD<ColumnBatch>, signal: AbortSignal) => Promise<unknown>,
): Promise<void> =>
  execute(asDeclared(rows), action, { signal }, async (run) => void (await write(run.execution.rdd, run.signal)));
