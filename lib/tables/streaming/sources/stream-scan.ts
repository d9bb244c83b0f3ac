import { field, STRING } from "../../columns/types.js";
import { Query, type QueryHost } from "../../dataframe/query.js";
import { refuseAction } from "../../dataframe/plan-sources.js";
import type { TableSource } from "../../formats/table-source.js";
import { scanRelation } from "../../planner/analysis/relations.js";
import type { StreamSource } from "./source.js";

/** Stands for a stream in a plan. Each batch puts its own rows in that place. */
export interface StreamScan extends TableSource {
  readonly stream: StreamSource;
}

export const isStreamScan = (source: TableSource): source is StreamScan => "stream" in source;

export function streamOf(host: QueryHost, stream: StreamSource): Query {
  const { description, schema, isTyped } = stream;
  const withFileName = (): StreamScan => ({ ...source, schema: [...schema, field("input_file_name", STRING, false)] });
  const source: StreamScan = {
    stream,
    description,
    schema,
    sizeInBytes: Infinity,
    isStream: true,
    scan: refuseAction,
    withFileName,
  };
  return Query.of(host, scanRelation(source), isTyped);
}
