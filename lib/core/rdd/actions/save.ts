import { beginOutput, type OutputJob, type SaveMode, type StagedFile } from "../../../base/files/commit.js";
import { canWriteZstd } from "../../../base/files/compression/output.js";
import { invalid } from "../arguments.js";
import type { Action, Draft } from "../draft.js";
import { writingPart } from "../kernels/files.js";
import type { ActionOptions } from "../run.js";
import { gather } from "./folds.js";

export interface SaveOptions extends ActionOptions {
  /** What to do if the path exists. The default is `"error"`. */
  readonly mode?: Exclude<SaveMode, "append">;
  /** `"zstd"` needs Node 22.15 or later. */
  readonly compression?: "none" | "gzip" | "zstd";
}

/** Commits the files that `write` stages, or removes them if it fails. */
export async function committing(job: OutputJob, write: () => Promise<StagedFile[]>): Promise<void> {
  const files = await write().catch(async (error: unknown) => {
    await job.abort();
    throw error;
  });
  await job.commit(files);
}

export async function saveAsTextFile(draft: Draft, action: Action, path: string, options: SaveOptions): Promise<void> {
  const { mode = "error", compression = "none" } = options;
  if (!["error", "overwrite", "ignore"].includes(mode))
    throw invalid(action.name, 'the mode "error", "overwrite" or "ignore"', mode);
  if (!["none", "gzip"].includes(compression) && !(compression === "zstd" && canWriteZstd()))
    throw invalid(action.name, 'the compression "none" or "gzip", or "zstd" from Node 22.15 on', compression);
  const job = await beginOutput(path, mode);
  if (job)
    await committing(job, () =>
      gather(draft, action, writingPart(job.staging, compression === "none" ? "text" : compression)),
    );
}
