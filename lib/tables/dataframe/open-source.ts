import { UsageError } from "../../base/errors/lineal-error.js";
import type { ListedFile } from "../../base/files/listing.js";
import { onDemand } from "../../base/on-demand.js";
import { scanRelation } from "../planner/analysis/relations.js";
import { Query, type QueryHost } from "./query.js";
import type { RowShape } from "./schema/specification.js";
import { asText, isDatabase, type SourceOptions, splitPath } from "./source-options.js";
import { checkedSource } from "./sources.js";
import { conformTo } from "./verbs/conform.js";

const files = onDemand<typeof import("../formats/open-table.js")>(module, "../formats/open-table.js");
const postgres = onDemand<typeof import("../formats/postgres/source.js")>(module, "../formats/postgres/source.js");

export interface SourceRequest {
  readonly format: string;
  /** With none, the `path` option says what to read. */
  readonly paths: readonly string[];
  readonly options: SourceOptions;
  readonly shape?: RowShape | undefined;
  /** The files to read, in place of all that the paths name. */
  readonly listed?: readonly ListedFile[] | undefined;
}

export async function openSource(host: QueryHost, request: SourceRequest): Promise<Query> {
  const { format, shape, listed } = request;
  if (isDatabase(format)) {
    const table = Query.of(host, scanRelation(await postgres().openPostgres(host.context, asText(request.options))));
    return shape ? conformTo(table, shape) : table;
  }
  if (shape?.parser) return conformTo(await openSource(host, { ...request, shape: shape.parser.row }), shape);
  const [path, options] = splitPath(request.options);
  const paths = path === undefined ? request.paths : [path, ...request.paths];
  if (paths.length === 0) throw new UsageError("MISSING_PATH", `There is no path to read ${format} from. Give one.`);
  const source = await files().openTable(host.context, { format, paths, options, schema: shape?.schema, listed });
  return Query.of(
    host,
    scanRelation(shape ? checkedSource(source, shape, host.environment().timeZone) : source),
    shape?.isTyped,
  );
}
