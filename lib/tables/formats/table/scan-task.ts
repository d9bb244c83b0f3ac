import type { FileSplit } from "../../../base/files/splits.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { DataType } from "../../columns/data-type.js";
import { sliceBatch } from "../../columns/rows.js";
import type { Value } from "../../columns/value.js";
import { constantVector } from "../../columns/vector.js";
import type { SplitReader } from "../file-format.js";

export interface Piece {
  readonly split: FileSplit;
  /** The values of the partition columns. */
  readonly values: readonly Value[];
}

/** An output column is one of those that the format reads, or one of a piece's values. */
export type ColumnOrigin =
  | { readonly kind: "file"; readonly index: number }
  | { readonly kind: "folder"; readonly index: number; readonly type: DataType };

export const scanPieces = remote(
  module,
  (read: SplitReader, origins: readonly ColumnOrigin[], limit: number) =>
    async function* (pieces: readonly Piece[], task: Task): AsyncGenerator<ColumnBatch[]> {
      let wanted = limit;
      for (const { split, values } of pieces) {
        for await (const whole of read(split, task)) {
          const batch = whole.length > wanted ? sliceBatch(whole, 0, wanted) : whole;
          const { length } = batch;
          const columns = origins.map((origin) =>
            origin.kind === "file"
              ? batch.columns[origin.index]!
              : constantVector(origin.type, values[origin.index]!, length),
          );
          if (length > 0) yield [{ length, columns }];
          wanted -= length;
          if (wanted === 0) return;
        }
      }
    },
);
