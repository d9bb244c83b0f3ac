import type { FileInfo } from "../../../base/files/contract.js";
import { type FileSplit, isNamedCompressed } from "../../../base/files/splits.js";

export interface PackingLimits {
  readonly maxPartitionBytes: number;
  /** What opening a file is worth, in bytes read. */
  readonly openCostInBytes: number;
  readonly parallelism: number;
}

/**
 * Cuts large files and packs small ones together, within Spark's limits. Unlike Spark it does not sort by size first, so
 * that rows come in the order of the files, and it gives each thread an equal share.
 */
export function packFiles(files: readonly FileInfo[], limits: PackingLimits): FileSplit[][] {
  const { openCostInBytes } = limits;
  const splitBytes = splitSize(files, limits);
  const partitions: FileSplit[][] = [];
  let filled = Infinity;
  for (const file of files) {
    const canCut = !isNamedCompressed(file);
    for (let start = 0, end; start < file.size; start = end) {
      const [left, room] = [file.size - start, splitBytes - filled];
      // A file tops up a partition only if both of its parts are worth opening it for.
      const topsUp = canCut && room > 0 && Math.min(room, left - room) >= openCostInBytes;
      if (left > room && !topsUp) {
        partitions.push([]);
        filled = 0;
      }
      end = canCut ? Math.min(file.size, start + splitBytes - filled) : file.size;
      partitions.at(-1)!.push({ file, start, end });
      filled += end - start + openCostInBytes;
    }
  }
  return partitions.length > 0 ? partitions : [[]];
}

function splitSize(files: readonly FileInfo[], limits: PackingLimits): number {
  const { maxPartitionBytes, openCostInBytes, parallelism } = limits;
  const total = files.reduce((sum, file) => sum + file.size + (files.length > 1 ? openCostInBytes : 0), 0);
  const rounds = Math.max(1, Math.ceil(total / parallelism / maxPartitionBytes));
  const share = Math.ceil(total / parallelism / rounds);
  return Math.max(1, Math.min(maxPartitionBytes, Math.max(openCostInBytes, share)));
}
