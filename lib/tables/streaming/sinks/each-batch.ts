import { UsageError } from "../../../base/errors/lineal-error.js";
import { frame } from "../../dataframe/dataframe.js";
import { refuseSettings } from "./requests.js";
import type { OpenSink } from "./sink.js";

export const openEachBatch: OpenSink = async (_, request) => {
  const { eachBatch } = request;
  if (!eachBatch) throw new UsageError("INVALID_ARGUMENT", "Call foreachBatch with a function, in place of format.");
  refuseSettings(request, "a function", "path", "partitionBy", "upsertBy");
  const [unknown] = Object.keys(request.options);
  if (unknown !== undefined) {
    const message = `There is no option "${unknown}" for a stream that goes to a function or a loop, only checkpointLocation and queryName.`;
    throw new UsageError("UNKNOWN_OPTION", message);
  }
  return {
    description: "foreachBatch",
    // The writer has tied the function's type to that of the rows.
    write: async ({ id, rows, signal }) => void (await eachBatch(frame(rows) as never, id, { signal })),
  };
};
