import type { ActionOptions } from "../../../core/rdd/run.js";
import { toArrowTable } from "../../formats/arrow/tables.js";
import { collectBatches } from "../execution.js";
import type { Query } from "../query.js";
import { uniqueNames } from "../schema/text.js";
import type { ArrowTable } from "../types/arrow-table.js";
import { asDeclared } from "../verbs/as-declared.js";

export async function toArrow(given: Query, options?: ActionOptions): Promise<ArrowTable> {
  if (!given.isReady) await given.ready(options);
  const query = asDeclared(given);
  const batches = await collectBatches(query, "toArrow", options);
  return toArrowTable(uniqueNames(query.schema), batches);
}
