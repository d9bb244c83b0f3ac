/** Lists one committed version of a folder, without taking a turn from its writers. `names.ts` describes the protocol. */
import type { Dirent, Stats } from "node:fs";
import { join, relative } from "node:path";
import { type FileInfo, type FolderFilter, isDescriptor, isFolderMarker, isHidden, tablesAbove } from "../contract.js";
import { fileChanged, fileFailure, keepsChanging } from "../failures.js";
import type { Steps } from "../pacing.js";
import { entriesOf, statsOf, visibleEntriesOf } from "./entries.js";
import { readJournal } from "./journal.js";
import { SUCCESS, tracesAmong } from "./names.js";
import { fileInfoOf } from "./reading.js";
import { afterSwaps, destinationOf, statsAfterSwaps } from "./swaps.js";

const ATTEMPTS = 20;
/** A folder that had been still for this long cannot change without its change time showing it. */
const COARSEST_CLOCK_MS = 3000;

/** Opening a folder costs about as much as looking at this many files. */
const FOLDER_COST = 8;

/** The walk counts `allowance.files` down, and ends early when none is left. */
export function* listLocal(
  root: string,
  enter: FolderFilter = () => true,
  allowance = { files: Infinity },
): Steps<FileInfo[]> {
  try {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const stats = yield* statsAfterSwaps(root);
      if (!stats?.isDirectory()) throw fileChanged(root);
      const walk = new Walk(enter, allowance);
      yield* walk.lookAbove(root);
      if ((yield* walk.visit(root, stats, [], [])) && (allowance.files < 0 || (yield* walk.isCurrent())))
        return walk.files;
      yield Math.random() * 5 * attempt;
    }
    throw keepsChanging(root);
  } catch (error) {
    throw fileFailure("read", root, error);
  }
}

/** How a folder's commits stood before its files were listed. */
interface Mark {
  readonly folder: string;
  readonly inode: number;
  /** Its change time, if that is sure to move with any change. */
  readonly still: number | undefined;
  readonly success: string;
  readonly journals: string;
}

class Walk {
  readonly files: FileInfo[] = [];
  readonly #marks: Mark[] = [];
  readonly #pending = new Set<string>();

  constructor(
    private readonly enter: FolderFilter,
    private readonly allowance: { files: number },
  ) {}

  /** A partitioned table keeps its journals and descriptors at its top. */
  *lookAbove(root: string): Steps<void> {
    for (const inner of new Set([root, destinationOf(root)])) {
      for (const folder of tablesAbove(inner)) {
        const { entries = [], pending } = yield* this.#mark(folder, statsOf(folder), visibleEntriesOf);
        for (const path of pending) this.#pending.add(path).add(join(root, relative(inner, path)));
        for (const { name } of entries) if (isDescriptor(name)) this.#addFile(join(folder, name));
      }
    }
  }

  /** False if a folder went away under the walk. */
  *visit(folder: string, stats: Stats, names: readonly string[], ancestors: readonly string[]): Steps<boolean> {
    const place =
      stats.ino > 0 && Number.isSafeInteger(stats.ino) ? `${stats.dev}/${stats.ino}` : destinationOf(folder);
    if (ancestors.includes(place)) return true; // A link that leads back up.
    const { entries, pending } = yield* this.#mark(folder, stats, () => entriesOf(folder, this.allowance.files));
    if (entries === undefined) return false;
    for (const path of pending) this.#pending.add(path);
    for (const entry of yield* afterSwaps(folder, entries)) {
      const { name } = entry;
      const path = join(folder, name);
      if (isHidden(name) && !(isDescriptor(name) && entry.isFile())) continue;
      if ((this.allowance.files -= entry.isFile() ? 1 : FOLDER_COST) < 0) break;
      yield;
      if (entry.isFile()) {
        if (!this.#addFile(path) && statsOf(folder)?.ino !== stats.ino) return false;
      } else if (!entry.isDirectory() || this.enter([...names, name])) {
        const inner = yield* statsAfterSwaps(path);
        if (inner?.isFile()) this.#addFile(path);
        if (!inner?.isDirectory() || !this.enter([...names, name])) continue;
        if (!(yield* this.visit(path, inner, [...names, name], [...ancestors, place]))) return false;
      }
    }
    return true;
  }

  /** Whether no commit has begun to show since the walk began. The order of the looks is the reverse of `#mark`'s. */
  *isCurrent(): Steps<boolean> {
    for (const { folder, inode, still, success, journals } of this.#marks) {
      yield;
      const stats = statsOf(folder);
      if (stats?.ino !== inode) return false;
      if (stats.ctimeMs === still) continue;
      if (JSON.stringify(journalsAmong(folder, yield* visibleEntriesOf(folder))) !== journals) return false;
      if (successOf(folder) !== success || statsOf(folder)?.ino !== inode) return false;
    }
    return true;
  }

  /** False if the file has gone. */
  #addFile(path: string): boolean {
    if (this.#pending.has(path)) return true;
    const stats = statsOf(path);
    const file = stats?.isFile() ? fileInfoOf(path, stats) : undefined;
    if (file && !isFolderMarker(file)) this.files.push(file);
    return stats !== undefined;
  }

  *#mark(
    folder: string,
    stats: Stats | undefined,
    look: (folder: string) => Steps<Dirent[] | undefined>,
  ): Steps<{ entries: Dirent[] | undefined; pending: string[] }> {
    const still = stats && Date.now() - stats.ctimeMs > COARSEST_CLOCK_MS ? stats.ctimeMs : undefined;
    const success = successOf(folder);
    const entries = yield* look(folder);
    const journals = journalsAmong(folder, entries ?? []);
    this.#marks.push({ folder, inode: stats?.ino ?? -1, still, success, journals: JSON.stringify(journals) });
    const pending = journals.flatMap(([, names]) => names.map((name) => join(folder, name)));
    // A journal speaks only of the entries that are seen after it was read.
    return { entries: journals.length > 0 ? yield* look(folder) : entries, pending };
  }
}

function successOf(folder: string): string {
  const stats = statsOf(join(folder, SUCCESS));
  return stats ? `${stats.ino}/${stats.mtimeMs}/${stats.ctimeMs}` : "";
}

function journalsAmong(folder: string, entries: readonly Dirent[]): [journal: string, names: string[]][] {
  const journals = tracesAmong(entries, "pending").map(({ name }) => name);
  return journals.sort().map((name) => [name, readJournal(join(folder, name))]);
}
