/** An overwrite leaves its target missing for a moment, and for good if it is killed then. This bridges that gap. */
import fs, { type Dirent, type Stats } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { IOError } from "../../errors/lineal-error.js";
import type { FileInfo } from "../contract.js";
import { fileFailure } from "../failures.js";
import { isAbandoned } from "../owner.js";
import type { Steps } from "../pacing.js";
import { statsOf, unlessMissing, visibleEntriesOf } from "./entries.js";
import { CONTENTS, LEASE_MS, OUTPUT, PREVIOUS, subjectOf, TARGET, type Trace, tracesAmong } from "./names.js";
import { fileInfoOf } from "./reading.js";

/** A living writer needs microseconds to finish. If we overtake one, its commit fails and loses nothing. */
const PATIENCE_MS = 2000;
const POLL_MS = 5;
const MOST_LOOKS = 50;

export function isMidSwap(staging: string): boolean {
  return fs.existsSync(join(staging, PREVIOUS)) && fs.existsSync(join(staging, OUTPUT));
}

/** The name that a staging folder's overwrite has moved away and not yet replaced. */
function nameTakenBy(staging: string): string | undefined {
  const name = isMidSwap(staging) ? unlessMissing(() => fs.readFileSync(join(staging, TARGET), "utf8")) : undefined;
  return name === undefined || fs.existsSync(join(dirname(staging), name)) ? undefined : name;
}

/** Puts back what an interrupted overwrite had moved away, if that is `wanted` or nothing in particular is. */
export function undoSwap(staging: string, wanted?: string): void {
  const name = nameTakenBy(staging);
  if (name === undefined || subjectOf(name) !== subjectOf(wanted ?? name)) return;
  const target = join(dirname(staging), name);
  try {
    fs.renameSync(join(staging, PREVIOUS), target);
  } catch (error) {
    if (nameTakenBy(staging) !== undefined) throw error; // Otherwise the writer or another reader came first.
  }
}

/** Given a look at a folder, gives one from which no overwrite keeps an entry away: `wanted`, or else any. */
export function* afterSwaps(folder: string, first: Dirent[], wanted?: string): Steps<Dirent[]> {
  const passed = new Set<string>();
  for (let entries = first, waited = 0; ; entries = yield* visibleEntriesOf(folder)) {
    const gaps = gapsAmong(folder, entries, wanted).filter(({ name }) => !passed.has(name));
    if (gaps.length === 0) return entries;
    if (waited < PATIENCE_MS && gaps.some((trace) => mayBeAlive(folder, trace))) {
      waited += POLL_MS;
      yield POLL_MS;
      continue;
    }
    for (const { kind, name } of gaps) {
      if (kind === "staging") undoSwap(join(folder, name));
      passed.add(name);
    }
  }
}

/** The traces of writers that may be the reason why a name is not among the entries. */
function gapsAmong(folder: string, entries: readonly Dirent[], wanted: string | undefined): Trace[] {
  const claims = tracesAmong(entries, "claim").filter(
    ({ subject }) => subject !== CONTENTS && (wanted === undefined || subject === subjectOf(wanted)),
  );
  const present = new Set(claims.length > 0 ? entries.map(({ name }) => subjectOf(name)) : []);
  const swaps = tracesAmong(entries, "staging").filter(({ name }) => {
    const taken = nameTakenBy(join(folder, name));
    return taken !== undefined && (wanted === undefined || subjectOf(taken) === subjectOf(wanted));
  });
  return [...claims.filter(({ subject }) => !present.has(subject!)), ...swaps];
}

function mayBeAlive(folder: string, { name, owner }: Trace): boolean {
  return !isAbandoned(owner) && Date.now() - (statsOf(join(folder, name))?.mtimeMs ?? 0) < LEASE_MS;
}

/** Where a path leads once its links are followed, even if nothing is there. */
export function destinationOf(path: string): string {
  const real = unlessMissing(() => fs.realpathSync(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const here = join(destinationOf(dirname(path)), basename(path));
  const isLink = unlessMissing(() => fs.lstatSync(here))?.isSymbolicLink();
  return isLink ? destinationOf(resolve(dirname(here), fs.readlinkSync(here))) : here;
}

/** Gives nothing only if the path is really missing, and not just in the gap of an overwrite. */
export function* statsAfterSwaps(path: string): Steps<Stats | undefined> {
  for (let look = 0; look < MOST_LOOKS; look++) {
    const stats = statsOf(path);
    if (stats !== undefined) return stats;
    let missing = destinationOf(path);
    while (dirname(missing) !== missing && !fs.existsSync(dirname(missing))) missing = dirname(missing);
    const [folder, wanted] = [dirname(missing), basename(missing)];
    const entries = yield* afterSwaps(folder, yield* visibleEntriesOf(folder), wanted);
    const isSettled = entries.length > 0 || fs.existsSync(folder);
    if (isSettled && !entries.some(({ name }) => name === wanted)) break;
  }
  return statsOf(path);
}

export function* statLocal(path: string): Steps<FileInfo | "folder" | undefined> {
  try {
    const stats = yield* statsAfterSwaps(path);
    if (stats === undefined) return undefined;
    if (stats.isDirectory()) return "folder";
    if (stats.isFile()) return fileInfoOf(path, stats);
    throw new IOError(
      "NOT_A_FILE",
      `${path} is a pipe or a device. Lineal may read its input more than once, so save it to a file first.`,
    );
  } catch (error) {
    throw fileFailure("read", path, error);
  }
}
