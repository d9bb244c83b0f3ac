/**
 * Where `persist` keeps an RDD's partitions. The `_SER` levels keep them encoded and compressed: several times
 * smaller, and decoded at each use. A partition that its level has no room for is computed again when needed.
 */
export const StorageLevel = {
  MEMORY_ONLY: "MEMORY_ONLY",
  MEMORY_ONLY_SER: "MEMORY_ONLY_SER",
  MEMORY_AND_DISK: "MEMORY_AND_DISK",
  MEMORY_AND_DISK_SER: "MEMORY_AND_DISK_SER",
  DISK_ONLY: "DISK_ONLY",
} as const;

export type StorageLevel = (typeof StorageLevel)[keyof typeof StorageLevel];
