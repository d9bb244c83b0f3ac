import type { FileInfo } from "./contract.js";

/** A range of bytes. It owns the records that begin in `[start, end)`, wherever they end. Plain data. */
export interface FileSplit {
  readonly file: FileInfo;
  readonly start: number;
  readonly end: number;
}

const MAX_TEXT_SPLIT_BYTES = 32 * 1024 * 1024;

/** Such a file is not cut. One whose name hides that it is compressed is read whole by its first split. */
export function isNamedCompressed(file: FileInfo): boolean {
  return /\.(gz|gzip|zstd?|bz2|zip)$/i.test(file.path);
}

/**
 * Cuts files evenly into splits of at most 32 MB, and at least `minPartitions` if it can. Each file gets a multiple of
 * its share of those: three splits on two cores would leave one idle for half of the time.
 */
export function textSplits(files: readonly FileInfo[], minPartitions: number): FileSplit[] {
  const total = files.reduce((sum, file) => sum + file.size, 0);
  return files.flatMap((file) => {
    if (isNamedCompressed(file) || file.size === 0) return [{ file, start: 0, end: file.size }];
    const share = Math.ceil((file.size * minPartitions) / total);
    const count = Math.min(file.size, share * Math.ceil(file.size / share / MAX_TEXT_SPLIT_BYTES));
    const edge = (index: number): number => Math.floor((file.size * index) / count);
    return Array.from({ length: count }, (_, index) => ({ file, start: edge(index), end: edge(index + 1) }));
  });
}
