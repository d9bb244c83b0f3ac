/** The renames that make staged files part of a table. The caller holds the claims. */
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { IOError } from "../../errors/lineal-error.js";
import type { Change, StagedFile, Staging } from "../contract.js";
import { systemCode, turnLost, warnUntidy } from "../failures.js";
import type { Claim } from "./claims.js";
import { readJournal, settleJournal, writeJournal } from "./journal.js";
import { journalName, OUTPUT, PREVIOUS, SUCCESS, TARGET, tracesAmong } from "./names.js";
import { isMidSwap, undoSwap } from "./swaps.js";

/** Lays the output out in the staging folder. */
export function assemble(staging: Staging, files: readonly StagedFile[]): void {
  const output = join(staging.path, OUTPUT);
  fs.mkdirSync(output);
  for (const file of files) move(file.location, output, file.name);
  markSuccess(staging, output);
}

/** Puts the assembled output in the place of the target. */
export function swap(staging: Staging, target: string): void {
  const output = join(staging.path, OUTPUT);
  const old = fs.statSync(target);
  if (old.isDirectory()) fs.chmodSync(output, old.mode);
  fs.writeFileSync(join(staging.path, TARGET), basename(target));
  try {
    fs.renameSync(target, join(staging.path, PREVIOUS));
  } catch (cause) {
    if (systemCode(cause) !== "EBUSY" && systemCode(cause) !== "EXDEV") throw cause;
    const message = `Cannot replace ${target}: it is in use, or is a mount point. Write to a folder inside it.`;
    throw new IOError("WRITE_FAILED", message, { cause });
  }
  try {
    fs.renameSync(output, target);
  } catch (error) {
    if (!isMidSwap(staging.path)) throw turnLost(target, error); // A reader has put the old folder back.
    undoSwap(staging.path);
    throw error;
  }
}

export function changeInPlace(staging: Staging, target: string, { added, removed }: Change, claim: Claim): void {
  const others = tracesAmong(fs.readdirSync(target, { withFileTypes: true }), "pending");
  const pending = new Set(others.flatMap(({ name }) => readJournal(join(target, name))));
  const names = added.map(({ name }) =>
    pending.has(name) || fs.existsSync(join(target, name)) ? name.replace(/(\.[^/]*)?$/, `-${staging.id}$1`) : name,
  );
  const [journal, draft] = [join(target, journalName(staging.id)), join(staging.path, "journal")];
  writeJournal(journal, names, draft);
  try {
    for (const [index, { location }] of added.entries()) {
      claim.renew();
      if (removed.length > 0) flush(location);
      move(location, target, names[index]!);
    }
    markSuccess(staging, target);
    if (removed.length === 0) return fs.renameSync(journal, draft);
    writeJournal(journal, removed, draft);
  } catch (error) {
    settleJournal(journal);
    throw error;
  }
  try {
    settleJournal(journal);
  } catch (error) {
    warnUntidy(target, error);
  }
}

/** Inodes are reused and a disk's clock is coarse, so the time is set finely, to tell each marker from the last. */
function markSuccess(staging: Staging, folder: string): void {
  const [draft, now] = [join(staging.path, SUCCESS), (performance.timeOrigin + performance.now()) / 1000];
  fs.writeFileSync(draft, "");
  try {
    fs.utimesSync(draft, now, now);
  } catch {
    // Some mounted stores do not let times be set.
  }
  fs.renameSync(draft, join(folder, SUCCESS));
}

function move(from: string, folder: string, name: string): void {
  const to = join(folder, name);
  // On a disk that ignores case, the partitions `k=a` and `k=A` could otherwise replace each other's files.
  if (fs.existsSync(to)) throw new IOError("WRITE_FAILED", `Two output files have the same name: ${to}.`);
  fs.accessSync(from); // A writer that has lost its turn must not make folders.
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.renameSync(from, to);
}

export function flush(path: string): void {
  const descriptor = fs.openSync(path, "r+");
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
