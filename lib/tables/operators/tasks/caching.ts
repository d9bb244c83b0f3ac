import { remote } from "../../../core/closure/remote.js";
import { flatMapBatches } from "../../../core/lineage/batches.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { Counter } from "../../../core/scheduler/shared-variables.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import { batchesOf, type Chunk, inChunks } from "../batches/chunks.js";
import { streamOf } from "./streams.js";

const MAX_CHUNK_BYTES = 2 ** 28;
const MEMORY_SHARE = 1 / 8;

export const packing = remote(
  module,
  (schema: Schema, seen: Record<"rows" | "partitions", Counter>): Compute<ColumnBatch, Chunk> =>
    async function* ([input], task) {
      const bytes = Math.min(MAX_CHUNK_BYTES, task.workspace.limit * MEMORY_SHARE);
      for await (const chunk of inChunks(streamOf(input!, task), schema, bytes)) {
        seen.rows.add(chunk.lengths.reduce((sum, length) => sum + length, 0));
        yield [chunk];
      }
      seen.partitions.add();
    },
);

export const unpacking = remote(
  module,
  (columns: readonly number[]): Compute<Chunk, ColumnBatch> =>
    async ([input]) =>
      flatMapBatches(await input!.open(), (chunks) => chunks.map((chunk) => batchesOf(chunk, columns))),
);
