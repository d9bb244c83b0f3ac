/** Writes each batch as a batch write does, in a transaction that also notes the batch's id. */
import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { declaredSchema } from "../../columns/marks.js";
import { asText, mergeOptions } from "../../dataframe/source-options.js";
import { Options, text } from "../../formats/options.js";
import { checkPostgres, type PostgresDestination, writePostgres } from "../../formats/postgres/sink.js";
import { refuseSettings, writing } from "./requests.js";
import type { OpenSink } from "./sink.js";

export const openPostgres: OpenSink = async ({ context }, request) => {
  const { outputMode, upsertBy: keys, queryId } = request;
  refuseSettings(request, "PostgreSQL", "path", "partitionBy");
  if (outputMode === "update" && keys.length === 0) {
    const message = 'The output mode "update" gives new versions of rows. Say which rows they replace, with upsertBy.';
    throw new AnalysisError("UNSUPPORTED_OUTPUT_MODE", message);
  }
  const schema = declaredSchema(request.schema);
  const options = asText(mergeOptions({ truncate: true }, request.options));
  const mode = outputMode === "complete" && keys.length === 0 ? "overwrite" : "append";
  const to: PostgresDestination = { mode, keys, options };
  await checkPostgres(context, schema, to);
  return {
    description: `postgresql ${new Options("writing PostgreSQL", options).take({ dbtable: text })[0].dbtable}`,
    write: (batch) =>
      writing(batch, "jdbc", (rows, signal) =>
        writePostgres(rows, schema, { ...to, signal, once: { queryId, batchId: batch.id } }),
      ),
  };
};
