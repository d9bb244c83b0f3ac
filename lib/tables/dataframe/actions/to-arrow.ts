import type { ActionOptions } from "../../../core/rdd/run.js";
import { toArrowTable } from "../../formats/arrow/tables.js";
import { collectBatches } from "../execution.js";
import type { Query } from "../query.js";
import { uniqueNames } from "../schema/text.js";
import type { ArrowTable } from "../types/arrow-table.js";

export async function toArrow(query: Query, options?: ActionOptions): Promise<ArrowTable> {
  const batches = await collectBatches(query, "toArrow", options);
  return toArrowTable(uniqueNames(query.schema), batches);
}
