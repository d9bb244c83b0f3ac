import type { FileSplit } from "../../../base/files/splits.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { DataType } from "../../columns/data-type.js";
import { sliceBatch } from "../../columns/rows.js";
import type { Value } from "../../columns/value.js";
import { constantVector } from "../../columns/vector.js";
import type { SplitReader } from "../file-format.js";
import type { RowTest, RowTests } from "../table-source.js";

export interface Piece {
  readonly split: FileSplit;
  /** The values of the partition columns. */
  readonly values: readonly Value[];
}

/** An output column is one of those that the format reads, or one of a piece's values. */
export type ColumnOrigin =
  | { readonly kind: "file"; readonly index: number }
  | { readonly kind: "folder"; readonly index: number; readonly type: DataType };

/** `origins` are those of the output, and `tested` those of the columns that the tests refer to. */
export const scanPieces = remote(
  module,
  (
    read: SplitReader,
    origins: readonly ColumnOrigin[],
    limit: number,
    testsFor: ((task: Task) => RowTests) | undefined,
    tested: readonly ColumnOrigin[],
  ) =>
    async function* (pieces: readonly Piece[], task: Task): AsyncGenerator<ColumnBatch[]> {
      const given = testsFor?.(task);
      let wanted = limit;
      for (const { split, values } of pieces) {
        const tests = given && { ...given, tests: given.tests.map((test) => onFileColumns(test, tested, values)) };
        for await (const whole of read(split, task, tests)) {
          const batch = whole.length > wanted ? sliceBatch(whole, 0, wanted) : whole;
          if (batch.length > 0) yield [withFolderColumns(batch, origins, values)];
          wanted -= batch.length;
          if (wanted === 0) return;
        }
      }
    },
);

function withFolderColumns(
  batch: ColumnBatch,
  origins: readonly ColumnOrigin[],
  values: readonly Value[],
): ColumnBatch {
  const { length } = batch;
  const columns = origins.map((origin) =>
    origin.kind === "file" ? batch.columns[origin.index]! : constantVector(origin.type, values[origin.index]!, length),
  );
  return { length, columns };
}

/** The same test for a reader, which knows only the columns in its file. */
function onFileColumns(test: RowTest, tested: readonly ColumnOrigin[], values: readonly Value[]): RowTest {
  const columns: number[] = [];
  const origins = test.columns
    .map((column) => tested[column]!)
    .map((origin) => (origin.kind === "file" ? { ...origin, index: columns.push(origin.index) - 1 } : origin));
  return { columns, isPure: test.isPure, select: (batch) => test.select(withFolderColumns(batch, origins, values)) };
}
