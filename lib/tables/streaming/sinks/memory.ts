import { UsageError } from "../../../base/errors/lineal-error.js";
import { estimateSize } from "../../../core/storage/size.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { collectBatches } from "../../dataframe/execution.js";
import { Query, type QueryHost } from "../../dataframe/query.js";
import { sourceOf } from "../../dataframe/sources.js";
import type { TableSource } from "../../formats/table-source.js";
import { scanRelation } from "../../planner/analysis/relations.js";
import type { SinkRequest, StreamSink } from "./sink.js";

/** Keeps the rows on the driver, as a view that has the query's name. Each action on it sees the batches so far. */
export function openMemorySink(host: QueryHost, request: SinkRequest, name: string | null): StreamSink {
  const { schema, outputMode, path, options, partitionBy, upsertBy } = request;
  if (name === null)
    throw new UsageError("INVALID_ARGUMENT", "The memory sink needs queryName(...), which names its view.");
  const [option] = Object.keys(options);
  if (option !== undefined) throw new UsageError("UNKNOWN_OPTION", `The memory sink has no option "${option}".`);
  if (path !== undefined || partitionBy.length + upsertBy.length > 0) {
    throw new UsageError("INVALID_ARGUMENT", "The memory sink takes no path, partitionBy or upsertBy.");
  }
  let [held, bytes]: [ColumnBatch[], number] = [[], 0];
  const source: TableSource = {
    description: `Memory sink ${name}`,
    schema,
    get sizeInBytes() {
      return bytes;
    },
    scan: (scan) => sourceOf(host.context, schema, [held]).scan(scan),
  };
  host.createView(name, Query.of(host, scanRelation(source)), "replace");
  return {
    description: "Memory",
    async write({ rows, signal }) {
      const batches = await collectBatches(rows, "memory", { signal });
      if (outputMode === "complete") [held, bytes] = [[], 0];
      for (const batch of batches) held.push(batch);
      bytes += estimateSize(batches);
    },
  };
}
