import { existsSync, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { IOError } from "../../errors/lineal-error.js";
import { type FileInfo, type FolderFilter, isHidden } from "../contract.js";
import { fileFailure, systemCode } from "../failures.js";
import { pendingFiles, restoreInterrupted } from "./recovery.js";

export function statLocal(path: string): FileInfo | "folder" | undefined {
  try {
    const stats = statsOf(path) ?? (restoreInterrupted(nearestExisting(path)) ? statsOf(path) : undefined);
    if (stats === undefined) return undefined;
    if (stats.isDirectory()) return "folder";
    if (stats.isFile()) return { path, size: stats.size, modified: stats.mtimeMs };
    throw new IOError(
      "NOT_A_FILE",
      `${path} is a pipe or a device. Lineal may read its input more than once, so save it to a file first.`,
    );
  } catch (error) {
    throw fileFailure("read", path, error);
  }
}

export function listLocal(root: string, enter: FolderFilter = () => true): FileInfo[] {
  const files: FileInfo[] = [];
  const pending = new Set<string>();

  const visit = (folder: string, names: readonly string[], ancestors: readonly string[]): void => {
    const real = realpathSync(folder);
    if (ancestors.includes(real)) return; // A link that leads back up.
    let entries = readdirSync(folder);
    if (restoreInterrupted(folder, entries)) entries = readdirSync(folder);
    if (entries.some(isHidden)) for (const path of pendingFiles(folder)) pending.add(path);
    for (const name of entries) {
      const path = join(folder, name);
      const stats = isHidden(name) || pending.has(path) ? undefined : statsOf(path);
      if (stats?.isFile()) files.push({ path, size: stats.size, modified: stats.mtimeMs });
      else if (stats?.isDirectory() && enter([...names, name])) visit(path, [...names, name], [...ancestors, real]);
    }
  };

  try {
    // An append to a partitioned table keeps its journal at the top of the table.
    for (let folder = root; basename(folder).includes("="); folder = dirname(folder)) {
      for (const path of pendingFiles(dirname(folder))) pending.add(path);
    }
    visit(root, [], []);
  } catch (error) {
    throw fileFailure("read", root, error);
  }
  return files;
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (systemCode(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}
