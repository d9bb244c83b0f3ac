import type { StorageLevel } from "../../core/storage/storage-level.js";
import type { TableSource } from "../formats/table-source.js";
import { cachedTable } from "../operators/cached-table.js";
import { resultPlan } from "../planner/analysis/relations.js";
import type { AnalyzedPlan } from "../planner/logical/relation.js";
import { samePlan } from "../planner/logical/same-result.js";
import { useCached } from "../planner/optimizer/use-cache.js";
import { planned } from "./execution.js";
import { readsStream, refuseAction, sourcesOf } from "./plan-sources.js";
import type { CachedPlans, Query } from "./query.js";

interface Entry {
  readonly query: Query;
  readonly plan: AnalyzedPlan;
  readonly level: StorageLevel;
  readonly source: ReturnType<typeof cachedTable>;
}

/** The plans that a session has been asked to keep. The rows themselves are in the RDD core's cache. */
export class PlanCache implements CachedPlans {
  #entries: readonly Entry[] = [];

  get version(): object {
    return this.#entries;
  }

  /** As in Spark, a plan that is already cached keeps its level. */
  add(query: Query, level: StorageLevel): void {
    query.whenReady(() => {
      if (this.#find(query)) return;
      if (readsStream(query.relation.plan)) refuseAction();
      const source = cachedTable(planned(query).execution, level);
      this.#entries = [...this.#entries, { query, plan: resultPlan(query.relation), level, source }];
    });
  }

  remove(query: Query): void {
    query.whenReady(() => {
      const entry = this.#find(query);
      this.#entries = this.#entries.filter((other) => other !== entry);
      entry?.source.unpersist();
    });
  }

  /** Forgets the rows of the plans that read a source which has changed. If asked, it marks them for caching again. */
  invalidate(hasChanged: (source: TableSource) => boolean, keepsMarks: boolean): void {
    const stale = this.#entries.filter(({ plan }) => sourcesOf(plan).some(hasChanged));
    for (const { query } of stale) this.remove(query);
    if (keepsMarks) for (const { query, level } of stale) this.add(query, level);
  }

  clear(): void {
    for (const { source } of this.#entries) source.unpersist();
    this.#entries = [];
  }

  levelOf(query: Query): StorageLevel | undefined {
    return this.#find(query)?.level;
  }

  substitute(plan: AnalyzedPlan): AnalyzedPlan {
    return this.#entries.length === 0 ? plan : useCached(plan, this.#entries);
  }

  #find(query: Query): Entry | undefined {
    const plan = resultPlan(query.relation);
    return this.#entries.find((entry) => samePlan(entry.plan, plan));
  }
}
