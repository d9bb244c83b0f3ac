import { showString } from "../../dataframe/actions/show.js";
import { count, flag, Options } from "../../formats/options.js";
import { refuseSettings } from "./requests.js";
import type { OpenSink } from "./sink.js";

const RULE = "-".repeat(43);

/** Prints the first rows of each batch, as Spark does. */
export const openConsole: OpenSink = async (_, request) => {
  refuseSettings(request, "the console", "path", "partitionBy", "upsertBy");
  const { numRows, truncate } = new Options("the console", request.options).decode({
    numRows: count(0),
    truncate: flag,
  });
  return {
    description: "console",
    async write({ id, rows, signal }) {
      const table = await showString(rows, { rows: numRows, truncate, signal }, undefined, undefined);
      // eslint-disable-next-line no-console -- printing is what this sink is for, and test runners capture the console.
      console.log([RULE, `Batch: ${id}`, RULE, table].join("\n"));
    },
  };
};
