import { UsageError } from "../../../base/errors/lineal-error.js";
import type { Schema } from "../../columns/data-type.js";
import type { SourceRequest } from "../../dataframe/open-source.js";

/** For a source that has columns of its own and reads no folder. */
export function refuseSchemaAndPath({ format, paths, shape }: SourceRequest, schema: Schema): void {
  if (paths.length > 0) throw new UsageError("INVALID_ARGUMENT", `The ${format} source takes no path. Call load().`);
  if (shape === undefined) return;
  const names = schema.map(({ name }) => name).join(", ");
  throw new UsageError("INVALID_ARGUMENT", `The ${format} source takes no schema. Its columns are ${names}.`);
}
