import type { ActionOptions } from "../../../core/rdd/run.js";
import { toArrowTable } from "../../formats/arrow/tables.js";
import { collectBatches } from "../execution.js";
import type { Query } from "../query.js";
import { uniqueNames } from "../schema/text.js";

export async function toArrow(query: Query, options?: ActionOptions): Promise<ReturnType<typeof toArrowTable>> {
  const batches = await collectBatches(query, "toArrow", options);
  return toArrowTable(uniqueNames(query.schema), batches);
}
