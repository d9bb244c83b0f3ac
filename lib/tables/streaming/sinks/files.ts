/**
 * Appends each batch to a folder with the commit of any other write, so a reader sees whole batches only. The names of a
 * batch's files carry the query and the batch, and so the commit that publishes the rows also records that it has.
 */
import { createHash } from "node:crypto";
import { AnalysisError, UsageError } from "../../../base/errors/lineal-error.js";
import { beginOutput } from "../../../base/files/commit.js";
import type { Amend } from "../../../base/files/contract.js";
import { fileSystemFor, isLocal } from "../../../base/files/file-system.js";
import { flush } from "../../../base/files/local/publishing.js";
import { declaredSchema } from "../../columns/marks.js";
import { stageDescriptor } from "../../formats/table/descriptor.js";
import { appending, prepareAppend } from "../../formats/table/table-change.js";
import { refuseDelta, tableWriter } from "../../formats/write-table.js";
import { requireApart } from "../checkpoint/apart.js";
import { refuseSettings, writing } from "./requests.js";
import type { OpenSink } from "./sink.js";

const VERSION = 1;

export const openFiles: OpenSink = async ({ context }, request) => {
  const { format, outputMode, queryId, firstBatchId } = request;
  refuseSettings(request, "files", "upsertBy");
  if (request.path === undefined) throw new UsageError("MISSING_PATH", `Give start() a folder to write ${format} to.`);
  if (outputMode !== "append") {
    const message = `Files can only be added to, so they cannot take the output mode "${outputMode}". Use "append", or foreachBatch.`;
    throw new AnalysisError("UNSUPPORTED_OUTPUT_MODE", message);
  }
  const path = fileSystemFor(request.path).resolve(request.path);
  requireApart(request.checkpointPath, path);
  const writer = tableWriter(context, declaredSchema(request.schema), request);
  const { partitionBy } = writer;
  await refuseDelta(path);
  const zone = (await prepareAppend(path, partitionBy, false)).zone ?? writer.timeZone;
  await (await beginOutput(path, "append"))!.abort(); // Fails now if the folder cannot be written.

  const query = createHash("sha256").update(queryId).digest("hex").slice(0, 16);
  /** Once this run has put rows into the folder, a commit only adds files, and need not look at those that are there. */
  let hasRows = false;
  return {
    description: `${format} ${path}`,
    write: (batch) =>
      writing(batch, format, async (rows, signal) => {
        const tag = `-s${VERSION}-${query}-b${batch.id}-`;
        const isFirst = batch.id === firstBatchId;
        const job = (await beginOutput(path, "append"))!; // Only the mode "ignore" gives nothing.
        const { staging } = job;
        try {
          const files = (await writer.stageRows(rows, staging, zone, signal)).map((file) => ({
            ...file,
            name: file.name.replace(`-${staging.id}-`, `-${staging.id}${tag}`),
          }));
          const isEmpty = files.length === 0;
          if (isEmpty && batch.id > 0) return await job.abort();
          if (isEmpty) files.push(...(await writer.stageEmpty(staging, zone, signal)));
          if (!hasRows && partitionBy.length > 0) files.push(await stageDescriptor(staging, partitionBy, zone));
          // The checkpoint is about to say that these rows are safe, also from a power cut.
          if (isLocal(path)) for (const { location } of files) flush(location);

          let isNeedless = false;
          const amend: Amend = (existing) => {
            isNeedless = isEmpty ? existing.length > 0 : isFirst && existing.some((name) => name.includes(tag));
            return isNeedless ? { added: [], removed: [] } : appending(path, partitionBy, files, undefined)(existing);
          };
          await job.commit(files, hasRows ? undefined : amend);
          hasRows ||= !isEmpty && !isNeedless;
        } catch (error) {
          await job.abort();
          throw error;
        }
      }),
  };
};
