import type { ActionOptions } from "../../../core/rdd/run.js";
import { StorageLevel } from "../../../core/storage/storage-level.js";
import { type CachedTable, cachedTable } from "../../operators/cached-table.js";
import { planned } from "../execution.js";
import { invalidArgument } from "../invalid-argument.js";
import type { Query } from "../query.js";
import { standIn } from "./stand-in.js";

/** Gives a query whose plan is one scan of kept rows: at once if `given` is false, and otherwise when they are kept. */
export function checkpoint(query: Query, where: "files" | "executors", given: unknown = true): Query | Promise<Query> {
  if (typeof given !== "boolean" && (typeof given !== "object" || given === null || "eager" in given)) {
    throw invalidArgument("checkpoint", "false, or the options of an action", given);
  }
  let kept: CachedTable;
  const level = where === "files" ? "checkpoint" : StorageLevel.MEMORY_AND_DISK;
  const cut = (): Query => standIn(query, (rows) => (kept = cachedTable(planned(rows).execution, level)));
  const filled = async (options: ActionOptions): Promise<Query> => {
    await query.ready(options);
    const result = cut();
    await kept.fill(options);
    return result;
  };
  return given === false ? cut() : filled(given === true ? {} : given);
}
