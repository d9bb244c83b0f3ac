/**
 * What a commit leaves on disk while it runs, and how readers and later writers make sense of it after a kill.
 *
 * An overwrite renames the old folder to `previous` in its staging folder, then `output` to the target. While both
 * exist it is between the two renames, and `previous` is the truth.
 *
 * An append puts a journal into the target that names its files, moves them in, and deletes the journal. While the
 * journal exists, those files do not count.
 */
import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { systemCode } from "../failures.js";
import { isAbandoned, OWNER_TAG, ownerTag } from "../owner.js";
import { removeLeftover } from "../scratch.js";

export const OUTPUT = "output";
export const PREVIOUS = "previous";
/** A file in the staging folder that holds the name of the folder being replaced. */
export const TARGET = "target";

const STAGING_NAME = new RegExp(String.raw`^\.lineal-staging-(${OWNER_TAG})-\w+$`);
const JOURNAL_NAME = new RegExp(String.raw`^_lineal-pending-(${OWNER_TAG})-\w+$`);
const SWAP_PATIENCE_MS = 1000;

export const stagingName = (id: string): string => `.lineal-staging-${ownerTag()}-${id}`;
export const journalName = (id: string): string => `_lineal-pending-${ownerTag()}-${id}`;

/** Puts back what interrupted overwrites had moved out of `folder`. Tells whether its entries may have changed. */
export function restoreInterrupted(folder: string, names: readonly string[] = namesIn(folder)): boolean {
  let changed = false;
  for (const name of names) {
    const owner = STAGING_NAME.exec(name)?.[1];
    const staging = join(folder, name);
    if (owner === undefined || !isMidSwap(staging)) continue;
    changed = true;
    // A living writer needs microseconds to finish. If we overtake one, its commit fails and loses nothing.
    for (let waited = 0; waited < SWAP_PATIENCE_MS && !isAbandoned(owner) && isMidSwap(staging); waited += 5) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
    try {
      const target = join(folder, readFileSync(join(staging, TARGET), "utf8"));
      if (isMidSwap(staging) && !existsSync(target)) renameSync(join(staging, PREVIOUS), target);
    } catch (error) {
      if (systemCode(error) !== "ENOENT") throw error; // Otherwise the writer or another reader came first.
    }
  }
  return changed;
}

export function isMidSwap(staging: string): boolean {
  return existsSync(join(staging, PREVIOUS)) && existsSync(join(staging, OUTPUT));
}

/** The paths of the files that unfinished appends have put, or will put, below `folder`. */
export function pendingFiles(folder: string): string[] {
  return namesIn(folder).flatMap((name) => (JOURNAL_NAME.test(name) ? journalEntries(join(folder, name)) : []));
}

/** Undoes an append that did not finish. */
export function rollBack(journal: string): void {
  for (const path of journalEntries(journal)) rmSync(path, { force: true });
  rmSync(journal, { force: true });
}

/** Removes what dead writers left in `folder`. */
export function sweepAbandoned(folder: string): void {
  const names = namesIn(folder);
  restoreInterrupted(folder, names);
  for (const name of names) {
    const owner = (STAGING_NAME.exec(name) ?? JOURNAL_NAME.exec(name))?.[1];
    if (owner === undefined || !isAbandoned(owner)) continue;
    if (JOURNAL_NAME.test(name)) rollBack(join(folder, name));
    else if (!isMidSwap(join(folder, name))) removeLeftover(join(folder, name));
  }
}

/** Whether a name from a task or a journal stays inside the folder that it is relative to. */
export function staysInside(name: string): boolean {
  return name !== "" && !isAbsolute(name) && !name.split(/[\\/]/).includes("..");
}

function journalEntries(journal: string): string[] {
  try {
    const names = readFileSync(journal, "utf8").split("\0");
    return names.filter(staysInside).map((name) => join(dirname(journal), name));
  } catch (error) {
    if (systemCode(error) === "ENOENT") return []; // The append has just finished.
    throw error;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EACCES", "EPERM"].includes(systemCode(error) ?? "")) return [];
    throw error;
  }
}
