import { basename, dirname } from "node:path";
import { IOError, UsageError } from "../errors/lineal-error.js";
import { type FileInfo, isDescriptor, tablesAbove } from "./contract.js";
import { keepsChanging } from "./failures.js";
import { fileSystemFor, isLocal } from "./file-system.js";
import { type Glob, parseGlobs, SEPARATOR } from "./glob.js";
import { statLocal } from "./local/swaps.js";
import { listLocal } from "./local/walking.js";
import { mapInSteps, runAtOnce, runPaced, sortInSteps, type Steps } from "./pacing.js";

export type { FileInfo } from "./contract.js";

export interface ListedFile {
  readonly file: FileInfo;
  /** The folders between what the path or glob named and the file: where a table keeps its partition values. */
  readonly folders: readonly string[];
  /** Those in the folders above the file. Files with the same descriptors share one list. */
  readonly descriptors: readonly FileInfo[];
}

const ATTEMPTS = 10;
/** The files that a glance takes in. They cost some tens of milliseconds. */
const GLANCE_FILES = 4096;

/**
 * The files that the paths name, path by path, sorted within each. A path is a file, a folder (read at any depth,
 * without hidden files) or, if nothing has that very name, a glob. A path that names nothing is an error.
 */
export async function listFiles(paths: string | readonly string[]): Promise<FileInfo[]> {
  return (await listWithFolders(paths)).map(({ file }) => file);
}

export async function listWithFolders(paths: string | readonly string[]): Promise<ListedFile[]> {
  let before: Look[] | undefined;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const looks: Look[] = [];
    const listed: ListedFile[][] = [];
    for (const path of asList(paths)) listed.push(await listPath(path, looks));
    // Each look is of one version. Several at the same table are of one version if they are the same twice running.
    const related = atSharedTables(looks);
    if (related.length === 0 || (before && (await runPaced(areSame(before, related))))) return listed.flat();
    before = related;
  }
  throw keepsChanging(asList(paths).join(", "));
}

/** What one folder was seen to hold. */
interface Look {
  readonly folder: string;
  readonly files: readonly FileInfo[];
}

async function listPath(path: string, looks: Look[]): Promise<ListedFile[]> {
  const system = fileSystemFor(path);
  const list = async (folder: string, glob?: Glob): Promise<ListedFile[]> => {
    const listed = await runPaced(select(folder, await system.list(folder, glob?.enter), glob));
    looks.push({ folder, files: listed.map(({ file }) => file) });
    return listed;
  };
  const absolute = system.resolve(path);
  const found = await system.stat(absolute);
  if (found !== undefined) return found === "folder" ? list(absolute) : [{ file: found, folders: [], descriptors: [] }];
  const matches: ListedFile[][] = [];
  for (const glob of parseGlobs(path)) {
    const base = system.resolve(glob.base);
    if ((await system.stat(base)) === "folder") matches.push(await list(base, glob));
  }
  return required(matches.flat(), absolute);
}

function atSharedTables(looks: readonly Look[]): Look[] {
  const tops = looks.map(({ folder }) => tablesAbove(folder).at(-1) ?? folder);
  const counts = new Map<string, number>();
  for (const top of tops) counts.set(top, (counts.get(top) ?? 0) + 1);
  return looks.filter((_, index) => counts.get(tops[index]!)! > 1);
}

function* areSame(before: readonly Look[], now: readonly Look[]): Steps<boolean> {
  const [old, fresh] = [before.flatMap(({ files }) => files), now.flatMap(({ files }) => files)];
  for (const [index, { path, identity }] of old.entries()) {
    if (path !== fresh[index]?.path || identity !== fresh[index].identity) return false;
    yield;
  }
  return old.length === fresh.length;
}

/** The descriptors of the table that a folder is, or is a partition of. */
export async function descriptorsOf(folder: string): Promise<FileInfo[]> {
  const system = fileSystemFor(folder);
  const absolute = system.resolve(folder);
  const files = (await system.stat(absolute)) === "folder" ? await system.list(absolute, () => false) : [];
  return files.filter(({ path }) => isDescriptor(basename(path)) && dirname(path).length <= absolute.length);
}

/** As `listFiles`, at once, but only the first few thousand. Gives `undefined` if some path is not local. */
export function listLocalFilesSync(paths: string | readonly string[]): FileInfo[] | undefined {
  const first = asList(paths).slice(0, GLANCE_FILES);
  const absolutes = first.map((path) => fileSystemFor(path).resolve(path));
  return absolutes.every(isLocal) ? runAtOnce(glance(first, absolutes)) : undefined;
}

function* glance(paths: readonly string[], absolutes: readonly string[]): Steps<FileInfo[]> {
  const allowance = { files: GLANCE_FILES };
  const files: FileInfo[] = [];
  function* list(folder: string, glob?: Glob): Steps<ListedFile[]> {
    return yield* select(folder, yield* listLocal(folder, glob?.enter, allowance), glob);
  }
  for (const [index, absolute] of absolutes.entries()) {
    const found = yield* statLocal(absolute);
    let listed: Pick<ListedFile, "file">[] =
      found === "folder" ? yield* list(absolute) : found ? [{ file: found }] : [];
    for (const glob of found ? [] : parseGlobs(paths[index]!)) {
      const base = fileSystemFor(absolute).resolve(glob.base);
      if ((yield* statLocal(base)) === "folder") listed = listed.concat(yield* list(base, glob));
    }
    for (const { file } of found ? listed : required(listed, absolute)) files.push(file);
    if (allowance.files <= 0) break;
  }
  return files;
}

function asList(paths: string | readonly string[]): readonly string[] {
  const list: readonly string[] = Array.isArray(paths) ? paths : [paths];
  if (list.length === 0) throw new UsageError("INVALID_PATH", "The list of paths is empty. Give at least one.");
  return list;
}

function* select(base: string, found: readonly FileInfo[], glob?: Glob): Steps<ListedFile[]> {
  const descriptors: FileInfo[] = [];
  const files = yield* mapInSteps(found, (file) =>
    isDescriptor(basename(file.path)) ? void descriptors.push(file) : file,
  );
  const descriptorsFor = descriptorFinder(base, descriptors);
  return yield* mapInSteps(yield* sortInSteps(files, (a, b) => (a.path < b.path ? -1 : 1)), (file) => {
    const names = file.path.slice(base.length).split(SEPARATOR).filter(Boolean);
    const matched = glob?.match(names) ?? 0;
    if (matched < 0) return undefined;
    return { file, folders: names.slice(matched, -1), descriptors: descriptorsFor(dirname(file.path)) };
  });
}

/** Gives the descriptors in and above a folder, nearest first. */
function descriptorFinder(base: string, descriptors: readonly FileInfo[]): (folder: string) => readonly FileInfo[] {
  const byFolder = new Map<string, FileInfo[]>([[base, []]]);
  for (const file of descriptors) {
    const folder = dirname(file.path);
    const key = folder.startsWith(base) ? folder : base;
    byFolder.set(key, [...(byFolder.get(key) ?? []), file]);
  }
  const known = new Map<string, readonly FileInfo[]>();
  const find = (folder: string): readonly FileInfo[] => {
    if (folder.length <= base.length) return byFolder.get(base)!;
    const [own, above] = [byFolder.get(folder), find(dirname(folder))];
    if (own && !known.has(folder)) known.set(folder, [...own, ...above]);
    return known.get(folder) ?? above;
  };
  return find;
}

function required<T>(matches: T[], path: string): T[] {
  if (matches.length > 0) return matches;
  throw new IOError("PATH_NOT_FOUND", `No file matches ${path}. Check the path and the working folder.`);
}
