import { readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { systemCode } from "./failures.js";

/** Matches what `ownerTag` gives. */
export const OWNER_TAG = String.raw`[\da-f]{8}-\d+`;

let machine: string | undefined;

/** Tells apart the places where a process id means something else: other hosts, and containers on this one. */
function machineTag(): string {
  if (machine === undefined) {
    let hash = 0x811c9dc5;
    for (const byte of Buffer.from(hostname() + processNamespace())) hash = Math.imul(hash ^ byte, 0x01000193);
    machine = (hash >>> 0).toString(16).padStart(8, "0");
  }
  return machine;
}

function processNamespace(): string {
  try {
    return readlinkSync("/proc/self/ns/pid");
  } catch {
    return ""; // Only Linux has them.
  }
}

/** Marks a temporary name as this process's, so that a later process can tell when it has been left behind. */
export function ownerTag(): string {
  return `${machineTag()}-${process.pid}`;
}

/** True only when the owner is known to have ended. */
export function isAbandoned(tag: string): boolean {
  const [place, pid] = tag.split("-");
  if (place !== machineTag()) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return systemCode(error) === "ESRCH";
  }
}
