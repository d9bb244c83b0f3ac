/** What a write does to the files that a table already has. */
import { AnalysisError, LinealError } from "../../../base/errors/lineal-error.js";
import { type Amend, isDescriptor, type StagedFile } from "../../../base/files/contract.js";
import { fileSystemFor } from "../../../base/files/file-system.js";
import { type ListedFile, listWithFolders } from "../../../base/files/listing.js";
import type { Schema } from "../../columns/data-type.js";
import { hasInstants, readDescriptor, saySame } from "./descriptor.js";
import { isPlaceholder, partitionPairs, sameName } from "./partition-names.js";
import { isNullWord } from "./partition-types.js";

const LOOKS = 5;

/**
 * Refuses an append that does not fit before its job runs. Gives the zone in which the table's folders spell times, if
 * they do, since all must use the same.
 */
export async function prepareAppend(path: string, partitionBy: Schema): Promise<string | undefined> {
  const system = fileSystemFor(path);
  for (let look = 1; ; look++) {
    try {
      if ((await system.stat(system.resolve(path))) !== "folder") return undefined;
      const first = (await listWithFolders(path)).find(({ file }) => !isPlaceholder(file.path));
      if (first) requireSameLayout(path, first.folders, partitionBy);
      return first && hasInstants(partitionBy) ? await zoneOf(first) : undefined;
    } catch (error) {
      if (look === LOOKS || !(error instanceof LinealError && error.code === "FILE_CHANGED")) throw error;
    }
  }
}

async function zoneOf({ descriptors }: ListedFile): Promise<string | undefined> {
  return (await Promise.all(descriptors.map(readDescriptor))).find(({ zone }) => zone)?.zone?.id;
}

/** Adds the files. If `replacing`, it also removes what their partitions held before. */
export function appending(path: string, partitionBy: Schema, files: readonly StagedFile[], replacing: boolean): Amend {
  const isData = (name: string): boolean => !isDescriptor(name) && !isPlaceholder(name);
  const rows = files.filter(({ name }) => isData(name));
  const partitionOf = (name: string): string =>
    JSON.stringify(
      partitionPairs(name.split("/").slice(0, -1)).map(([, text], level) =>
        text !== null && isNullWord(text) && partitionBy[level]?.type.kind !== "string" ? null : text,
      ),
    );
  return (existing) => {
    const data = existing.filter((name) => isData(name.slice(name.lastIndexOf("/") + 1)));
    if (data.length === 0) {
      // The placeholder of an empty table, and the types that came with it, give way to the new.
      return { added: files, removed: existing.filter((name) => !name.includes("/")) };
    }
    requireSameLayout(path, data[0]!.split("/").slice(0, -1), partitionBy);
    if (rows.length === 0) return { added: [], removed: [] };
    const isKnown = (name: string): boolean => existing.some((other) => isDescriptor(other) && saySame(name, other));
    const written = new Set(rows.map(({ name }) => partitionOf(name)));
    return {
      added: files.filter(({ name }) => !isDescriptor(name) || !isKnown(name)),
      removed: replacing ? data.filter((name) => written.has(partitionOf(name))) : [],
    };
  };
}

/** Files partitioned in another way would make the whole table unreadable. */
function requireSameLayout(path: string, folders: readonly string[], partitionBy: Schema): void {
  const existing = partitionPairs(folders).map(([name]) => name);
  if (existing.length === partitionBy.length && existing.every((name, i) => sameName(name, partitionBy[i]!.name)))
    return;
  const advice =
    existing.length === 0 ? "without partitionBy" : `with partitionBy(${JSON.stringify(existing).slice(1, -1)})`;
  throw new AnalysisError("CONFLICTING_PARTITIONS", `${path} is partitioned in another way. Append to it ${advice}.`);
}
