/**
 * Writers take turns. Each puts a claim into a folder and then looks for others. Of two at once, at least one sees the
 * other, and steps back.
 *
 * Taking the turn from a writer that only seems dead is safe. Each step that shows its files is a rename to or from its
 * staging folder, and that folder is moved away first.
 */
import fs, { type Dirent } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Staging } from "../contract.js";
import { isAbandoned } from "../owner.js";
import { runPaced } from "../pacing.js";
import { removeLeftover } from "../scratch.js";
import { entriesOf, isForbidden, statsOf, unlessMissing, visibleEntriesOf } from "./entries.js";
import { settleJournal } from "./journal.js";
import {
  claimFileName,
  CONTENTS,
  journalName,
  LEASE_MS,
  stagingName,
  subjectOf,
  type Trace,
  tracesAmong,
} from "./names.js";
import { isMidSwap, undoSwap } from "./swaps.js";

export interface Claim {
  /** Shows that the writer is alive while it keeps timers from running. Most calls cost nothing. */
  renew(): void;
  release(): void;
}

const LONGEST_WAIT_MS = 200;

/** The right to create or replace `target`. Nothing if the folder that should hold it is missing. */
export async function claimName(target: string, staging: Staging): Promise<Claim | undefined> {
  return claim(dirname(target), subjectOf(basename(target)), target, staging);
}

/** The right to change the files in `target`. Nothing if that is no folder. */
export async function claimContents(target: string, staging: Staging): Promise<Claim | undefined> {
  return claim(target, CONTENTS, target, staging);
}

async function claim(folder: string, subject: string, target: string, staging: Staging): Promise<Claim | undefined> {
  const own = claimFileName(staging.id, subject);
  const path = join(folder, own);
  for (let round = 1; ; round++) {
    if (unlessMissing(() => (fs.writeFileSync(path, ""), true)) === undefined) return undefined;
    try {
      const entries = (await runPaced(entriesOf(folder))) ?? [];
      const now = statsOf(path)?.mtimeMs; // By the disk's clock. It is missing if an overwrite has moved the folder.
      const rivals = tracesAmong(entries, "claim").filter((rival) => rival.subject === subject && rival.name !== own);
      const isDead = ({ name, owner }: Trace): boolean =>
        isAbandoned(owner) || now! - (statsOf(join(folder, name))?.mtimeMs ?? Infinity) > LEASE_MS;
      if (now !== undefined && rivals.every(isDead)) {
        for (const rival of rivals) evict(rival, folder, target);
        recover(entries, subject, target);
        return held(path);
      }
    } catch (error) {
      removeLeftover(path);
      throw error;
    }
    removeLeftover(path);
    await sleep(Math.random() * Math.min(LONGEST_WAIT_MS, 2 ** round));
  }
}

/** Deals with the commits of dead writers that have left no claim. */
function recover(entries: readonly Dirent[], subject: string, target: string): void {
  for (const { name, owner } of tracesAmong(entries, subject === CONTENTS ? "pending" : "staging")) {
    if (!isAbandoned(owner)) continue;
    if (subject === CONTENTS) settleJournal(join(target, name));
    else undoSwap(join(dirname(target), name), basename(target));
  }
}

function held(path: string): Claim {
  let renewed = performance.now();
  const renew = (): void => {
    if (performance.now() - renewed < LEASE_MS / 10) return;
    renewed = performance.now();
    try {
      fs.writeFileSync(path, ".", { flag: "r+" });
    } catch {
      // If the turn is lost, the next rename fails.
    }
  };
  const timer = setInterval(renew, LEASE_MS / 6).unref();
  return {
    renew,
    release() {
      clearInterval(timer);
      removeLeftover(path);
    },
  };
}

/** Stops a writer for good, and undoes or finishes its commit. */
function evict({ name, owner, id, subject }: Trace, folder: string, target: string): void {
  for (const parent of [dirname(target), target]) {
    const [staging, moved] = [join(parent, stagingName(id, owner)), join(parent, stagingName(`${id}_evicted`, owner))];
    if (isAbandoned(owner)) undoSwap(staging);
    else unlessMissing(() => fs.renameSync(staging, moved));
    undoSwap(moved);
    for (const leftover of [staging, moved]) if (!isMidSwap(leftover)) removeLeftover(leftover);
  }
  if (subject === CONTENTS) settleJournal(join(target, journalName(id, owner)));
  removeLeftover(join(folder, name));
}

/** Removes the staging folders that dead writers left in `folder`, and their claims on names in it. */
export async function sweepAbandoned(folder: string): Promise<void> {
  const entries = await runPaced(visibleEntriesOf(folder));
  for (const { kind, name, owner } of [...tracesAmong(entries, "staging"), ...tracesAmong(entries, "claim")]) {
    const path = join(folder, name);
    if (!isAbandoned(owner)) continue;
    try {
      if (kind === "staging") undoSwap(path);
    } catch (error) {
      if (!isForbidden(error)) throw error; // Otherwise it is another user's.
    }
    if (!isMidSwap(path)) removeLeftover(path);
  }
}
