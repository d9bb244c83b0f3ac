import { UsageError } from "../../base/errors/lineal-error.js";
import { StorageLevel } from "../storage/storage-level.js";
import { invalid } from "./arguments.js";
import type { Draft } from "./draft.js";

export const levelOf = ({ context, node }: Draft): StorageLevel | undefined =>
  context.scheduler.state.levels.get(node.origin.id);

export function persist(draft: Draft, level: StorageLevel): void {
  const levels = Object.values(StorageLevel);
  if (!levels.includes(level)) throw invalid("persist", `one of ${levels.join(", ")}`, level);
  const current = levelOf(draft);
  if (current !== undefined && current !== level) {
    throw new UsageError(
      "ALREADY_PERSISTED",
      `This RDD is persisted as ${current}. Call unpersist() before choosing ${level}.`,
    );
  }
  const { scheduler } = draft.context;
  scheduler.collector.watchCache(draft.node.origin);
  scheduler.tell({ kind: "persisted", node: draft.node.origin.id, level });
}

export const unpersist = ({ context, node }: Draft): void =>
  context.scheduler.tell({ kind: "unpersisted", node: node.origin.id });
