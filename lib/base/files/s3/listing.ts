/** Lists one committed version of a folder, without taking a turn from its writers. */
import { setTimeout as sleep } from "node:timers/promises";
import {
  DESCRIPTOR,
  type FileInfo,
  type FolderFilter,
  isDescriptor,
  isFolderMarker,
  isHidden,
  tablesAbove,
} from "../contract.js";
import { keepsChanging } from "../failures.js";
import { mapInSteps, runPaced, type Steps } from "../pacing.js";
import { addressOf, statusOf } from "./client.js";
import { folderOf, isJournal, JOURNAL, nameOf, readJournals } from "./journal.js";
import { isSameObject, listObjects } from "./objects.js";

export const SUCCESS = "_SUCCESS";
/** Tasks upload here. Spark, Hadoop and Lineal all pass over a folder of this name. */
export const TEMPORARY = "_temporary";

const ATTEMPTS = 12;

export const isStaged = (folder: string, path: string): boolean => path.startsWith(`${folder}/${TEMPORARY}/`);

/**
 * The objects below a folder that no unfinished commit or hidden folder hides, and the descriptors above it.
 *
 * A listing takes time, so the journals are read between two. If both give the same objects once those that the
 * journals hide are left out, that was the table when the journals were read.
 */
export async function committedObjects(folder: string, enter: FolderFilter = () => true): Promise<FileInfo[]> {
  const look = async (): Promise<FileInfo[]> => {
    const descriptors = tablesAbove(folder).map((table) => listIfAllowed(`${table}/${DESCRIPTOR}`));
    const objects = (await Promise.all([listObjects(`${folder}/`), ...descriptors])).flat();
    return runPaced(mapInSteps(objects, (object) => (matters(object) ? object : undefined)));
  };
  /** Work in hidden folders, and in those that the caller passes over, is no reason to look again. */
  const matters = ({ path }: FileInfo): boolean => {
    const folders = path
      .slice(folder.length + 1)
      .split("/")
      .slice(0, -1);
    return !path.startsWith(`${folder}/`) || folders.length === 0 || (!folders.some(isHidden) && enter(folders));
  };
  const nested = (objects: readonly FileInfo[]): FileInfo[] =>
    objects.filter(({ path }) => isJournal(path) && folderOf(path) !== folder);

  let before = await look();
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const own = await Promise.all([folder, ...ancestorsOf(folder)].map((each) => listIfAllowed(`${each}/${JOURNAL}`)));
    const seen = [...own.flat(), ...nested(before)];
    const hidden = new Set((await readJournals(seen)).flatMap((journal) => journal.hidden));
    const after = await look();

    const visible = (objects: readonly FileInfo[]): Promise<FileInfo[]> =>
      runPaced(
        mapInSteps(objects, (object) => (hidden.has(object.path) || isJournal(object.path) ? undefined : object)),
      );
    const [first, second] = [await visible(before), await visible(after)];
    // Where nothing commits, files may arrive all the time, and any listing is as good as another.
    const isTable = seen.length > 0 || after.some(({ path }) => isJournal(path) || nameOf(path) === SUCCESS);
    const knowsJournals = nested(after).every(({ path }) => seen.some((journal) => journal.path === path));
    if (!isTable || (knowsJournals && (await runPaced(areSame(first, second))))) return second;
    before = after;
    if (attempt >= ATTEMPTS / 2) await sleep(Math.random() * 20 * attempt);
  }
  throw keepsChanging(folder);
}

function* areSame(a: readonly FileInfo[], b: readonly FileInfo[]): Steps<boolean> {
  const byPath = new Map(yield* mapInSteps(a, (object) => [object.path, object] as const));
  for (const object of b) {
    const earlier = byPath.get(object.path);
    if (earlier === undefined || !isSameObject(earlier, object)) return false;
    yield;
  }
  return a.length === b.length;
}

/** The data files and descriptors among a folder's objects. */
export function* filesAmong(folder: string, objects: readonly FileInfo[]): Steps<FileInfo[]> {
  const folders = new Set<string>();
  for (const { path } of objects) {
    for (let above = folderOf(path); above.length > folder.length && !folders.has(above); above = folderOf(above)) {
      folders.add(above);
    }
    yield;
  }
  return yield* mapInSteps(objects, (object) => {
    const { path, size } = object;
    if (!path.startsWith(`${folder}/`)) return object;
    // Other tools mark a folder with an empty object of its name, with or without a slash.
    if (path.endsWith("/") || isFolderMarker(object) || (size === 0 && folders.has(path))) return undefined;
    const names = path.slice(folder.length + 1).split("/");
    return (isDescriptor(names.at(-1)!) ? names.slice(0, -1) : names).some(isHidden) ? undefined : object;
  });
}

/** Credentials may reach only part of a bucket. They cannot have committed anything where they cannot list. */
const listIfAllowed = (prefix: string): Promise<FileInfo[]> =>
  listObjects(prefix).catch((error: Error) => {
    if (statusOf(error.cause) === 403) return [];
    throw error;
  });

function ancestorsOf(folder: string): string[] {
  const ancestors: string[] = [];
  for (let path = folder; addressOf(path).Key !== ""; path = folderOf(path)) ancestors.push(folderOf(path));
  return ancestors;
}
