import { deferred, transform } from "../../core/rdd/primitives.js";
import type { StorageLevel } from "../../core/storage/storage-level.js";
import type { TableSource } from "../formats/table-source.js";
import { estimateSize, widthOf } from "../planner/logical/size.js";
import { outputOf } from "../planner/logical/tree.js";
import type { QueryExecution } from "./query-execution.js";
import { packing, unpacking } from "./tasks/caching.js";

/** A query's rows as a source. They are a persisted RDD, so they are filled, evicted and recovered like any other. */
export function cachedTable(execution: QueryExecution, level: StorageLevel): TableSource & { unpersist(): void } {
  const schema = outputOf(execution.logical).map(({ name, type, nullable }) => ({ name, type, nullable }));
  const { context } = execution.rdd;
  const seen = { rows: context.counter(), partitions: context.counter() };
  const stored = transform("Cache", [execution.rdd], packing(schema, seen)).persist(level);
  const isWhole = (): boolean => seen.partitions.value > 0 && seen.partitions.value === stored.getNumPartitions();
  return {
    description: "InMemoryTable",
    schema,
    get sizeInBytes() {
      return isWhole() ? seen.rows.value * widthOf(schema) : estimateSize(execution.logical);
    },
    scan({ columns }) {
      const rows = () => transform("InMemoryTableScan", [stored], unpacking(columns));
      if (execution.snapshotScans === 0 || isWhole()) return rows();
      // Partitions that two actions had cached would come from two versions of a table, so the first caches them all.
      return deferred("InMemoryTableScan", rows(), (options) => stored.count(options).then(rows));
    },
    unpersist() {
      stored.unpersist();
      void execution.release();
    },
  };
}
