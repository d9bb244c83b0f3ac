import { IOError, UsageError } from "../errors/lineal-error.js";
import type { FileInfo } from "./contract.js";
import { fileSystemFor, isLocal } from "./file-system.js";
import { type Glob, parseGlobs, SEPARATOR } from "./glob.js";
import { listLocal, statLocal } from "./local/walking.js";

export type { FileInfo } from "./contract.js";

export interface ListedFile {
  readonly file: FileInfo;
  /** The folders between what the path or glob named and the file: where a table keeps its partition values. */
  readonly folders: readonly string[];
}

/**
 * The files that the paths name, path by path, sorted within each. A path is a file, a folder (read at any depth,
 * without hidden files) or, if nothing has that very name, a glob. A path that names nothing is an error.
 */
export async function listFiles(paths: string | readonly string[]): Promise<FileInfo[]> {
  return (await listWithFolders(paths)).map(({ file }) => file);
}

export async function listWithFolders(paths: string | readonly string[]): Promise<ListedFile[]> {
  const listed: ListedFile[][] = [];
  for (const path of asList(paths)) {
    const system = fileSystemFor(path);
    const absolute = system.resolve(path);
    const found = await system.stat(absolute);
    if (found !== undefined) {
      listed.push(found === "folder" ? select(absolute, await system.list(absolute)) : [{ file: found, folders: [] }]);
      continue;
    }
    const matches: ListedFile[][] = [];
    for (const glob of parseGlobs(path)) {
      const base = system.resolve(glob.base);
      if ((await system.stat(base)) === "folder") matches.push(select(base, await system.list(base, glob.enter), glob));
    }
    listed.push(required(matches.flat(), absolute));
  }
  return listed.flat();
}

/** As `listFiles`, at once, or `undefined` if some path is not local. */
export function listLocalFilesSync(paths: string | readonly string[]): FileInfo[] | undefined {
  const absolutes = asList(paths).map((path) => fileSystemFor(path).resolve(path));
  if (!absolutes.every(isLocal)) return undefined;
  return asList(paths).flatMap((path, index) => {
    const absolute = absolutes[index]!;
    const found = statLocal(absolute);
    if (found === "folder") return select(absolute, listLocal(absolute)).map(({ file }) => file);
    if (found !== undefined) return [found];
    const matches = parseGlobs(path).flatMap((glob) => {
      const base = fileSystemFor(path).resolve(glob.base);
      return statLocal(base) === "folder" ? select(base, listLocal(base, glob.enter), glob) : [];
    });
    return required(matches, absolute).map(({ file }) => file);
  });
}

function asList(paths: string | readonly string[]): readonly string[] {
  const list: readonly string[] = Array.isArray(paths) ? paths : [paths];
  if (list.length === 0) throw new UsageError("INVALID_PATH", "The list of paths is empty. Give at least one.");
  return list;
}

function select(base: string, files: readonly FileInfo[], glob?: Glob): ListedFile[] {
  const selected = files.flatMap((file) => {
    const names = file.path.slice(base.length).split(SEPARATOR).filter(Boolean);
    const matched = glob?.match(names) ?? 0;
    return matched < 0 ? [] : [{ file, folders: names.slice(matched, -1) }];
  });
  return selected.sort((a, b) => (a.file.path < b.file.path ? -1 : 1));
}

function required(matches: ListedFile[], path: string): ListedFile[] {
  if (matches.length > 0) return matches;
  throw new IOError("PATH_NOT_FOUND", `No file matches ${path}. Check the path and the working folder.`);
}
