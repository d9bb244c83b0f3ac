import { lstatSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { isBeaconOut, lightBeacon } from "./beacon.js";
import { fileFailure, systemCode } from "./failures.js";
import { isAbandoned, OWNER_TAG, ownerTag } from "./owner.js";

export interface Scratch {
  readonly path: string;
  remove(): void;
}

const SCRATCH_NAME = new RegExp(String.raw`^lineal-(${OWNER_TAG})-\w{6}$`);
const REMOVAL_ROUNDS = 20;
const live = new Set<string>();

/**
 * Makes a folder that only this user can enter. It goes when the process exits; if the process is killed, the next
 * one to make a scratch folder in the same place removes it.
 */
export function createScratch(parent: string = tmpdir()): Scratch {
  let path: string;
  try {
    mkdirSync(parent, { recursive: true });
    path = mkdtempSync(join(resolve(parent), `lineal-${ownerTag()}-`));
  } catch (error) {
    throw fileFailure("write", `a scratch folder in ${parent}`, error);
  }
  const putOutBeacon = lightBeacon(path);
  if (live.size === 0) process.on("exit", removeAll);
  live.add(path);
  sweep(resolve(parent));
  return { path, remove: () => (remove(path), putOutBeacon()) };
}

function remove(path: string): void {
  removeLeftover(path);
  if (live.delete(path) && live.size === 0) process.off("exit", removeAll);
}

function removeAll(): void {
  live.forEach(removeLeftover);
}

/**
 * Removes temporary files if it can. What stays is swept later, so a failure here must not fail a job.
 *
 * A task that has not yet heard of its cancellation may add a file meanwhile. The retries of `rmSync` do not list the
 * folder again, so it is called anew.
 */
export function removeLeftover(path: string): void {
  for (let round = 0; round < REMOVAL_ROUNDS; round++) {
    try {
      return rmSync(path, { recursive: true, force: true, maxRetries: 3, retryDelay: 10 });
    } catch (error) {
      if (systemCode(error) !== "ENOTEMPTY") return;
    }
  }
}

function sweep(parent: string): void {
  try {
    for (const name of readdirSync(parent)) {
      const owner = SCRATCH_NAME.exec(name)?.[1];
      if (owner === undefined) continue;
      const path = join(parent, name);
      const stats = lstatSync(path, { throwIfNoEntry: false });
      if (!stats?.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) continue;
      if (isAbandoned(owner)) removeLeftover(path);
      else if (!live.has(path)) void isBeaconOut(path).then((isOut) => isOut && removeLeftover(path));
    }
  } catch {
    // A shared temporary folder may allow writing but not listing.
  }
}
