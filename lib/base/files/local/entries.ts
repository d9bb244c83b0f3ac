/** Looks at a disk that others are changing, where what is missing is no error. */
import fs, { type Dirent, type Stats } from "node:fs";
import { systemCode } from "../failures.js";
import type { Steps } from "../pacing.js";

const isMissing = (error: unknown): boolean => ["ENOENT", "ENOTDIR"].includes(systemCode(error) ?? "");

export const isForbidden = (error: unknown): boolean => ["EACCES", "EPERM"].includes(systemCode(error) ?? "");

export function unlessMissing<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

export const statsOf = (path: string): Stats | undefined =>
  unlessMissing(() => fs.statSync(path, { throwIfNoEntry: false }));

export function* entriesOf(folder: string, most = Infinity): Steps<Dirent[] | undefined> {
  const reader = unlessMissing(() => fs.opendirSync(folder, { bufferSize: 256 }));
  if (reader === undefined) return undefined;
  try {
    const entries: Dirent[] = [];
    for (let entry = reader.readSync(); entry !== null && entries.length <= most; entry = reader.readSync()) {
      if (entries.push(entry) % 256 === 0) yield;
    }
    return entries;
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  } finally {
    reader.closeSync();
  }
}

/** The entries of a folder that is not itself being read, and that this user may have no right to list. */
export function* visibleEntriesOf(folder: string): Steps<Dirent[]> {
  try {
    return (yield* entriesOf(folder)) ?? [];
  } catch (error) {
    if (isForbidden(error)) return [];
    throw error;
  }
}
