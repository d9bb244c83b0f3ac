import { IOError } from "../../../base/errors/lineal-error.js";
import { fileSystemFor } from "../../../base/files/file-system.js";
import type { ListedFile } from "../../../base/files/listing.js";
import { mapInSteps, runPaced } from "../../../base/files/pacing.js";
import { refuseUnreadTable } from "../unread-tables.js";
import { isDeltaTable } from "./detection.js";
import { snapshotOf } from "./snapshot.js";

/** Takes off a file's name, its partition folders, and the two random characters that may stand for them. */
const BELOW_A_TABLE = /(?:[\\/][^\\/]*=[^\\/]*)*[\\/][^\\/]*$/;
const RANDOM_PREFIX = /(?<=[^\\/])[\\/]\w\w$/;
/** Ends in the writing task's numbers and the time of its commit. */
const HUDI_FILE = /_\d+-\d+-\d+_\d{14,17}\.parquet$/;
const FOLDERS_AT_ONCE = 16;

const foldersAbove = (path: string): string[] =>
  [...path.matchAll(/(?<=[^:\\/])[\\/]/g)].map(({ index }) => path.slice(0, index));

/**
 * Leaves out the files that lie in a Delta table and are no part of its current version. A glob, a partition folder
 * or a parent folder would otherwise bring deleted rows back. A file that one of `paths` names by itself stays.
 * Where Lineal cannot tell which files are current, as in most Hudi and Iceberg tables, it refuses them all.
 */
export async function withoutStaleFiles(listed: ListedFile[], paths: readonly string[]): Promise<ListedFile[]> {
  const named = new Set(paths.map((path) => fileSystemFor(path).resolve(path)));
  const rootsOf = ({ file }: ListedFile): string[] => {
    const folder = file.path.replace(BELOW_A_TABLE, "");
    return named.has(file.path) || folder === "" ? [] : [folder, folder.replace(RANDOM_PREFIX, "")];
  };
  const roots = new Set<string>();
  await runPaced(mapInSteps(listed, (one) => rootsOf(one).forEach((root) => roots.add(root))));
  // Hudi's partition folders need not have the form name=value, so nothing tells how far up its table is.
  const ofHudi = listed.find(({ file }) => HUDI_FILE.test(file.path) && !named.has(file.path));
  for (const folder of ofHudi ? foldersAbove(ofHudi.file.path) : []) roots.add(folder);
  const candidates = [...roots];
  const tables = new Set<string>();
  const current = new Set<string>();
  const look = async (root: string): Promise<void> => {
    const [isDelta] = await Promise.all([
      isDeltaTable(root).catch(unlessForbidden),
      refuseUnreadTable(root).catch(unlessForbidden),
    ]);
    if (!isDelta) return;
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
