import { transform } from "../../core/rdd/primitives.js";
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
  return {
    description: "InMemoryTable",
    schema,
    get sizeInBytes() {
      const isWhole = seen.partitions.value > 0 && seen.partitions.value === stored.getNumPartitions();
      return isWhole ? seen.rows.value * widthOf(schema) : estimateSize(execution.logical);
    },
    scan: ({ columns }) => transform("InMemoryTableScan", [stored], unpacking(columns)),
    unpersist() {
      stored.unpersist();
      void execution.release();
    },
  };
}
