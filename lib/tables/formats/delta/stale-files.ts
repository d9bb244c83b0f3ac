import { IOError } from "../../../base/errors/lineal-error.js";
import { fileSystemFor } from "../../../base/files/file-system.js";
import type { ListedFile } from "../../../base/files/listing.js";
import { mapInSteps, runPaced } from "../../../base/files/pacing.js";
import { isDeltaTable } from "./detection.js";
import { snapshotOf } from "./snapshot.js";

/** Takes off a file's name, its partition folders, and the two random characters that may stand for them. */
const BELOW_A_TABLE = /(?:[\\/][^\\/]*=[^\\/]*)*[\\/][^\\/]*$/;
const RANDOM_PREFIX = /(?<=[^\\/])[\\/]\w\w$/;
const FOLDERS_AT_ONCE = 16;

/**
 * Leaves out the files that lie in a Delta table and are no part of its current version. A glob, a partition folder
 * or a parent folder would otherwise bring deleted rows back. A file that one of `paths` names by itself stays.
 */
export async function withoutStaleFiles(listed: ListedFile[], paths: readonly string[]): Promise<ListedFile[]> {
  const named = new Set(paths.map((path) => fileSystemFor(path).resolve(path)));
  const rootsOf = ({ file }: ListedFile): string[] => {
    const folder = file.path.replace(BELOW_A_TABLE, "");
    return named.has(file.path) || folder === "" ? [] : [folder, folder.replace(RANDOM_PREFIX, "")];
  };
  const roots = new Set<string>();
  await runPaced(mapInSteps(listed, (one) => rootsOf(one).forEach((root) => roots.add(root))));
  const candidates = [...roots];
  const tables = new Set<string>();
  const current = new Set<string>();
  const look = async (root: string): Promise<void> => {
    if (!(await isDeltaTable(root).catch(unlessForbidden))) return;
    tables.add(root);
    for (const { path } of (await snapshotOf(root)).files) current.add(fileSystemFor(root).resolve(`${root}/${path}`));
  };
  while (candidates.length > 0) await Promise.all(candidates.splice(0, FOLDERS_AT_ONCE).map(look));
  if (tables.size === 0) return listed;
  return listed.filter((one) => current.has(one.file.path) || !rootsOf(one).some((root) => tables.has(root)));
}

/** The user may have the right to read one partition, and nothing above it. */
function unlessForbidden(error: unknown): boolean {
  if (error instanceof IOError) return false;
  throw error;
}
