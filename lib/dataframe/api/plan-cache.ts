import type { StorageLevel } from "../../storage/storage-level.js";
import { resultPlan } from "../analysis/relations.js";
import { cachedTable } from "../execution/cached-table.js";
import type { AnalyzedPlan } from "../logical/relation.js";
import { samePlan } from "../logical/same-result.js";
import { useCached } from "../optimizer/use-cache.js";
import { planned } from "./actions/execution.js";
import type { Query } from "./query.js";

interface Entry {
  readonly plan: AnalyzedPlan;
  readonly level: StorageLevel;
  readonly source: ReturnType<typeof cachedTable>;
}

/** The plans that a session has been asked to keep. The rows themselves are in the RDD core's cache. */
export class PlanCache {
  #entries: readonly Entry[] = [];

  /** Another object after each change. */
  get version(): object {
    return this.#entries;
  }

  /** As in Spark, a plan that is already cached keeps its level. */
  add(query: Query, level: StorageLevel): void {
    query.whenReady(() => {
      if (this.#find(query)) return;
      const source = cachedTable(planned(query).execution, level);
      this.#entries = [...this.#entries, { plan: resultPlan(query.relation), level, source }];
    });
  }

  remove(query: Query): void {
    query.whenReady(() => {
      const entry = this.#find(query);
      this.#entries = this.#entries.filter((other) => other !== entry);
      entry?.source.unpersist();
    });
  }

  clear(): void {
    for (const { source } of this.#entries) source.unpersist();
    this.#entries = [];
  }

  levelOf(query: Query): StorageLevel | undefined {
    return this.#find(query)?.level;
  }

  /** The plan, reading from the cache wherever a part of it is there. */
  substitute(plan: AnalyzedPlan): AnalyzedPlan {
    return this.#entries.length === 0 ? plan : useCached(plan, this.#entries);
  }

  #find(query: Query): Entry | undefined {
    const plan = resultPlan(query.relation);
    return this.#entries.find((entry) => samePlan(entry.plan, plan));
  }
}
