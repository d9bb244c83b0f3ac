import type { FileInfo } from "../../../base/files/contract.js";
import { type FileSplit, isNamedCompressed } from "../../../base/files/splits.js";

export interface PackingLimits {
  readonly maxPartitionBytes: number;
  /** What opening a file is worth, in bytes read. */
  readonly openCostInBytes: number;
  readonly parallelism: number;
}

/**
 * Cuts large files and packs small ones together, by Spark's sizes. Unlike Spark it does not sort by size first, so
 * that rows come in the order of the files.
 */
export function packFiles(files: readonly FileInfo[], limits: PackingLimits): FileSplit[][] {
  const { maxPartitionBytes, openCostInBytes, parallelism } = limits;
  const total = files.reduce((sum, file) => sum + file.size + openCostInBytes, 0);
  const splitBytes = Math.max(
    1,
    Math.min(maxPartitionBytes, Math.max(openCostInBytes, Math.ceil(total / parallelism))),
  );
  const partitions: FileSplit[][] = [];
  let filled = Infinity;
  for (const file of files) {
    const step = file.size > splitBytes && isNamedCompressed(file) ? file.size : splitBytes;
    for (let start = 0; start < file.size; start += step) {
      const end = Math.min(file.size, start + step);
      if (filled + end - start > splitBytes) {
        partitions.push([]);
        filled = 0;
      }
      partitions.at(-1)!.push({ file, start, end });
      filled += end - start + openCostInBytes;
    }
  }
  return partitions.length > 0 ? partitions : [[]];
}
