/** What a write does to the files that a table already has. */
import { AnalysisError, LinealError } from "../../../base/errors/lineal-error.js";
import { type Amend, isDescriptor, type StagedFile } from "../../../base/files/contract.js";
import { fileSystemFor } from "../../../base/files/file-system.js";
import { type ListedFile, listWithFolders } from "../../../base/files/listing.js";
import type { Schema } from "../../columns/data-type.js";
import { timeZoneNamed, UTC } from "../../columns/time-zone.js";
import { isNumeric } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { hasInstants, readDescriptor, saySame } from "./descriptor.js";
import { discoverPartitions } from "./partition-discovery.js";
import { isPlaceholder, partitionFolder, partitionPairs, sameName } from "./partition-names.js";
import { canonicalNumber, isNullWord, spellerFor } from "./partition-types.js";

const LOOKS = 5;

/** What a write must know of the folders that its table already has. */
interface Folders {
  /** The zone in which they spell times, if they do, since all must use the same. */
  readonly zone?: string | undefined;
  /** The partition columns as a read gives them. Only a write that replaces partitions asks for these. */
  readonly columns?: Schema | undefined;
}

/** Refuses an append that does not fit, before its job runs. */
export async function prepareAppend(path: string, partitionBy: Schema, replacing: boolean): Promise<Folders> {
  const system = fileSystemFor(path);
  for (let look = 1; ; look++) {
    try {
      if ((await system.stat(system.resolve(path))) !== "folder") return {};
      const files = (await listWithFolders(path)).filter(({ file }) => !isPlaceholder(file.path));
      if (files[0] === undefined) return {};
      requireSameLayout(path, files[0].folders, partitionBy);
      const zone = hasInstants(partitionBy) ? await zoneOf(files[0]) : undefined;
      return replacing ? { zone, columns: (await discoverPartitions(files, [], UTC)).schema } : { zone };
    } catch (error) {
      if (look === LOOKS || !(error instanceof LinealError && error.code === "FILE_CHANGED")) throw error;
    }
  }
}

async function zoneOf({ descriptors }: ListedFile): Promise<string | undefined> {
  return (await Promise.all(descriptors.map(readDescriptor))).find(({ zone }) => zone)?.zone?.id;
}

/** Gives the same key for the files of one partition, however its folders spell their values. */
export function partitionKeys(partitionBy: Schema, { columns = [] }: Folders): (file: string) => string {
  const valueOf = (text: string | null, level: number): string | null => {
    const [ours, theirs] = [partitionBy[level]?.type, columns[level]?.type];
    if (text === null || ours === undefined || ours.kind === "string") return text;
    if (isNullWord(text)) return null;
    return isNumeric(ours) && theirs !== undefined && isNumeric(theirs) ? canonicalNumber(text) : text;
  };
  return (file) =>
    JSON.stringify(partitionPairs(file.split("/").slice(0, -1)).map(([, text], level) => valueOf(text, level)));
}

/** Adds the files. Given `partitionOf`, it also removes what their partitions held before. */
export function appending(
  path: string,
  partitionBy: Schema,
  files: readonly StagedFile[],
  partitionOf: ((file: string) => string) | undefined,
): Amend {
  const isData = (name: string): boolean => !isDescriptor(name) && !isPlaceholder(name);
  const rows = files.filter(({ name }) => isData(name));
  return (existing) => {
    const data = existing.filter((name) => isData(name.slice(name.lastIndexOf("/") + 1)));
    if (data.length === 0) {
      // The placeholder of an empty table, and the types that came with it, give way to the new.
      return { added: files, removed: existing.filter((name) => !name.includes("/")) };
    }
    requireSameLayout(path, data[0]!.split("/").slice(0, -1), partitionBy);
    if (rows.length === 0) return { added: [], removed: [] };
    const isKnown = (name: string): boolean => existing.some((other) => isDescriptor(other) && saySame(name, other));
    const added = files.filter(({ name }) => !isDescriptor(name) || !isKnown(name));
    if (partitionOf === undefined) return { added, removed: [] };
    const written = new Set(rows.map(({ name }) => partitionOf(name)));
    return { added, removed: data.filter((name) => written.has(partitionOf(name))) };
  };
}

/** Makes an append also remove what the partitions with these values held before, whether or not it writes to them. */
export function clearing(
  append: Amend,
  partitionBy: Schema,
  values: ReadonlyMap<string, Value>,
  folders: Folders,
): Amend {
  const zone = timeZoneNamed(folders.zone ?? UTC.id);
  const fixed = partitionBy.filter(({ name }) => values.has(name));
  const keyOf = partitionKeys(fixed, { columns: folders.columns?.filter((_, i) => values.has(partitionBy[i]!.name)) });
  const spelled = fixed.map(({ name, type }) => {
    const value = values.get(name)!;
    return partitionFolder(name, value === null ? null : spellerFor(type, zone)(value));
  });
  const wanted = keyOf(`${spelled.join("/")}/`);
  const isCleared = (file: string): boolean => {
    const path = file.split("/").slice(0, -1);
    const own = path.filter((folder) =>
      fixed.some(({ name }) => sameName(name, partitionPairs([folder])[0]?.[0] ?? "")),
    );
    return keyOf(`${own.join("/")}/`) === wanted;
  };
  return (existing) => {
    const { added, removed } = append(existing);
    return { added, removed: [...removed, ...existing.filter(isCleared)] };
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
