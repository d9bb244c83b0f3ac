import { deferred, transform } from "../../core/rdd/primitives.js";
import type { ActionOptions } from "../../core/rdd/run.js";
import type { StorageLevel } from "../../core/storage/storage-level.js";
import type { TableSource } from "../formats/table-source.js";
import { statisticsOf } from "../planner/estimates/estimate.js";
import { estimateSize, widthOf } from "../planner/logical/size.js";
import { outputOf } from "../planner/logical/tree.js";
import type { QueryExecution } from "./query-execution.js";
import { packing, unpacking } from "./tasks/caching.js";

export interface CachedTable extends TableSource {
  /** Computes every partition now, and gives the number of rows. */
  fill(options: ActionOptions): Promise<number>;
  unpersist(): void;
}

/**
 * A query's rows as a source. They are a persisted or checkpointed RDD, so they are filled, evicted and recovered like
 * any other.
 */
export function cachedTable(execution: QueryExecution, level: StorageLevel | "checkpoint"): CachedTable {
  const schema = outputOf(execution.logical).map(({ name, type, nullable }) => ({ name, type, nullable }));
  const { context } = execution.rdd;
  const seen = { rows: context.counter(), partitions: context.counter() };
  const packed = transform("Cache", [execution.rdd], packing(schema, seen));
  const stored = level === "checkpoint" ? packed.checkpoint() : packed.persist(level);
  const isWhole = (): boolean => seen.partitions.value > 0 && seen.partitions.value === stored.getNumPartitions();
  const size = (): number => (isWhole() ? seen.rows.value * widthOf(schema) : estimateSize(execution.logical));
  return {
    description: level === "checkpoint" ? "Checkpoint" : "InMemoryTable",
    schema,
    get sizeInBytes() {
      return size();
    },
    statistics: () => statisticsOf(execution.logical, size() / widthOf(schema)),
    scan({ columns }) {
      const rows = () => transform("InMemoryTableScan", [stored], unpacking(columns));
      if (execution.snapshotScans === 0 || isWhole()) return rows();
      // Partitions that two actions had cached would come from two versions of a table, so the first caches them all.
      return deferred("InMemoryTableScan", rows(), (options) => stored.count(options).then(rows));
    },
    fill: (options) => stored.count(options).then(() => seen.rows.value),
    unpersist() {
      stored.unpersist();
      void execution.release();
    },
  };
}
